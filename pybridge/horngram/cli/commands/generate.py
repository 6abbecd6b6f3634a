"""horngram generate"""

import json
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from itertools import islice

from horngram import Grammar, UsageError
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.render.results import parse_record


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    size = parser.add_mutually_exclusive_group(required=True)
    size.add_argument("--max-length", metavar="N", type=options.at_least(0), help="in words")
    size.add_argument("--sample", metavar="N", type=options.at_least(1), help="draw N by weight")
    parser.add_argument("--seed", metavar="S", type=int, help="for --sample")
    parser.add_argument(
        "--length", metavar="A-B", type=_length, help="for --sample: the words, as 8 or 8-12"
    )
    parser.add_argument("--distinct", action="store_true", help="for --sample: no sentence twice")
    parser.add_argument(
        "--violate", metavar="FEATURE", help="for --sample: add a twin that only this rules out"
    )
    options.add_number(parser, "--limit", 1, "stop after N")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--structures", action="store_true", help="valid abstract structures, of at most N nodes"
    )
    options.add_timeout(parser, "the whole search")
    options.add_engine(parser)


def run(arguments: Namespace) -> Status:
    if arguments.sample and arguments.structures:
        raise UsageError("--structures goes with --max-length")
    for flag in () if arguments.sample else ("length", "distinct", "violate"):
        if getattr(arguments, flag):
            raise UsageError(f"--{flag} goes with --sample")
    grammar = options.ready_grammar(arguments)
    limit = min(arguments.limit or sys.maxsize, sys.maxsize)
    return (_sample if arguments.sample else _list)(grammar, limit, arguments)


def _list(grammar: Grammar, limit: int, arguments: Namespace) -> Status:
    generate = grammar.structures if arguments.structures else grammar.generate
    status = Status.REJECTED
    for sentence in islice(generate(arguments.max_length, timeout=arguments.timeout), limit):
        as_json = arguments.format == "json"
        print(json.dumps({"sentence": sentence}, ensure_ascii=False) if as_json else sentence)
        status = Status.OK
    if status != Status.OK:
        print(f"no sentence has at most {arguments.max_length} words", file=sys.stderr)
    return status


def _sample(grammar: Grammar, limit: int, arguments: Namespace) -> Status:
    from horngram.runtime.minimal_pairs import minimal_pairs
    from horngram.runtime.sampling import Drawn, TooFewError, Words, samples

    loaded, n = loaded_grammar(grammar), min(arguments.sample, limit)
    choices = arguments.length, arguments.seed, arguments.distinct

    def line(drawn: Drawn, twin: Words | None = None) -> str:
        texts = {"sentence": " ".join(drawn.words)} | ({"twin": " ".join(twin)} if twin else {})
        if arguments.format == "text":
            return "\t".join(texts.values())
        parse = drawn.parse()
        return json.dumps(texts | parse_record(parse, parse.tree.bracket()), ensure_ascii=False)

    def lines() -> list[str]:
        if arguments.violate is None:
            return list(map(line, samples(loaded, n, *choices)))
        return [line(*pair) for pair in minimal_pairs(loaded, n, arguments.violate, *choices)]

    try:
        print(*Budget(arguments.timeout).run(lines), sep="\n")
    except TooFewError as error:
        print(error, file=sys.stderr)
        return Status.REJECTED
    return Status.OK


def _length(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise ArgumentTypeError(f"expected a number of words, such as 8 or 8-12, not {text!r}")
    return int(found[1]), int(found[2] or found[1])
