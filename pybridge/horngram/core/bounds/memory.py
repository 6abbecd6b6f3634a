"""HORNGRAM_MEMORY: how large a process may become, and how large it is."""

import mmap
import os
import sys
from functools import cache
from pathlib import Path

from horngram.core.errors import EngineError, LimitError

_MEGABYTE = 2**20
_DEFAULT_MEGABYTES = 2048
_LEAST_ROOM = 64 * _MEGABYTE
"""Starting Prolog and importing libraries take about this, whatever the limit."""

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
