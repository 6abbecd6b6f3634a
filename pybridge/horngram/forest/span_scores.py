"""Scores of unbroken constituents, as one table."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from horngram.core.errors import UsageError
from horngram.forest.scores import Scores, bad_score


class SpanScores(Scores):
    """`table` has a row for each span, the short ones first, and a column for each label.

    Its last column is zero, and serves for every other label.
    """

    def __init__(self, length: int, labels: Iterable[str]) -> None:
        self._columns = {label: column for column, label in enumerate(labels)}
        self.first_rows = [0, *accumulate(range(length, 0, -1), initial=0)]
        """By width. A span's row is that plus its start."""
        self.table = np.zeros((self.first_rows[-1], len(self._columns) + 1))

    @classmethod
    def of_arrays(cls, length: int, arrays: Mapping[Any, Any]) -> Self:
        """Only the places with start < end are looked at."""
        scores, size = cls(length, arrays), length + 1
        widths = np.arange(1, size).repeat(np.arange(length, 0, -1))
        starts = np.arange(len(widths)) - np.array(scores.first_rows)[widths]
        places = starts * (size + 1) + widths
        for column, (label, given) in enumerate(arrays.items()):
            scores.table[:, column] = _checked(label, given, size).take(places)
        for row, column in np.argwhere(~(scores.table < np.inf))[:1].tolist():
            place = (int(starts[row]), int(starts[row] + widths[row]))
            raise bad_score((list(arrays)[column], (place,)), float(scores.table[row, column]))
        return scores

    @classmethod
    def tabulated(cls, length: int, marks: Iterable[Any], given: Scores) -> Self:
        marks = list(marks)
        scores = cls(length, dict.fromkeys(label for label, _ in marks))
        rows = [scores.first_rows[end - start] + start for _, ((start, end),) in marks]
        columns = scores.columns(label for label, _ in marks)
        scores.table[rows, columns] = list(map(given.of, marks))
        return scores

    def columns(self, labels: Iterable[str | None]) -> list[int]:
        return [self._columns.get(label, -1) if label else -1 for label in labels]

    def of(self, mark: Any) -> float:
        label, ((start, end), *others) = mark
        if others or label not in self._columns:
            return 0.0
        return self.table.item(self.first_rows[end - start] + start, self._columns[label])


def _checked(label: object, given: Any, size: int) -> NDArray[Any]:
    if not isinstance(label, str):
        raise UsageError(f"the keys of scores are labels, not {label!r}")
    try:
        array = np.asarray(given)
    except (TypeError, ValueError, RuntimeError) as error:
        raise UsageError(f"the scores of {label} are no array of numbers: {error}") from error
    if array.dtype.kind not in "biuf":
        raise UsageError(f"the scores of {label} are no array of real numbers")
    if array.shape != (size, size):
        raise UsageError(
            f"the scores of {label} have the shape {array.shape}, but a[start, end] needs"
            f" {(size, size)}, one more than the words"
        )
    return array
