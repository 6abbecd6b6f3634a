"""horngram complete"""

import json
import sys
from argparse import ArgumentParser, Namespace
from itertools import islice

from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.core.errors import UsageError
from horngram.runtime import holes


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("pattern", metavar="PATTERN", help="_ is any one word, ... any number")
    parser.add_argument("--next", action="store_true", help="the words that can follow PATTERN")
    parser.add_argument(
        "--approximate", action="store_true", help="with --next: allow extra words, for speed"
    )
    options.add_number(parser, "--limit", 1, "default: 10 sentences, or all words")
    options.add_number(parser, "--max-length", 0, "consider only the sentences of at most N words")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser, "the whole search")


def run(arguments: Namespace) -> Status:
    if arguments.approximate and not arguments.next:
        raise UsageError("--approximate goes with --next")
    grammar, as_json = options.ready_grammar(arguments), arguments.format == "json"
    if arguments.next:
        words = grammar.next_words(
            arguments.pattern,
            max_length=arguments.max_length,
            exact=not arguments.approximate,
            timeout=arguments.timeout,
        )
        lines = (_word_line(word, share, as_json) for word, share in words.items())
    else:
        loaded, pattern = loaded_grammar(grammar), holes.pattern_of(arguments.pattern)
        found = Budget(arguments.timeout).each(
            lambda: holes.sentences(loaded, pattern, arguments.max_length)
        )
        lines = (json.dumps({"sentence": s}, ensure_ascii=False) if as_json else s for s in found)
    status = Status.REJECTED
    for line in islice(
        lines, min(arguments.limit or (sys.maxsize if arguments.next else 10), sys.maxsize)
    ):
        print(line, flush=True)
        status = Status.OK
    if status != Status.OK:
        print("no sentence begins so" if arguments.next else "no sentence fits", file=sys.stderr)
    return status


def _word_line(word: str, probability: float | None, as_json: bool) -> str:
    """The end of the sentence is the empty word."""
    if as_json:
        return json.dumps({"word": word, "probability": probability}, ensure_ascii=False)
    return word if probability is None else f"{word}\t{probability:.6g}"
