"""A limit on work that is counted, so that what is found does not depend on the machine's load.

    within(1_000_000, work)  # raises EffortError once `work` has taken a million steps

A step is one inference of Prolog's. Loops in Python `spend` about as many as take as long.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from horngram.core.errors import LimitError

Result = TypeVar("Result")
_left: ContextVar[int | None] = ContextVar("steps left", default=None)


class EffortError(LimitError):
    def __init__(self, message: str = "gave up: it takes too many steps") -> None:
        super().__init__(message)


def within(steps: int, work: Callable[[], Result]) -> Result:
    token = _left.set(steps)
    try:
        return work()
    finally:
        _left.reset(token)


def steps_left() -> int | None:
    """None if they are not counted."""
    return _left.get()


def spend(steps: int) -> None:
    if (left := _left.get()) is not None:
        _left.set(left - steps)
        if left <= steps:
            raise EffortError
