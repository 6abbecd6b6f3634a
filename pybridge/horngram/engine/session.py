"""Runs all Prolog work on one thread of its own, a job at a time.

Tables belong to a Prolog thread, so they stay in one place whichever Python thread asks. The
asker only waits. If Ctrl-C or its budget ends the wait, a second thread stops the job.

Those two threads keep their Prolog engines for good, and no other thread ever gets one: SWI-Prolog
gives an engine's thread a signal stack, which stays registered after it is freed with the engine.
"""

import json
import os
import re
import threading
import time
from collections import deque
from itertools import count
from queue import SimpleQueue
from typing import Any

from horngram.core.bounds import effort, memory
from horngram.core.bounds.budget import start_thread, wait_for
from horngram.core.errors import (
    EngineError,
    GrammarError,
    HorngramError,
    InconsistentGrammarError,
    LimitError,
)
from horngram.engine import host
from horngram.engine.bridge import Bridge, open_bridge

# Address space only; Prolog's reader and writer recurse in C. Windows allows less than 256.
_C_STACK_MEGABYTES = (255, 64)
_STOP_INTERVAL = 0.02
_STOP_PATIENCE = 0.3
_RESOURCES = {
    "private_table_space": "table space",
    "stack": "stack space",
    "stack_overflow": "stack space",
}
_numbers = count(1)


class _Job:
    def __init__(self, file: str, goal: str, data: str = "") -> None:
        self.number = next(_numbers)
        self.request = f"job({self.number},{file},{goal}).\n{data}"
        self.reply = ""
        self.error: BaseException | None = None
        self.done = threading.Event()
        self.is_wanted = True


class Session:
    def __init__(self) -> None:
        self._bridge: Bridge | None = None
        self._deferred: deque[tuple[str, str]] = deque()
        self._forget_threads()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(
                before=lambda: self._busy.acquire(),
                after_in_parent=lambda: self._busy.release(),
                after_in_child=self._forget_threads,
            )

    def _forget_threads(self) -> None:
        """A forked child has the parent's grammars, but not its threads."""
        self._busy = threading.RLock()
        self._starting = threading.Lock()
        self._jobs: SimpleQueue[_Job] = SimpleQueue()
        self._unwanted: SimpleQueue[_Job] = SimpleQueue()
        self._running: _Job | None = None
        self._has_server = self._has_stopper = False
        self._python_thread = 0
        self._prolog_thread: int | None = None

    @property
    def bridge_name(self) -> str:
        self.call("server", "forget_tables")
        assert self._bridge is not None
        return self._bridge.name

    def use(self, bridge: Bridge) -> None:
        """Another Prolog, for a process that has just forked and has loaded no grammar."""
        self._bridge = bridge

    def call(
        self,
        file: str,
        goal: str,
        data: str = "",
        failure: type[HorngramError] = EngineError,
        is_counted: bool = True,
    ) -> Any:
        """The result of `goal` in prolog/`file`.pl, which may read `data`; see server.pl."""
        steps = effort.steps_left() if is_counted else None
        job = _Job(file, goal if steps is None else f"counted({max(steps, 1)},{goal})", data)
        kind, result, *inferences = json.loads(self._reply(job))
        if kind == "effort":
            raise effort.EffortError
        if kind == "ok":
            effort.spend(sum(inferences))
            return result
        if kind == "inconsistent":
            raise InconsistentGrammarError(result.strip())
        if kind == "clause":
            file, line, cause = re.split(r":(\d+): ", result, maxsplit=1)
            raise GrammarError(cause, file, int(line))
        if kind == "memory":
            raise memory.exhausted("Prolog", _RESOURCES.get(result, result))
        raise (LimitError if kind == "limit" else failure)(result.strip())

    def defer(self, file: str, goal: str) -> None:
        """Runs a clean-up before the next call. Safe in a finalizer, where waiting is not."""
        self._deferred.append((file, goal))

    def _reply(self, job: _Job) -> str:
        self._start_threads()
        try:
            self._jobs.put(job)
            wait_for(job.done)
        except BaseException:
            job.is_wanted = False
            self._unwanted.put(job)
            if self._running is job:
                job.done.wait(_STOP_PATIENCE)
            raise
        if job.error is not None:
            raise job.error
        return job.reply

    def _start_threads(self) -> None:
        with self._starting:
            if not self._has_stopper:
                start_thread("stopper", self._stop_unwanted)
                self._has_stopper = True
            for megabytes in () if self._has_server else _C_STACK_MEGABYTES:
                if megabytes != _C_STACK_MEGABYTES[-1] and not host.has_room(2 * megabytes):
                    continue
                usual = threading.stack_size(megabytes * 2**20)
                try:
                    start_thread("prolog", self._serve)
                    self._has_server = True
                    break
                except LimitError:
                    if megabytes == _C_STACK_MEGABYTES[-1]:
                        raise
                finally:
                    threading.stack_size(usual)

    def _serve(self) -> None:
        self._python_thread = threading.get_ident()
        host.keep_signals_away()
        host.read_file_names_as_utf8()
        while True:
            job = self._jobs.get()
            try:
                with self._busy:
                    self._run(job)
            except (HorngramError, MemoryError) as error:
                job.error = error
            except BaseException as error:
                job.error = EngineError(f"SWI-Prolog failed: {_text_of(error)}")
            self._running = None
            job.done.set()
            del job

    def _run(self, job: _Job) -> None:
        bridge = self._connected()
        while self._deferred:
            bridge.answer(_Job(*self._deferred.popleft()).request)
        self._running = job
        if job.is_wanted:
            job.reply = bridge.answer(job.request)

    def _connected(self) -> Bridge:
        """After a failure, the next job tries again."""
        if self._bridge is None or self._prolog_thread is None:
            self._bridge = self._bridge or open_bridge()
            self._bridge.attach()
            set_up = _Job("server", f"set_up({memory.prolog_bytes()})")
            kind, result = json.loads(self._bridge.answer(set_up.request))
            if kind != "ok":
                raise EngineError(f"SWI-Prolog could not be started: {result}")
            self._prolog_thread = result
        return self._bridge

    def _stop_unwanted(self) -> None:
        """A signal that arrives before its job has begun is lost, so it is sent until it works."""
        host.keep_signals_away()
        is_attached = False
        while True:
            job = self._unwanted.get()
            while self._running is job and self._bridge is not None:
                if not is_attached:
                    self._bridge.attach()
                    is_attached = True
                self._bridge.answer(f"job(0,server,interrupt({self._prolog_thread},{job.number})).")
                host.wake(self._python_thread)
                time.sleep(_STOP_INTERVAL)
            del job


def _text_of(error: BaseException) -> str:
    """janus asks Prolog for the text, which fails in turn if that has a lone surrogate."""
    try:
        return str(error)
    except Exception:
        return "its message is not valid Unicode"


session = Session()
