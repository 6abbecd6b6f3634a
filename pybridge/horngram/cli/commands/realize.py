"""horngram realize"""

import json
import sys
import time
from argparse import ArgumentParser, Namespace
from itertools import islice

from horngram.api.loading import read_file
from horngram.cli import options
from horngram.cli.sentences import whole_input
from horngram.cli.status import Status, status_of, worst
from horngram.core.bounds.budget import Budget
from horngram.core.errors import GrammarError, LimitError, TimeLimitError, UsageError
from horngram.core.text.source import Source
from horngram.formalisms.base import Model
from horngram.formats.xmg.geni import Case, read_cases


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "semantics", metavar="SEMANTICS", nargs="*", default=[], help='such as "sleep(e, x) rex(x)"'
    )
    parser.add_argument(
        "--input", metavar="FILE", help="a GenI or Jeni suite, or one semantics a line"
    )
    parser.add_argument("--limit", metavar="N", type=options.at_least(0), help="sentences for each")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser, "each semantics")


def run(arguments: Namespace) -> Status:
    sources = [Source.of_text("<semantics>", text) for text in arguments.semantics]
    cases = [Case.read(source.text, source, (0, len(source.text))) for source in sources]
    cases += read_cases(whole_input(arguments.input)) if arguments.input else []
    if not cases:
        raise UsageError("give a semantics in quotes, or --input FILE")
    loading = Budget(arguments.load_timeout)
    model = loading.run(read_file, arguments.grammar, options.reading_options(arguments))
    loading.run(model.prepare_realization)
    return worst([_realize(model, case, arguments, titled=len(cases) > 1) for case in cases])


def _realize(model: Model, case: Case, arguments: Namespace, titled: bool) -> Status:
    began, as_text = time.perf_counter(), arguments.format == "text"
    sentences: list[str] = []
    if as_text and titled:
        print(f"# {case.title}")
    try:
        if case.error:
            raise case.error
        budget = Budget(arguments.timeout)
        realized = budget.run(model.realized, case.facts)
        for sentence in islice(
            budget.each(lambda: realized.sentences),
            None if arguments.limit is None else min(arguments.limit, sys.maxsize),
        ):
            if as_text:
                print(sentence, flush=True)
            else:
                sentences.append(sentence)
        status, name, message = Status.OK, "accepted", None
        if not realized.found:
            status, name = Status.REJECTED, "rejected"
            message = f"nothing covers {' '.join(realized.uncovered) or 'the empty semantics'}"
    except (GrammarError, LimitError) as error:
        name = "timeout" if isinstance(error, TimeLimitError) else "error"
        status, message = status_of(error), str(error)
    if not as_text:
        record = {"input": case.title, "status": name, "sentences": sentences, "message": message}
        extra = {
            "seconds": round(time.perf_counter() - began, 6),
            "references": case.references or None,
        }
        print(
            json.dumps(
                {k: v for k, v in (record | extra).items() if v is not None}, ensure_ascii=False
            ),
            flush=True,
        )
    elif message:
        print(f"{case.title}: {message}" if titled else message, file=sys.stderr)
    return status
