"""horngram induce"""

import sys
from argparse import ArgumentParser, Namespace

from horngram import GrammarError, induce
from horngram.cli.corpora import progress_bar
from horngram.cli.options import add_number
from horngram.cli.output import add_output, write_output
from horngram.cli.status import Status


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "treebank",
        metavar="TREEBANK",
        help="a file or a folder: brackets, export, XML or CoNLL-U; - is standard input",
    )
    parser.add_argument(
        "--to",
        choices=("dep", "rcg"),
        required=True,
        help="rcg: a PCFG or an LCFRS; dep, from CoNLL-U: an atomic grammar, for projective trees",
    )
    add_number(parser, "--horizontal", 0, "the siblings that a rule remembers (default: 1)")
    add_number(parser, "--vertical", 1, "a label and the ancestors that it remembers (default: 2)")
    meaning = "words seen at most N times train the classes of unknown words (default: 1)"
    add_number(parser, "--rare", 0, meaning)
    add_output(parser)
    parser.add_argument(
        "--move-punctuation",
        action="store_true",
        help="from the root to the phrase around it, which lowers the fan-out",
    )


def run(arguments: Namespace) -> Status:
    faults: list[GrammarError] = []

    def report(error: GrammarError) -> None:
        print(error, file=sys.stderr)
        faults.append(error)

    with progress_bar("trees") as advance:
        grammar = induce(
            arguments.treebank,
            arguments.to,
            horizontal=arguments.horizontal,
            vertical=arguments.vertical,
            rare=arguments.rare,
            move_punctuation=arguments.move_punctuation,
            on_error=report,
            on_progress=advance,
        )
    write_output(arguments.output, grammar.text)
    return Status.BAD_INPUT if faults else Status.OK
