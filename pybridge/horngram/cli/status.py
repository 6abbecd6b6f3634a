"""Exit statuses, as in grep, and the output that goes with one."""

import sys
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from horngram import HorngramError, LimitError, TimeLimitError


class Status(IntEnum):
    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3


class Output(NamedTuple):
    """All that is shown of one input. A worker leaves the printing to its parent."""

    status: Status
    text: str
    notice: str
    figures: Sequence[Any] = ()

    def printed(self) -> Status:
        print(self.text, end="", flush=True)
        print(self.notice, end="", file=sys.stderr)
        return self.status


def status_of(error: HorngramError) -> Status:
    return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT


def failure_name(error: HorngramError) -> str:
    """The `status` of its sentence in the output."""
    return "timeout" if isinstance(error, TimeLimitError) else "error"


def worst(statuses: Iterable[Status]) -> Status:
    """A bad grammar matters more than a limit, and a limit more than a rejection."""
    order = (Status.OK, Status.REJECTED, Status.LIMIT, Status.BAD_INPUT)
    return max(statuses, key=order.index, default=Status.OK)
