"""horngram orders"""

import sys
from argparse import ArgumentParser, Namespace
from itertools import islice

from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.cli.results import print_json
from horngram.cli.status import Status
from horngram.diagnosis.rejection import unknown_words


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("words", metavar="WORDS", nargs="+", help="in any order")
    options.add_number(parser, "--limit", 1, "stop after N sentences (default: all)")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    options.add_timeout(parser, "the whole search")


def run(arguments: Namespace) -> Status:
    grammar, words = options.ready_grammar(arguments), " ".join(arguments.words).split()
    found, status = grammar.orders(words, timeout=arguments.timeout), Status.REJECTED
    for sentence in islice(found, min(arguments.limit or sys.maxsize, sys.maxsize)):
        if arguments.format == "json":
            print_json({"sentence": sentence})
        else:
            print(sentence, flush=True)
        status = Status.OK
    if status != Status.OK:
        loaded = loaded_grammar(grammar)
        unknown = unknown_words(loaded.unknown(words), loaded.model.vocabulary)
        print(unknown.text if unknown else "no order of these words is a sentence", file=sys.stderr)
    return status
