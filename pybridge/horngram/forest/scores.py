"""The user's own scores, which are added to a parse's logprob for each of its marks."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from horngram.core.errors import UsageError
from horngram.core.marks import Kind


class Scores(ABC):
    kind: Kind = "constituents"

    @abstractmethod
    def of(self, mark: Any) -> float:
        """Finite, or minus infinity."""


class FunctionScores(Scores):
    """The function is asked about each mark once."""

    def __init__(self, function: Callable[..., Any], kind: Kind) -> None:
        self._function, self.kind = function, kind
        self._known: dict[Any, float] = {}

    def of(self, mark: Any) -> float:
        if mark not in self._known:
            try:
                given = self._function(*mark)
            except MemoryError:
                raise
            except Exception as error:
                raise UsageError(f"the score of {mark} raised {error!r}") from error
            try:
                score = math.nan if isinstance(given, str | bytes) else float(given)
            except (TypeError, ValueError, OverflowError):
                score = math.nan
            if not score < math.inf:
                raise bad_score(mark, given)
            self._known[mark] = score
        return self._known[mark]


def bad_score(mark: object, given: object) -> UsageError:
    return UsageError(f"a score is a finite number or -inf, but that of {mark} is {given!r}")
