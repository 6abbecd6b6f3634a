"""Worker processes, which can be ended at any moment and whose death harms nothing else.

The standard pools give up all their tasks when one worker dies, and import the caller's main
module again, which breaks a script that has no `__main__` guard.
"""

import contextlib
import os
import pickle
import selectors
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from typing import Any

_START = "import sys; sys.path[:] = sys.argv[1:]; import horngram.engine.workers as w; w.serve()"
_TICK_SECONDS = 0.05


class Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-c", _START, *sys.path]
        pipe = subprocess.PIPE
        # Its own session keeps the terminal's Ctrl-C away: the parent ends its workers.
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
        self.close = weakref.finalize(self, _bury, self._process, os.getpid())

    def call(
        self, function: Callable[..., Any], *arguments: Any, tick: Callable[[], None] | None = None
    ) -> Any:
        """Raises BrokenExecutor if the worker dies. If `tick` raises, the worker is ended."""
        tasks, results = self._process.stdin, self._process.stdout
        assert tasks is not None
        assert results is not None
        try:
            pickle.dump((function, arguments), tasks, pickle.HIGHEST_PROTOCOL)
            tasks.flush()
            if tick is not None:
                with selectors.DefaultSelector() as selector:
                    selector.register(results, selectors.EVENT_READ)
                    while not selector.select(_TICK_SECONDS):
                        tick()
            return pickle.load(results)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            raise BrokenExecutor from None
        except BaseException:
            self.close()
            raise

    def kill(self) -> None:
        """From another thread; the call that is waiting then fails."""
        self._process.kill()


def _bury(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()


class WorkerPool(ThreadPoolExecutor):
    """Each thread passes its tasks to a worker of its own, which first runs `preparation`."""

    def __init__(self, size: int, preparation: tuple[Any, ...]) -> None:
        super().__init__(size, "horngram-worker")
        self._preparation = preparation
        self._workers: dict[int, Worker] = {}
        self._guard = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Any:
        return super().submit(self._in_worker, function, arguments)

    def close(self) -> None:
        with self._guard:
            self._closed = True
        for worker in self._workers.values():
            worker.kill()
        self.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()

    def _in_worker(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        thread = threading.get_ident()
        with self._guard:
            if self._closed:
                raise BrokenExecutor
            is_new = thread not in self._workers or not self._workers[thread].close.alive
            if is_new:
                self._workers[thread] = Worker()
        if is_new:
            self._workers[thread].call(*self._preparation)
        return self._workers[thread].call(function, *arguments)


def serve() -> None:
    """A worker's life: tasks come on standard input until the parent is gone."""
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.set_int_max_str_digits(0)
    threading.Thread(target=_die_with, args=(os.getppid(),), daemon=True).start()
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            pickle.dump(function(*arguments), results, pickle.HIGHEST_PROTOCOL)
            results.flush()
    os._exit(0)


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
