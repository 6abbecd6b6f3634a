"""Parses whose edges are deduced only for a question that arrays cannot answer."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from typing import Any

from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.deduction.sums import InexactError
from horngram.deduction.sums.sentence import DenseSentence
from horngram.forest.scores import Scores
from horngram.parsing.base import Analysis, Marginal, Packing, Rejected, RuleOf
from horngram.parsing.scored import ALL_REMOVED, scored


def deferred(
    sentence: DenseSentence, deduce: Callable[[], Analysis], scores: Scores | None
) -> Analysis:
    with suppress(InexactError):
        summed = sentence.scored(scores) if scores else sentence
        if (total := summed.total()) > -math.inf:
            return Deferred(summed, total, deduce)
        if not summed.count():  # A parse may have the weight 0.
            return Rejected(ALL_REMOVED if scores and sentence.total() > -math.inf else None)
    return scored(deduce(), scores)


@dataclass(frozen=True)
class Deferred(Analysis):
    sentence: DenseSentence
    total: float
    deduce: Callable[[], Analysis]

    @cached_property
    def deduced(self) -> Analysis:
        return scored(self.deduce(), self.sentence.scores)

    def __reduce__(self) -> tuple[Any, ...]:
        """The engine stays behind."""
        return copy, (self.deduced,)

    def count(self) -> int | float | None:
        with suppress(InexactError):
            return self.sentence.count()
        return self.deduced.count()

    def parses(self) -> Iterable[Parse]:
        return self.deduced.parses()

    def packing(self, kind: Kind | None) -> Packing | None:
        return self.deduced.packing(kind)

    def known_logprob(self) -> float:
        return self.total

    def known_marginals(self, kind: Kind) -> Iterable[Marginal] | None:
        with suppress(InexactError):
            return self.sentence.constituents()
        return None

    def known_uses(self, rule_of: RuleOf) -> Iterable[Marginal] | None:
        def key(clause: int) -> int | None:
            return rule_of(self.sentence.grammar.tables.rcg, clause)

        with suppress(InexactError):
            counts, (_, uses) = self.sentence.clause_counts(key), self.sentence.expected(key)
            return [(rule, count, uses.get(rule, 0.0)) for rule, count in counts.items()]
        return None
