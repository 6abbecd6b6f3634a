"""horngram convert"""

from argparse import ArgumentParser, Namespace

from horngram.api.loading import read_file
from horngram.cli import options
from horngram.cli.status import Status

_FORMS = {
    "rcg": "Horngram's notation for range concatenation grammars",
    "tag": "the equivalent tree-adjoining grammar, in Horngram's notation",
    "prolog": "tabled Horn clauses that plain swipl runs",
}


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument(
        "--to",
        metavar="FORM",
        choices=_FORMS,
        required=True,
        help="; ".join(f"{form}: {meaning}" for form, meaning in _FORMS.items()),
    )


def run(arguments: Namespace) -> Status:
    model = read_file(arguments.grammar, options.reading_options(arguments))
    model.require_complete()
    print(model.converted(arguments.to), end="")
    return Status.OK
