"""horngram induce"""

import sys
from argparse import ArgumentParser, Namespace

from horngram import GrammarError, induce
from horngram.cli.status import Status


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("treebank", metavar="TREEBANK", help="CoNLL-U; - is standard input")
    parser.add_argument(
        "--to",
        choices=("dep", "rcg"),
        required=True,
        help="dep: an atomic grammar; rcg: an LCFRS, which also covers non-projective trees",
    )


def run(arguments: Namespace) -> Status:
    faults: list[GrammarError] = []

    def report(error: GrammarError) -> None:
        print(error, file=sys.stderr)
        faults.append(error)

    print(induce(arguments.treebank, arguments.to, on_error=report).text, end="")
    return Status.BAD_INPUT if faults else Status.OK
