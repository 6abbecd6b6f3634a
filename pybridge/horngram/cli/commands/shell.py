"""horngram shell"""

import os
import signal
import subprocess
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from typing import NoReturn

from horngram.api.loading import compiled_file
from horngram.cli import options
from horngram.core.bounds import memory
from horngram.core.bounds.budget import Budget
from horngram.core.resources import folder
from horngram.engine import host
from horngram.engine.installation import swipl_path
from horngram.engine.terms import atom, listing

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
    swipl = swipl_path()
    strategy, help_text, clauses = "none", _HELP_WITHOUT_GRAMMAR, ""
    if arguments.grammar is not None:
        budget, chosen = Budget(arguments.load_timeout), options.reading_options(arguments)
        model, program = budget.run(compiled_file, arguments.grammar, chosen)
        model.require_complete()
        strategy, clauses = budget.run(model.prolog, program)
        help_text = _HELP.format(name=arguments.grammar)
    goals = listing([] if arguments.goal is None else [atom(arguments.goal)])
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="horngram-", delete=False
    ) as file:
        file.write(f"shell({strategy},{atom(help_text)},{goals}).\n{clauses}")
    sys.stdout.flush()
    script = str(folder("prolog") / "goals" / "shell.pl")
    room = memory.prolog_bytes()
    limits = [f"--stack-limit={room}b", f"--table-space={room}b"]
    main = ["-s", script, "-g", "horngram_shell:main", "--", file.name]
    with host.borrowed_locale():
        _become([swipl, "-q", *host.NOTHING_PERSONAL, *limits, *main])


def _become(command: list[str]) -> NoReturn:
    """Line editing, the debugger and Ctrl-C are then the program's own."""
    if sys.platform != "win32":
        os.execv(command[0], command)
    # On Windows, exec would give the terminal back while the program still runs.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.run(command).returncode)
