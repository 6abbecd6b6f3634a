"""The SWI-Prolog toplevel, with a grammar loaded."""

import os
import signal
import subprocess
import sys
import tempfile
from typing import NoReturn

from horngram.api.grammar import Grammar
from horngram.core.bounds import memory
from horngram.core.bounds.budget import Budget
from horngram.core.resources import folder
from horngram.engine import host
from horngram.engine.installation import swipl_path
from horngram.engine.terms import atom, listing


def become_shell(
    grammar: Grammar | None, greeting: str, goal: str | None, loading: Budget
) -> NoReturn:
    """This process ends as swipl, so line editing, the debugger and Ctrl-C are swipl's own."""
    swipl, strategy, clauses = swipl_path(), "none", ""
    if grammar is not None:
        model = grammar._complete_model
        strategy, clauses = loading.run(lambda: model.prolog(grammar._compiled.program))
    goals = listing([] if goal is None else [atom(goal)])
    with tempfile.NamedTemporaryFile(
        "w", encoding="utf-8", prefix="horngram-", delete=False
    ) as file:
        file.write(f"shell({strategy},{atom(greeting)},{goals}).\n{clauses}")
    sys.stdout.flush()
    room = memory.prolog_bytes()
    command = [
        swipl,
        "-q",
        *host.NOTHING_PERSONAL,
        f"--stack-limit={room}b",
        f"--table-space={room}b",
    ]
    script = str(folder("prolog") / "goals" / "shell.pl")
    command += ["-s", script, "-g", "horngram_shell:main", "--", file.name]
    with host.borrowed_locale():
        if sys.platform != "win32":
            os.execv(swipl, command)
        # On Windows, exec would give the terminal back while swipl still runs.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.run(command).returncode)
