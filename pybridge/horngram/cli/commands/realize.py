"""horngram realize"""

import sys
import time
from argparse import ArgumentParser, Namespace
from itertools import islice

from horngram import Grammar, GrammarError, LimitError, UsageError
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.results import print_json
from horngram.cli.status import Status, failure_name, status_of, worst
from horngram.core.bounds.budget import Budget
from horngram.formalisms.capabilities import Realizes, offered
from horngram.formats.corpus import whole_input
from horngram.formats.xmg.geni import Case, read_cases
from horngram.runtime.arguments import excerpt


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "semantics", metavar="SEMANTICS", nargs="*", default=[], help='such as "sleep(e, x) rex(x)"'
    )
    options.add_input(parser, "a GenI or Jeni suite, or one semantics a line")
    options.add_number(parser, "--limit", 0, "sentences for each")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser, "each semantics")


def run(arguments: Namespace) -> Status:
    cases = [Case(text, excerpt("semantics", text), []) for text in arguments.semantics]
    cases += read_cases(whole_input(arguments.input)) if arguments.input else []
    if not cases and not arguments.input:
        raise UsageError("give a semantics in quotes, or --input FILE")
    loading = Budget(arguments.load_timeout)
    grammar = loading.run(options.read_grammar, arguments)
    # The first input is not charged for what all of them share.
    loading.run(offered(loaded_grammar(grammar).model, Realizes).prepare_realization)
    return worst([_realize(grammar, case, arguments, titled=len(cases) > 1) for case in cases])


def _realize(grammar: Grammar, case: Case, arguments: Namespace, titled: bool) -> Status:
    began, as_text = time.perf_counter(), arguments.format == "text"
    sentences: list[str] = []
    if as_text and titled:
        print(f"# {case.title}")
    try:
        realized = grammar.realize(
            case.semantics, constraints=case.constraints, timeout=arguments.timeout
        )
        limit = None if arguments.limit is None else min(arguments.limit, sys.maxsize)
        for sentence in islice(realized, limit):
            if as_text:
                print(sentence, flush=True)
            if not as_text or case.references:
                sentences.append(sentence)
        status, name, message = Status.OK, "accepted", None
        if not realized:
            status, name, message = Status.REJECTED, "rejected", realized.message
    except (GrammarError, LimitError) as error:
        status, name, message = status_of(error), failure_name(error), str(error)
    found, wanted = ({text.casefold() for text in texts} for texts in (sentences, case.references))
    missed = [text for text in case.references if text.casefold() not in found]
    surplus = [s for s in sentences if "@strict" in case.directives and s.casefold() not in wanted]
    if as_text and case.references:
        met = f"{len(case.references) - len(missed)} of {len(case.references)} references met"
        notes = [met, *(f'missed "{s}"' for s in missed), *(f'not expected "{s}"' for s in surplus)]
        print(f"{case.title}: {'; '.join(notes)}", file=sys.stderr)
    if not as_text:
        record = {"input": case.title, "status": name, "sentences": sentences, "message": message}
        extra = {
            "seconds": round(time.perf_counter() - began, 6),
            "references": case.references or None,
            "met": [text for text in case.references if text not in missed] if wanted else None,
            "missed": missed if wanted else None,
            "unexpected": surplus or None,
        }
        print_json({key: value for key, value in (record | extra).items() if value is not None})
    elif message:
        print(f"{case.title}: {message}" if titled else message, file=sys.stderr)
    return status
