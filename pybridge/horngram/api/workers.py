"""A pool of worker processes in which a death fails only the task that caused it.

The standard pools give up all their tasks when one worker dies, and import the caller's main
module again, which breaks a script that has no `__main__` guard.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from typing import Any

_START = "import sys; sys.path[:] = sys.argv[1:]; from horngram.api.workers import serve; serve()"


class WorkerPool(ThreadPoolExecutor):
    """Each thread passes its tasks to a process of its own, which first runs `preparation`."""

    def __init__(self, size: int, preparation: tuple[Callable[..., Any], tuple[Any, ...]]) -> None:
        super().__init__(size, "horngram-worker")
        self._preparation = preparation
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._guard = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Any:
        return super().submit(self._in_worker, function, arguments)

    def close(self) -> None:
        with self._guard:
            self._closed = True
            processes = list(self._processes.values())
        for process in processes:
            process.kill()
        self.shutdown(cancel_futures=True)
        for process in processes:
            _bury(process)

    def _in_worker(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        thread = threading.get_ident()
        with self._guard:
            if self._closed:
                raise BrokenExecutor
            is_new = thread not in self._processes
            if is_new:
                command = [sys.executable, "-c", _START, *sys.path]
                pipe = subprocess.PIPE
                # Its own session keeps the terminal's Ctrl-C away: the parent ends its workers.
                process = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
                self._processes[thread] = process
            process = self._processes[thread]
        try:
            if is_new:
                _exchange(process, self._preparation)
            return _exchange(process, (function, arguments))
        except (EOFError, OSError, pickle.UnpicklingError):
            with self._guard:
                del self._processes[thread]
            _bury(process)
            raise BrokenExecutor from None


def _exchange(process: subprocess.Popen[bytes], task: object) -> Any:
    assert process.stdin is not None
    assert process.stdout is not None
    pickle.dump(task, process.stdin, pickle.HIGHEST_PROTOCOL)
    process.stdin.flush()
    return pickle.load(process.stdout)


def _bury(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()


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
