"""HORNGRAM_MEMORY: how large a process may become, how large it is, and a call's share of that."""

import ctypes
import gc
import math
import mmap
import os
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from horngram.core.errors import EngineError, LimitError

_MEGABYTE = 2**20
_DEFAULT_MEGABYTES = 2048
_LEAST_ROOM = 64 * _MEGABYTE
"""Starting Prolog and importing libraries take about this, whatever the limit."""
_TASKS, _PROCESS = "/proc/self/task", ".."
_FAULTS, _KERNEL_TICKS, _THREADS = 7, 12, 17  # Fields of a task's stat file, after its name.

_is_own_process = False


@cache
def limit() -> int:
    """In bytes. It is read once, since Prolog's own limits are set from it as Prolog starts."""
    setting = os.environ.get("HORNGRAM_MEMORY", str(_DEFAULT_MEGABYTES))
    if not setting.isdecimal() or not 8 <= int(setting) <= 2**24:
        raise EngineError(f"HORNGRAM_MEMORY is {setting!r}, but must be megabytes, 8 or more")
    return int(setting) * _MEGABYTE


def own_the_process() -> None:
    """In a command or a worker there is no caller, so all of the memory counts."""
    global _is_own_process
    _is_own_process = True
    # A grammar is millions of small objects, and looking for cycles in them doubles the time.
    gc.set_threshold(1_000_000)


def ceiling(bytes_before: float = 0) -> float:
    """The size that a process may reach in a call. A large caller leaves 3/4 of the limit."""
    before = min(bytes_before, _LEAST_ROOM) if _is_own_process else bytes_before
    return max(limit(), before + max(limit() * 3 / 4, _LEAST_ROOM))


def prolog_bytes() -> int:
    """For Prolog's stacks, which are there twice while they grow, and for its tables."""
    return limit() * 48 // 100


def exhausted(who: str, what: str) -> LimitError:
    return LimitError(
        f"gave up: {who} ran out of {what}; "
        f"HORNGRAM_MEMORY sets the limit, now {limit() // _MEGABYTE} MB"
    )


def resident_bytes(process: int | None = None) -> int:
    """Of this process or another; 0 where that cannot be told."""
    if sys.platform == "linux":  # psutil takes longer to import than most parses take.
        try:
            pages = Path(f"/proc/{process or 'self'}/statm").read_bytes().split()[1]
        except (OSError, MemoryError):
            return 0
        return int(pages) * mmap.PAGESIZE
    import psutil

    try:
        return int(psutil.Process(process).memory_info().rss)
    except psutil.Error:
        return 0


class Charge:
    """A call's part of the process's growth: all of it, unless the program has other threads.

    Then it is a page for each page fault outside those. A huge page is one fault but takes long to
    clear, so growth that the faults do not explain is shared by the time spent in the kernel.
    """

    def __init__(self, caller: int) -> None:
        self._caller, self._had_others = caller, False
        self._least = self._size = math.inf
        self._charged = self._unexplained = 0.0
        self._stats: dict[str, list[bytes]] = {}

    def is_too_large(self, size: int) -> bool:
        growth, self._size, self._least = size - self._size, size, min(self._least, size)
        old, self._stats = self._stats, self._read_stats()
        if _PROCESS in old and _PROCESS in self._stats:
            faults, ticks = (
                {t: int(new[at]) - int(old[t][at]) for t, new in self._stats.items() if t in old}
                for at in (_FAULTS, _KERNEL_TICKS)
            )
            self._unexplained += growth - faults.pop(_PROCESS) * mmap.PAGESIZE
            growth = sum(faults.values()) * mmap.PAGESIZE
            if all_ticks := ticks.pop(_PROCESS):
                growth += max(self._unexplained, 0) * min(sum(ticks.values()) / all_ticks, 1)
                self._unexplained = 0
        self._charged = min(max(self._charged + growth, 0), size - self._least)
        return self._least + self._charged > ceiling(self._least)

    def _read_stats(self) -> dict[str, list[bytes]]:
        """Of the process, and of each of its threads that may be working for the call."""
        threads = (t for t in threading.enumerate() if not t.name.startswith("horngram-"))
        others = {str(t.native_id) for t in threads if t.ident != self._caller}
        has_others, self._had_others = self._had_others or others, bool(others)
        if sys.platform != "linux" or _is_own_process or not has_others:
            return {}
        stats = {t: stat for t in {_PROCESS, *self._stats} - others if (stat := _stat(t))}
        if _PROCESS in stats and len(stats) - 1 + len(others) != int(stats[_PROCESS][_THREADS]):
            with suppress(OSError):
                tasks = {path.name for path in Path(_TASKS).iterdir()} - others
                stats |= {task: stat for task in tasks if (stat := _stat(task))}
        return stats


def _stat(task: str) -> list[bytes]:
    """Read without giving up the GIL, since waiting for it again would make timeouts late."""
    libc, text = ctypes.PyDLL(None), ctypes.create_string_buffer(1024)
    file = libc.open(f"{_TASKS}/{task}/stat".encode(), os.O_RDONLY)
    libc.read(file, text, len(text) - 1)
    libc.close(file)
    return text.value.rpartition(b")")[2].split()
