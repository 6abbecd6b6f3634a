"""horngram generate"""

import json
import sys
from argparse import ArgumentParser, Namespace
from itertools import islice

from horngram import UsageError
from horngram.cli import options
from horngram.cli.status import Status


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    size = parser.add_mutually_exclusive_group(required=True)
    size.add_argument("--max-length", metavar="N", type=options.at_least(0), help="in words")
    size.add_argument("--sample", metavar="N", type=options.at_least(1), help="draw N by weight")
    parser.add_argument("--seed", metavar="S", type=int, help="for --sample")
    options.add_number(parser, "--limit", 1, "stop after N")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--structures", action="store_true", help="valid abstract structures, of at most N nodes"
    )
    options.add_timeout(parser, "the whole search")
    options.add_engine(parser)


def run(arguments: Namespace) -> Status:
    grammar = options.ready_grammar(arguments)
    if arguments.sample:
        if arguments.structures:
            raise UsageError("--structures goes with --max-length")
        forest = grammar.complete([...], timeout=arguments.timeout)
        found = iter([p.sentence for p in forest.sample(arguments.sample, seed=arguments.seed)])
    else:
        generate = grammar.structures if arguments.structures else grammar.generate
        found = generate(arguments.max_length, timeout=arguments.timeout)
    status = Status.REJECTED
    for sentence in islice(found, min(arguments.limit or sys.maxsize, sys.maxsize)):
        as_json = arguments.format == "json"
        print(json.dumps({"sentence": sentence}, ensure_ascii=False) if as_json else sentence)
        status = Status.OK
    if status != Status.OK:
        short = f"no sentence has at most {arguments.max_length} words"
        print("the grammar has no sentence" if arguments.sample else short, file=sys.stderr)
    return status
