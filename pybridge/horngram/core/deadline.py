"""Time limits."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from horngram.core.errors import TimeLimitError, UsageError

Item = TypeVar("Item")


class Deadline:
    """The time allowed for one piece of work, in however many steps it is done."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
            raise UsageError(f"the timeout must be a positive number of seconds, not {seconds!r}")
        self.seconds = seconds
        self._end = None if seconds is None else time.monotonic() + seconds

    def remaining(self) -> float:
        return float("inf") if self._end is None else max(self._end - time.monotonic(), 0)

    def within(self, seconds: float) -> "Deadline":
        """For a step that gets only part of the time."""
        return Deadline(seconds) if seconds < self.remaining() else self

    def watched(self, items: Iterable[Item]) -> Iterator[Item]:
        for number, item in enumerate(items):
            if not number % 1024:
                self.check()
            yield item

    def postpone(self, seconds: float) -> None:
        if self._end is not None:
            self._end += seconds

    def check(self) -> None:
        if not self.remaining():
            raise TimeLimitError(f"gave up after {self.seconds:g} seconds")


NO_DEADLINE = Deadline()
