"""Exit statuses, as in grep."""

from collections.abc import Iterable
from enum import IntEnum

from horngram.core.errors import HorngramError, LimitError


class Status(IntEnum):
    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3


def status_of(error: HorngramError) -> Status:
    return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT


def worst(statuses: Iterable[Status]) -> Status:
    """A bad grammar matters more than a limit, and a limit more than a rejection."""
    order = (Status.OK, Status.REJECTED, Status.LIMIT, Status.BAD_INPUT)
    return max(statuses, key=order.index, default=Status.OK)
