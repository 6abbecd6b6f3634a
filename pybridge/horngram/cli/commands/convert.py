"""horngram convert"""

from argparse import ArgumentParser, Namespace

from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.core.errors import UsageError
from horngram.core.text.source import composed

_FORMS = {
    "rcg": "Horngram's notation for range concatenation grammars",
    "tag": "the equivalent tree-adjoining grammar, in Horngram's notation",
    "rtg": "the feature regular tree grammar of a TAG's derivation trees, or of valid structures",
    "rtg-lc": "its left-corner transform",
    "cfg": "a dependency grammar's context-free grammar, in NLTK's notation",
    "acg": "a logical grammar's string linearization, with its constraints compiled away",
    "prolog": "tabled Horn clauses that plain swipl runs",
    "asp": "a program that plain clingo solves exactly if SENTENCE is accepted",
}


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("sentence", metavar="SENTENCE", nargs="?", help="for --to asp")
    parser.add_argument(
        "--to",
        metavar="FORM",
        choices=_FORMS,
        required=True,
        help="; ".join(f"{form}: {meaning}" for form, meaning in _FORMS.items()),
    )
    options.add_timeout(parser, "the whole command")


def run(arguments: Namespace) -> Status:
    if (arguments.to == "asp") != (arguments.sentence is not None):
        raise UsageError("give a sentence with --to asp, and with no other form")
    words = None if arguments.sentence is None else composed(arguments.sentence).split()
    budget = Budget(arguments.timeout)
    model = budget.run(options.read_model, arguments)
    print(budget.run(model.converted, arguments.to, words), end="")
    return Status.OK
