"""A bridge to the threads of another SWI-Prolog; see prolog/bridge/remote.pl."""

import socket
import threading
from collections.abc import Iterable

from horngram.core.errors import EngineError

ENGINES = 2
"""One for a session's jobs, and one to stop them."""


class RemoteBridge:
    name = "remote"

    def __init__(self, connections: Iterable[socket.socket]) -> None:
        self._unused = list(connections)
        self._of_thread = threading.local()

    def attach(self) -> None:
        if not hasattr(self._of_thread, "replies"):
            connection = self._of_thread.connection = self._unused.pop()
            self._of_thread.replies = connection.makefile("r", encoding="utf-8", newline="\n")

    def answer(self, request: str) -> str:
        self._of_thread.connection.sendall(f"{len(request)}\n{request}".encode())
        if not (length := self._of_thread.replies.readline()):
            raise EngineError("the shell's SWI-Prolog has ended")
        return str(self._of_thread.replies.read(int(length)))
