"""Exit statuses, as in grep."""

from collections.abc import Iterable
from enum import IntEnum

from horngram import HorngramError, LimitError, TimeLimitError


class Status(IntEnum):
    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3


def status_of(error: HorngramError) -> Status:
    return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT


def failure_name(error: HorngramError) -> str:
    """The `status` of its sentence in the output."""
    return "timeout" if isinstance(error, TimeLimitError) else "error"


def worst(statuses: Iterable[Status]) -> Status:
    """A bad grammar matters more than a limit, and a limit more than a rejection."""
    order = (Status.OK, Status.REJECTED, Status.LIMIT, Status.BAD_INPUT)
    return max(statuses, key=order.index, default=Status.OK)
