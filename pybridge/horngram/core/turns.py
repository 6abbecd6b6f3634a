"""Several complete searches for one answer, where none is always the quickest."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from horngram.core.deadline import Deadline
from horngram.core.errors import LimitError, TimeLimitError

Answer = TypeVar("Answer")
FIRST_TURN_SECONDS = 1.5
_GROWTH = 4


def in_turns(searches: Sequence[Callable[[Deadline], Answer]], deadline: Deadline) -> Answer:
    """Each turn starts afresh and is longer, so the whole takes a few times as long as the best."""
    remaining, seconds = list(searches), FIRST_TURN_SECONDS
    while len(remaining) > 1:
        for search in list(remaining):
            try:
                return search(deadline.within(seconds))
            except TimeLimitError:
                deadline.check()
            except LimitError:
                remaining.remove(search)
                break
        else:
            seconds *= _GROWTH
    return remaining[0](deadline)
