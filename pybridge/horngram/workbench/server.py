"""The HTTP side: loopback only, for its own page only, and each request within a time limit."""

import json
import threading
from collections.abc import Mapping
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import resources

from horngram import HorngramError, TimeLimitError
from horngram.core.bounds.budget import Budget
from horngram.engine.workers import Worker
from horngram.workbench.actions import ACTIONS, answered
from horngram.workbench.files import Served
from horngram.workbench.parses import Answer
from horngram.workbench.request import Request, read_request

_LARGEST_REQUEST_BYTES = 32 * 2**20
_KINDS = {
    "html": "text/html",
    "js": "text/javascript",
    "css": "text/css",
    "json": "application/json",
}
_FOLDER = resources.files("horngram.workbench") / "page"
_PAGES = {f"/{file.name}": file for file in _FOLDER.iterdir()} | {"/": _FOLDER / "page.html"}
_POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'"


class Workbench(ThreadingHTTPServer):
    def __init__(self, port: int, served: Mapping[str, Served], seconds: float) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.served, self._seconds = served, seconds
        self.hosts = {f"{name}:{self.server_port}" for name in ("127.0.0.1", "localhost")}
        # A check follows each edit and may be slow, so no other question waits for it.
        self._checker, self._answerer = _Desk(seconds), _Desk(seconds)

    def answer(self, action: str, request: Request) -> Answer:
        served = self.served.get(request.served or "")
        if action == "open" and served:
            return served.opened()
        if action == "save" and served:
            return served.save(request.edits)
        if action not in ACTIONS:
            return {"error": "this draft has no file"}
        # A suite is in the language that the command line chose.
        if action in ("suite", "coverage") and served:
            request = request._replace(draft=request.draft._replace(options=served.options))
        desk = self._checker if action == "check" else self._answerer
        found = desk.answer(action, request)
        if found.get("needs_file") and served:
            with suppress(HorngramError):
                served.find_files(self._seconds)
            if (readable := served.offer().readable) != request.draft.readable:
                draft = request.draft._replace(readable=readable)
                return desk.answer(action, request._replace(draft=draft))
        return found


class _Desk:
    """A worker that answers one question at a time, and is replaced if it has to be ended."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._lock = threading.Lock()
        self._worker = Worker()

    def answer(self, action: str, request: Request) -> Answer:
        with self._lock:
            self._worker = self._worker if self._worker.close.alive else Worker()
            try:
                found: Answer = Budget(self._seconds).run(
                    self._worker.call, answered, action, request
                )
            except TimeLimitError as error:
                return {"error": f"{error}; `horngram serve --timeout` sets the limit"}
            except BrokenExecutor:
                return {"error": "gave up: the worker process died, perhaps for lack of memory"}
            return found


class _Handler(BaseHTTPRequestHandler):
    server: Workbench
    timeout = 10

    def do_GET(self) -> None:
        if not self._is_own():
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path in _PAGES:
            file = _PAGES[self.path]
            self._send(file.read_bytes(), _KINDS.get(file.name.rpartition(".")[2], "text/plain"))
        elif self.path == "/grammars":
            self._send_json(list(self.server.served))
        elif self.path == "/stamps":
            self._send_json({name: served.stamp() for name, served in self.server.served.items()})
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        length, action = self.headers.get("Content-Length", ""), self.path[1:]
        if not self._is_own() or self.headers.get_content_type() != "application/json":
            self.send_error(HTTPStatus.FORBIDDEN)
        elif action not in (*ACTIONS, "open", "save"):
            self.send_error(HTTPStatus.NOT_FOUND)
        elif not length.isdecimal() or int(length) > _LARGEST_REQUEST_BYTES:
            self.send_error(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        elif (request := self._request(int(length))) is None:
            self.send_error(HTTPStatus.BAD_REQUEST)
        else:
            self._send_json(self.server.answer(action, request))

    def _request(self, length: int) -> Request | None:
        return read_request(self.rfile.read(length), lambda name: self.server.served[name].offer())

    def _is_own(self) -> bool:
        """The host is checked too, since another site can make its own name lead here."""
        host = self.headers.get("Host")
        return host in self.server.hosts and self.headers.get("Origin") in (None, f"http://{host}")

    def _send_json(self, value: object) -> None:
        self._send(json.dumps(value).encode(), "application/json")

    def _send(self, body: bytes, kind: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", _POLICY)
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body)

    def log_message(self, *_: object) -> None:
        pass
