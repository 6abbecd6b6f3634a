"""Runs all Prolog work on one thread of its own, a job at a time.

Tables belong to a Prolog thread, so they stay in one place whichever Python thread asks. The
asker only waits, which leaves it free to notice Ctrl-C and deadlines and to stop the job.
"""

import json
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from itertools import count
from queue import SimpleQueue
from typing import Any

from horngram.core.deadline import NO_DEADLINE, Deadline
from horngram.core.errors import (
    EngineError,
    HorngramError,
    InconsistentGrammarError,
    LimitError,
)
from horngram.engine.bridge import Bridge, open_bridge

_DEFAULT_MEGABYTES = 2048
_C_STACK_BYTES = 512 * 2**20  # Address space only; Prolog's reader and writer recurse in C.
_STOP_INTERVAL = 0.02
_LONGEST_WAIT = 3600.0


class _Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self.work = work
        self.done = threading.Event()
        self.result: Any = None
        self.error: BaseException | None = None

    def outcome(self) -> Any:
        if self.error is not None:
            raise self.error
        return self.result


class Session:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._bridge: Bridge | None = None
        self._jobs: SimpleQueue[_Job] | None = None
        self._numbers = count(1)
        self._thread_id = 0
        self._deferred: deque[tuple[str, str]] = deque()
        self._unfinished: tuple[_Job, int] | None = None
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(
                before=self._lock.acquire,
                after_in_parent=self._lock.release,
                after_in_child=self._after_fork,
            )

    @property
    def bridge_name(self) -> str:
        self.call("server", "forget_tables")
        assert self._bridge is not None
        return self._bridge.name

    def call(
        self,
        file: str,
        goal: str,
        deadline: Deadline = NO_DEADLINE,
        data: str = "",
        failure: type[HorngramError] = EngineError,
    ) -> Any:
        """The result of `goal` in prolog/`file`.pl, which may read `data`; see server.pl."""
        queued = time.monotonic()
        with self._lock:
            self._stop_unfinished()
            if self._jobs is None:
                self._start()
            while self._deferred:
                self._request(*self._deferred.popleft(), NO_DEADLINE)
            deadline.postpone(time.monotonic() - queued)
            kind, result = self._request(file, goal, deadline, data)
        if kind == "ok":
            return result
        if kind == "inconsistent":
            raise InconsistentGrammarError(result.strip())
        if kind == "memory":
            raise LimitError(
                f"gave up: Prolog ran out of {_RESOURCES.get(result, result)}; "
                f"HORNGRAM_MEMORY sets the limit, now {_megabytes()} MB"
            )
        raise (LimitError if kind == "limit" else failure)(result.strip())

    def defer(self, file: str, goal: str) -> None:
        """Runs a clean-up before the next call. Safe in a finalizer, where waiting is not."""
        self._deferred.append((file, goal))

    def _start(self) -> None:
        limit = _megabytes() * 2**20
        jobs: SimpleQueue[_Job] = SimpleQueue()
        self._jobs = jobs
        usual = threading.stack_size(_C_STACK_BYTES)
        try:
            threading.Thread(target=_serve, args=(jobs,), name="prolog", daemon=True).start()
        finally:
            threading.stack_size(usual)

        def connect() -> None:
            self._bridge = self._bridge or open_bridge()
            self._bridge.attach()
            reply = self._bridge.answer(f"job(0,server,set_up({limit})).")
            self._thread_id = json.loads(reply)[1]

        job = _Job(connect)
        jobs.put(job)
        job.done.wait()
        if job.error is not None:
            self._jobs = None
            raise job.error

    def _request(self, file: str, goal: str, deadline: Deadline, data: str = "") -> Any:
        assert self._jobs is not None
        number = next(self._numbers)
        job = _Job(lambda: self._answer(f"job({number},{file},{goal}).\n{data}"))
        try:
            self._unfinished = (job, number)
            self._jobs.put(job)
            while not job.done.wait(min(deadline.remaining(), _LONGEST_WAIT)):
                deadline.check()
        finally:
            self._stop_unfinished()
        return json.loads(job.outcome())

    def _answer(self, request: str) -> str:
        assert self._bridge is not None
        return self._bridge.answer(request)

    def _stop_unfinished(self) -> None:
        """A signal that arrives before its job has begun is lost, so it is sent until it works."""
        if self._unfinished is not None:
            job, number = self._unfinished
            while not job.done.is_set():
                self._answer(f"job(0,server,interrupt({self._thread_id},{number})).")
                job.done.wait(_STOP_INTERVAL)
            self._unfinished = None

    def _after_fork(self) -> None:
        """The child has the parent's grammars, but not its threads."""
        self._jobs = None
        self._lock.release()


_RESOURCES = {
    "private_table_space": "table space",
    "stack": "stack space",
    "stack_overflow": "stack space",
}


def _serve(jobs: SimpleQueue[_Job]) -> None:
    while True:
        job = jobs.get()
        try:
            job.result = job.work()
        except BaseException as error:
            job.error = error
        job.done.set()
        del job


def _megabytes() -> int:
    setting = os.environ.get("HORNGRAM_MEMORY", str(_DEFAULT_MEGABYTES))
    if not setting.isdecimal() or not 8 <= int(setting) <= 2**24:
        raise EngineError(f"HORNGRAM_MEMORY is {setting!r}, but must be megabytes, 8 or more")
    return int(setting)


session = Session()
