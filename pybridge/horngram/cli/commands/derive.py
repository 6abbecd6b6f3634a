"""horngram derive"""

import shutil
from argparse import ArgumentParser, Namespace

from horngram.cli import options
from horngram.cli.status import Status
from horngram.core.bounds.budget import Budget
from horngram.render.results import FORMATS, Result


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("term", metavar="TERM", help="a term of the grammar's RTG")
    parser.add_argument("--left-corner", action="store_true", help="it is a term of the rtg-lc")
    parser.add_argument("--format", choices=FORMATS, default="text")
    options.add_timeout(parser, "the whole command")


def run(arguments: Namespace) -> Status:
    budget = Budget(arguments.timeout)
    grammar = budget.run(options.read_grammar, arguments)
    parse = budget.run(grammar.derive, arguments.term, left_corner=arguments.left_corner)
    result = Result(" ".join(parse.tree.leaves()), "accepted", 1, 0, [parse])
    print(FORMATS[arguments.format](result, shutil.get_terminal_size((120, 24)).columns), end="")
    return Status.OK
