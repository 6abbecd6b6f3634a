"""The HTTP side: loopback only, for its own page only, and each request within a time limit."""

import json
import threading
from collections.abc import Mapping
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from horngram import TimeLimitError
from horngram.api.toolkit import Budget, Keywords, Worker
from horngram.workbench.actions import ACTIONS, Answer, Request, answered

_LARGEST_REQUEST_BYTES = 32 * 2**20
_PAGES = {
    "/": ("page.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
}
_POLICY = "default-src 'self'; img-src data:; frame-ancestors 'none'"


class Offer(NamedTuple):
    """A grammar that the page can start from."""

    file: str
    text: str
    suite: str
    sentence: str
    options: Keywords
    readable: frozenset[Path] = frozenset()


class Workbench(ThreadingHTTPServer):
    def __init__(self, port: int, offers: Mapping[str, Offer], seconds: float) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.offers, self._seconds = offers, seconds
        self.hosts = {f"{name}:{self.server_port}" for name in ("127.0.0.1", "localhost")}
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
            name, kind = _PAGES[self.path]
            self._send((resources.files("horngram.workbench") / name).read_bytes(), kind)
        elif self.path == "/grammars":
            self._send_json(list(self.server.offers))
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        length, action = self.headers.get("Content-Length", ""), self.path[1:]
        if not self._is_own() or self.headers.get_content_type() != "application/json":
            self.send_error(HTTPStatus.FORBIDDEN)
        elif action not in (*ACTIONS, "open"):
            self.send_error(HTTPStatus.NOT_FOUND)
        elif not length.isdecimal() or int(length) > _LARGEST_REQUEST_BYTES:
            self.send_error(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        elif (request := self._request(self.rfile.read(int(length)))) is None:
            self.send_error(HTTPStatus.BAD_REQUEST)
        elif action == "open":
            self._send_json(
                {"text": request.text, "suite": request.suite, "sentence": request.sentence}
            )
        else:
            self._send_json(self.server.answer(action, request))

    def _request(self, body: bytes) -> Request | None:
        """What the page leaves out is as in the chosen grammar."""
        try:
            given = json.loads(body)
            offer, number = self.server.offers[given["grammar"]], given.get("number", 0)
            text, sentence, suite = (
                given.get(key, getattr(offer, key)) for key in ("text", "sentence", "suite")
            )
            (text + sentence + suite).encode()
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return None
        tokenize = given.get("tokenize") is True
        is_sound = isinstance(number, int) and 0 <= number < 10**6
        return (
            Request(
                offer.file, text, offer.options, offer.readable, sentence, suite, number, tokenize
            )
            if is_sound
            else None
        )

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
