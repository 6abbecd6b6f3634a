"""The SWI-Prolog toplevel, and the process beside it that answers its goals."""

import _thread
import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from queue import SimpleQueue
from typing import NoReturn

from horngram.api.goals.service import Service, Workspace
from horngram.core.bounds import memory
from horngram.core.bounds.budget import start_thread
from horngram.core.prolog.compounds import Compound, written
from horngram.core.prolog.text import atom
from horngram.core.resources import folder
from horngram.engine import host
from horngram.engine.installation import swipl_path
from horngram.engine.modules import CodeModule
from horngram.engine.query import read_tokens
from horngram.engine.remote import ENGINES, RemoteBridge
from horngram.engine.session import session
from horngram.runtime.loaded import LoadedGrammar

_PASSWORD_SECONDS = 5
_LONGEST_TIMEOUT_SECONDS = 1e9


def become_shell(
    grammar: LoadedGrammar | None,
    greeting: str,
    goal: str | None,
    allow_prolog: bool,
    files: Sequence[Path] = (),
    timeout: float | None = None,
) -> NoReturn:
    """This process ends as swipl, so line editing, the debugger and Ctrl-C are swipl's own."""
    room, script = memory.prolog_bytes(), str(folder("prolog") / "goals" / "shell.pl")
    command = [swipl_path(), "-q", *host.NOTHING_PERSONAL, f"--stack-limit={room}b"]
    command += [f"--table-space={room}b", "-s", script, "-g", "horngram_shell:main"]
    loaded = {"user": LoadedGrammar(grammar.stages, CodeModule("user"))} if grammar else {}
    service = Service(Workspace(allow_prolog, loaded, is_shell=True))
    # The port is open to this machine's other users, until swipl has given the password.
    listener, password = socket.create_server(("127.0.0.1", 0)), secrets.token_hex()
    connecting = (listener.getsockname()[1], password, ENGINES)
    running = ([] if goal is None else [goal], [str(file.absolute()) for file in files])
    seconds = timeout if timeout and timeout < _LONGEST_TIMEOUT_SECONDS else "none"
    settings = written(Compound("shell", (*connecting, greeting, *running, seconds)))
    # Escapes keep the text whole in any locale.
    settings = "".join(c if c.isascii() else f"\\x{ord(c):x}\\" for c in settings)
    sys.stdout.flush()
    with host.borrowed_locale():
        environment = os.environ | {"HORNGRAM_SHELL": settings}
        if sys.platform == "win32":  # There, exec would give the terminal back while swipl runs.
            swipl = subprocess.Popen(command, env=environment)
            _serve(service, listener, password, swipl.wait)
        if os.fork():
            os.execve(command[0], command, environment)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _serve(service, listener, password, lambda: 0)


def _serve(
    service: Service,
    listener: socket.socket,
    password: str,
    status: Callable[[], int],
) -> NoReturn:
    """The terminal's Ctrl-C is for swipl, which sends a line if its user then gives up a goal."""
    requests: SimpleQueue[bytes] = SimpleQueue()
    working = threading.Event()

    def interrupt(*_: object) -> None:
        if working.is_set() and not requests.empty():
            working.clear()
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    with listener:
        connection = _accepted(listener, password)
        # A grammar's code must run where the user's clauses are.
        session.use(RemoteBridge(_accepted(listener, password) for _ in range(ENGINES)))

    def listen() -> None:
        try:
            for line in connection.makefile("rb"):
                requests.put(line)
                if working.is_set():
                    _thread.interrupt_main()
        finally:
            os._exit(status())

    start_thread("shell", listen)
    while True:
        try:
            if line := requests.get().strip():
                number, request = read_tokens(json.loads(line))
                assert isinstance(request, Compound)
                working.set()
                reply = _reply(service, request)
                working.clear()
                connection.sendall(f"{number}-{reply}.\n".encode())
        except KeyboardInterrupt:
            continue
        except OSError:
            os._exit(status())


def _reply(service: Service, request: Compound) -> str:
    try:
        return service.reply(request)
    except Exception as error:  # Whatever one goal does, the next is answered.
        return f"failed(error,{atom(f'internal error: {error!r}')})"


def _accepted(listener: socket.socket, password: str) -> socket.socket:
    listener.settimeout(60)
    while True:
        try:
            connection, _ = listener.accept()
        except TimeoutError:
            os._exit(0)
        connection.settimeout(_PASSWORD_SECONDS)
        try:
            if secrets.compare_digest(
                connection.makefile("rb", 0).readline(100).strip(), password.encode()
            ):
                connection.settimeout(None)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return connection
        except OSError:
            pass
        connection.close()
