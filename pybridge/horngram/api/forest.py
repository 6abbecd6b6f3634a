"""All the parses of one sentence."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import islice
from typing import Literal, TypeVar

from horngram.core.bounds.budget import Budget
from horngram.core.errors import HorngramError, LimitError, TimeLimitError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.formalisms.base import Analysis

Answer = TypeVar("Answer")


class Forest:
    """True if the sentence is accepted. Iterating gives its parses lazily, best first.

    What the search left of its timeout bounds each later question, such as `count` or a pass
    over the parses.

    A forest from `Grammar.parse_many` may stand for a sentence on which the search failed. Its
    `status` and `message` then say so, and asking anything else raises that error.
    """

    def __init__(
        self, words: Iterable[str], outcome: Analysis | HorngramError, budget: Budget | None = None
    ) -> None:
        self.words = tuple(words)
        self._outcome = outcome
        self._budget = budget or Budget()

    @property
    def sentence(self) -> str:
        return " ".join(self.words)

    @property
    def status(self) -> Literal["accepted", "rejected", "timeout", "error"]:
        if isinstance(self._outcome, HorngramError):
            return "timeout" if isinstance(self._outcome, TimeLimitError) else "error"
        return "accepted" if self else "rejected"

    @cached_property
    def message(self) -> str | None:
        """Why the sentence was not accepted."""
        if isinstance(self._outcome, HorngramError):
            return str(self._outcome)
        try:
            return None if self else self._once(self._outcome.why_rejected)
        except LimitError:
            return "no parse"

    @cached_property
    def count(self) -> int | float | None:
        """The exact number of parses, or `math.inf`; None for a commutative grammar's witness."""
        return self._once(self._analysis.count)

    def best(self, k: int = 1) -> list[Parse]:
        """The `k` most probable parses; without weights, the `k` smallest."""
        if not isinstance(k, int) or k < 0:
            raise UsageError(f"the number of parses must be 0 or more, not {k!r}")
        parses = self._analysis.parses
        return copy(self._budget).run(lambda: list(islice(parses(), min(k, sys.maxsize))))

    def __bool__(self) -> bool:
        return self._analysis.accepted

    def __iter__(self) -> Iterator[Parse]:
        return copy(self._budget).each(self._analysis.parses)

    def __repr__(self) -> str:
        try:
            count = self.count if self.status == "accepted" else None
        except LimitError:
            count = None
        if count is None:
            return f"<Forest of {self.sentence!r}: {self.status}>"
        huge = count != math.inf and int(count).bit_length() > 1000
        size = f"about 10^{math.log10(count):.0f}" if huge else count
        return f"<Forest of {self.sentence!r}: {size} {'parse' if count == 1 else 'parses'}>"

    def _repr_html_(self) -> str:
        """For Jupyter: the first parses."""
        from horngram.render.pictures import DOCUMENTS, result_scenes
        from horngram.render.results import Result

        def drawn() -> str:
            count, parses = (self.count, self.best(3)) if self.status == "accepted" else (None, [])
            result = Result(self.sentence, self.status, count, 0, parses, message)
            return DOCUMENTS["svg"](result_scenes(result, "tree"))

        message = self.message
        return copy(self._budget).run(drawn)

    def _once(self, work: Callable[[], Answer]) -> Answer:
        """Work whose result is kept is charged for good; work that fails is not."""
        budget = copy(self._budget)
        answer = budget.run(work)
        self._budget = budget
        return answer

    @property
    def _analysis(self) -> Analysis:
        if isinstance(self._outcome, HorngramError):
            raise self._outcome
        return self._outcome
