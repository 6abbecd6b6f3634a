"""horngram shell"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import NoReturn

from horngram.api.goals.shell import become_shell
from horngram.api.grammar import loaded_grammar
from horngram.cli import options
from horngram.core.bounds.budget import Budget
from horngram.core.text.source import Files

_GREETING = """\
Horngram: {name} is loaded. Words is a string, or a list that may have variables.
  recognize(Words).    is it a sentence?
  parse(Words, Tree).  each tree in turn; type ; for the next
  help.                all the goals
  halt.                leave (or Ctrl-D)
"""
_WITHOUT_GRAMMAR = "Horngram: no grammar is loaded. Try load_grammar(english), or help.\n"


def configure(parser: ArgumentParser) -> None:
    options.add_grammar(parser, optional=True)
    parser.add_argument("files", metavar="FILE.pl", nargs="*", help="files to consult")
    options.add_timeout(parser, "each goal")
    parser.add_argument("-g", "--goal", help="print all the answers to this goal, and exit")


def run(arguments: Namespace) -> NoReturn:
    grammar, greeting, loading = None, _WITHOUT_GRAMMAR, Budget(arguments.load_timeout)
    files = [Path(file) for file in arguments.files]
    for file in files:
        Files().read(file)  # One that cannot be read is reported as by any command.
    if arguments.grammar is not None:
        grammar = loaded = loaded_grammar(loading.run(options.read_grammar, arguments))
        # No engine is started, as this process is about to fork.
        loading.run(lambda: (loaded.complete_model, loaded.stages.compiled))
        greeting = _GREETING.format(name=arguments.grammar)
    become_shell(
        grammar, greeting, arguments.goal, arguments.allow_prolog, files, arguments.timeout
    )
