"""All the parses of one sentence."""

import math
import sys
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Literal

from horngram.core.errors import HorngramError, TimeLimitError, UsageError
from horngram.core.parse import Parse
from horngram.formalisms.base import Analysis


class Forest:
    """True if the sentence is accepted. Iterating gives its parses lazily, best first.

    A forest from `Grammar.parse_many` may stand for a sentence on which the search failed. Its
    `status` and `message` then say so, and asking anything else raises that error.
    """

    def __init__(self, words: Iterable[str], outcome: Analysis | HorngramError) -> None:
        self.words = tuple(words)
        self._outcome = outcome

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
        return None if self else self._outcome.why_rejected()

    @property
    def count(self) -> int | float | None:
        """The exact number of parses, or `math.inf`; None for a commutative grammar's witness."""
        return self._analysis.count()

    def best(self, k: int = 1) -> list[Parse]:
        """The `k` most probable parses; without weights, the `k` smallest."""
        if not isinstance(k, int) or k < 0:
            raise UsageError(f"the number of parses must be 0 or more, not {k!r}")
        return list(islice(self, min(k, sys.maxsize)))

    def __bool__(self) -> bool:
        return self._analysis.accepted

    def __iter__(self) -> Iterator[Parse]:
        return iter(self._analysis.parses())

    def __repr__(self) -> str:
        if self.status != "accepted" or self.count is None:
            return f"<Forest of {self.sentence!r}: {self.status}>"
        count = self.count
        huge = count != math.inf and int(count).bit_length() > 1000
        size = f"about 10^{math.log10(count):.0f}" if huge else count
        return f"<Forest of {self.sentence!r}: {size} {'parse' if count == 1 else 'parses'}>"

    def _repr_html_(self) -> str:
        """For Jupyter: the first parses."""
        from horngram.render.pictures import DOCUMENTS, result_scenes
        from horngram.render.results import Result

        count, parses = (self.count, self.best(3)) if self.status == "accepted" else (None, [])
        result = Result(self.sentence, self.status, count, 0, parses, self.message)
        return DOCUMENTS["svg"](result_scenes(result, "tree"))

    @property
    def _analysis(self) -> Analysis:
        if isinstance(self._outcome, HorngramError):
            raise self._outcome
        return self._outcome
