"""horngram convert"""

from argparse import ArgumentParser, Namespace
from functools import partial

from horngram.cli import options
from horngram.cli.output import add_output, write_output
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget

_FORMS = {
    "rcg": "Horngram's notation for range concatenation grammars",
    "tag": "the equivalent tree-adjoining grammar, in Horngram's notation",
    "rtg": "the feature regular tree grammar of a TAG's derivation trees, or of valid structures",
    "rtg-lc": "its left-corner transform",
    "cfg": "a dependency grammar's context-free grammar, in NLTK's notation",
    "bracketed": "the same in .rcg, with brackets and relations as words that encode the tree",
    "acg": "a logical grammar's strings with the constraints compiled away, or a .cg without &",
    "prolog": "tabled Horn clauses that plain swipl runs",
    "dcg": "tabled DCG rules, for a grammar of fan-out 1",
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
    parser.add_argument("--module", metavar="NAME", help="for --to prolog: make it this module")
    options.add_timeout(parser, "the whole command")
    add_output(parser)


def run(arguments: Namespace) -> Status:
    budget = Budget(arguments.timeout)
    grammar = budget.run(options.read_grammar, arguments)
    convert = partial(grammar.convert, module=arguments.module)
    write_output(arguments.output, budget.run(convert, arguments.to, arguments.sentence))
    return Status.OK
