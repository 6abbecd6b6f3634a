"""A portfolio: several complete searches for one answer, where none is always the quickest."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError, TimeLimitError

Answer = TypeVar("Answer")
FIRST_SLICE_SECONDS = 1.5
_GROWTH = 4


def first_to_finish(searches: Sequence[Callable[[], Answer]]) -> Answer:
    """Each search restarts in ever longer time slices, which costs a few times the best one."""
    remaining, seconds = list(searches), FIRST_SLICE_SECONDS
    while len(remaining) > 1:
        for search in list(remaining):
            try:
                return Budget(seconds).run(search)
            except TimeLimitError:
                continue
            except LimitError:
                remaining.remove(search)
                break
        else:
            seconds *= _GROWTH
    return remaining[0]()
