"""Limits of time and memory that the limited code need not know about.

    Budget(2).run(work)  # TimeLimitError after two seconds, whatever `work` is doing

One watchdog thread looks at the clock and at the process's size, and raises an exception in the
thread that has overrun, as Ctrl-C would. So no loop can forget to check. Two duties remain:

- Python cannot interrupt a call into C. Code that waits there does so through `wait_for`, and
  code that computes there, on huge numbers for instance, does so in pieces.
- State that outlives a call must stay sound if an exception passes through.
"""

import ctypes
import gc
import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from types import FrameType
from typing import ParamSpec, TypeVar

from horngram.core.bounds import memory
from horngram.core.errors import LimitError, TimeLimitError, UsageError
from horngram.core.numbers import plain_number

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_POLL_SECONDS = 0.02
# These keep locks and processes, and are left to finish what they are doing.
_NEVER_INTERRUPTED = (
    "contextlib",
    "horngram.engine.session",
    "horngram.engine.workers",
    "importlib",
    "logging",
    "subprocess",
    "threading",
    "weakref",
)


class Budget:
    """The seconds that one piece of work may take. Only the time inside `run` is counted."""

    def __init__(self, seconds: float | None = None) -> None:
        seconds = plain_number(seconds)
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise UsageError(f"the timeout must be a positive number of seconds, not {seconds!r}")
        self.seconds = seconds
        self.spent = 0.0

    def run(
        self,
        work: Callable[Arguments, Result],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        """Budgets nest, and the work inside cannot catch the error of one that is outside."""
        span = _Span(self)
        try:
            try:
                _watchdog.watch(sys._getframe(), span)
                return work(*arguments, **keywords)
            finally:
                self.spent += time.monotonic() - span.began
                _watchdog.forget(sys._getframe())
        except _Stop:
            if span.error is None:
                raise
        except MemoryError:
            span.error = LimitError("gave up: out of memory")
        # Raised out here, the error does not keep the abandoned work's data alive.
        raise span.error

    def each(self, make: Callable[[], Iterable[Result]]) -> Iterator[Result]:
        """Lazy work: the time that the consumer takes between two items is not counted."""
        return self._steps(self.run(lambda: iter(make())))

    def _steps(self, iterator: Iterator[Result]) -> Iterator[Result]:
        while True:
            try:
                item = self.run(next, iterator)
            except StopIteration:
                return
            yield item


def wait_for(event: threading.Event, tick: Callable[[], None] = lambda: None) -> None:
    """Waits as long as the caller's budgets allow. Ctrl-C is noticed on every platform."""
    while True:
        if _watchdog.overrun(sys._getframe()):
            raise _Stop
        if event.wait(_POLL_SECONDS):
            return
        tick()


class _Stop(BaseException):
    """Unwinds the work. It is no `Exception`, so that nothing on the way mistakes it for one."""


class _Span:
    """One call of `Budget.run`."""

    def __init__(self, budget: Budget) -> None:
        self.thread = threading.get_ident()
        self.began = time.monotonic()
        self.error: LimitError | None = None
        self._end = self.began + (budget.seconds or math.inf) - budget.spent
        self._seconds = budget.seconds
        self._charge: memory.Charge | None = None
        self._is_too_large = False

    def weigh(self, process_bytes: int) -> None:
        self._charge = self._charge or memory.Charge(self.thread)
        self._is_too_large = self._charge.is_too_large(process_bytes)

    def fault(self) -> LimitError | None:
        if self._is_too_large:
            return memory.exhausted("the process", "memory")
        if time.monotonic() >= self._end:
            return TimeLimitError(f"gave up after {self._seconds:g} seconds")
        return None


class _Watchdog:
    """A span counts only while its frame is on a stack, so none can strike after its call."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._spans: dict[FrameType, _Span] = {}
        self._lock = threading.RLock()
        self._needed = threading.Event()
        self._is_started = False

    def watch(self, frame: FrameType, span: _Span) -> None:
        with self._lock:
            self._spans[frame] = span
            if not self._is_started:
                memory.limit()  # A bad setting is reported here, and not in the other thread.
                start_thread("watchdog", self._patrol)
                self._is_started = True
            if not self._needed.is_set():
                self._needed.set()

    def forget(self, frame: FrameType) -> None:
        with self._lock:
            self._spans.pop(frame, None)

    def overrun(self, top: FrameType) -> bool:
        """Whether some span below `top` is over its limit; the outermost such gets the error."""
        for frame in reversed(list(_stack(top))):
            if (span := self._spans.get(frame)) and (fault := span.fault()):
                span.error = fault
                return True
        return False

    def _patrol(self) -> None:
        while self._needed.wait():
            time.sleep(_POLL_SECONDS)
            size = memory.resident_bytes()
            with self._lock:
                if not self._spans:
                    self._needed.clear()
                self._inspect(size)

    def _inspect(self, process_bytes: int) -> None:
        for frame, span in list(self._spans.items()):
            span.weigh(process_bytes)
            if span.fault():
                stack = list(_stack(sys._current_frames().get(span.thread)))
                if frame not in stack:  # Ctrl-C came just as the call was ending.
                    self._spans.pop(frame, None)
                elif _is_interruptible(stack[: stack.index(frame) + 1]) and self.overrun(stack[0]):
                    _raise_in(span.thread)


def start_thread(name: str, life: Callable[[], None]) -> None:
    try:
        threading.Thread(target=life, name=f"horngram-{name}", daemon=True).start()
    except RuntimeError:
        raise LimitError("gave up: the system has no room for another thread") from None


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None:
        yield frame
        frame = frame.f_back


def _is_interruptible(frames: list[FrameType]) -> bool:
    modules = [str(frame.f_globals.get("__name__")) for frame in frames]
    # An exception in a finalizer or in a callback of the collector is only printed.
    callbacks = [getattr(callback, "__code__", None) for callback in gc.callbacks]
    return not (
        modules[0] == __name__
        or any(module.startswith(_NEVER_INTERRUPTED) for module in modules)
        or any(frame.f_code.co_name == "__del__" or frame.f_code in callbacks for frame in frames)
    )


def _raise_in(thread: int) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Stop))


_watchdog = _Watchdog()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_watchdog.reset)
