"""horngram shell"""

from argparse import ArgumentParser, Namespace
from typing import NoReturn

from horngram.api.shell import become_shell
from horngram.api.toolkit import Budget
from horngram.cli import options

_HELP = """\
Horngram: {name} is loaded. Words is a list of atoms or a string.
  recognize(Words).        is the sentence accepted?
  count(Words, N).         the number of parses, or inf
  parse(Words, Tree).      each tree in turn; type ; for the next
  item(Predicate, Ranges). what the last sentence's chart holds
  halt.                    leave (or Ctrl-D)
"""
_HELP_WITHOUT_GRAMMAR = "Horngram: no grammar is loaded; name one, as in `horngram shell copy`.\n"


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser, optional=True)
    parser.add_argument("-g", "--goal", help="print all the answers to this goal, and exit")


def run(arguments: Namespace) -> NoReturn:
    loading = Budget(arguments.load_timeout)
    if arguments.grammar is None:
        become_shell(None, _HELP_WITHOUT_GRAMMAR, arguments.goal, loading)
    grammar = loading.run(options.read_grammar, arguments)
    become_shell(grammar, _HELP.format(name=arguments.grammar), arguments.goal, loading)
