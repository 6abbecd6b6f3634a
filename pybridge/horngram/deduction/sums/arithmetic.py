"""The two kinds of number that a chart of floats holds: weights and counts."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from horngram.deduction.sums import InexactError

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
# A product has two cells, a split and a weight. With these it cannot underflow.
LEAST_CELL, LEAST_SPLIT, LEAST_WEIGHT = 1e-70, 1e-50, 1e-30
_NEARLY_ONE = 1 - 1e-6


@contextmanager
def strictly(underflow: Literal["raise", "ignore"]) -> Iterator[None]:
    try:
        with np.errstate(all="raise", divide="ignore", under=underflow):
            yield
    except FloatingPointError:
        raise InexactError from None


class Arithmetic(ABC):
    @abstractmethod
    def star(self, loops: Floats) -> Floats:
        """The sum of each one's powers."""

    @abstractmethod
    def scale(self, cells: Floats) -> Floats:
        """Brings each row into range, and gives what it was divided by."""

    def round(self, values: Floats, least: float, is_positive: Flags | None = None) -> bool:
        """Whether any was too small. `is_positive` tells those that have already underflowed."""
        return False

    def capped(self, values: Floats) -> Floats:
        return values


class Weighing(Arithmetic):
    """What is too small is rounded up, or down to 0. The true sums lie between the two results."""

    def __init__(self, rounds_up: bool) -> None:
        self._rounds_up = rounds_up

    def star(self, loops: Floats) -> Floats:
        if not loops.max() < _NEARLY_ONE:
            raise InexactError
        return 1 / (1 - loops)

    def scale(self, cells: Floats) -> Floats:
        most: Floats = cells.max(axis=1)
        cells /= np.where(most > 0, most, 1)[:, None]
        return most

    def round(self, values: Floats, least: float, is_positive: Flags | None = None) -> bool:
        is_small = (values < least) & (values > 0 if is_positive is None else is_positive)
        if found := bool(is_small.any()):
            values[is_small] = least * self._rounds_up
        return found


class Counting(Arithmetic):
    """A count is exact, or `_MANY` if it is too large for that, or `_ENDLESS`.

    The two are so far apart that sums of a few products never take one for the other.
    """

    _MANY, _BETWEEN, _ENDLESS = 2.0**53, 2.0**250, 2.0**300

    def star(self, loops: Floats) -> Floats:
        return np.where(loops > 0, self._ENDLESS, 1.0)

    def scale(self, cells: Floats) -> Floats:
        cells[:] = self.capped(cells)
        return np.ones(len(cells))

    def capped(self, values: Floats) -> Floats:
        return np.where(values > self._BETWEEN, self._ENDLESS, np.minimum(values, self._MANY))

    def exact(self, counts: Floats) -> list[int | float]:
        is_finite = counts < self._BETWEEN
        if (counts[is_finite] >= self._MANY).any():
            raise InexactError
        found = np.full(len(counts), np.inf, object)
        found[is_finite] = counts[is_finite].astype(np.int64)
        return list(found.tolist())


FROM_BELOW, FROM_ABOVE, COUNTING = Weighing(False), Weighing(True), Counting()
