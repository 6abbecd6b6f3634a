"""What a forest is asked beyond its parses, for any formalism."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from operator import attrgetter, itemgetter
from random import Random
from typing import Any

from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.marks import Kind
from horngram.core.numbers import plain_number
from horngram.core.parse import Parse
from horngram.forest.semiring import Operation, folded
from horngram.forest.sums import Sums, label_occurrences, occurrences
from horngram.forest.unfolding import filtered
from horngram.parsing.base import Analysis, Marginal, Packing, Rejected, RuleOf
from horngram.parsing.listing import listed, packing_of

DIVERGES = "the sum of the parses' weights diverges, so they have no probabilities"
_PLACE: dict[Kind, Callable[[Any], Any]] = {
    "constituents": itemgetter(1, 0),
    "arcs": itemgetter(1, 0, 2),
}
_WITH_FEATURES = re.compile(r"(.+?)\[(?:[+-]|.*=).*\]")


class Questions:
    """Keeps what several questions need."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._packings: dict[Kind | None, Packing] = {}
        self._sums: dict[int, Sums] = {}

    def _packing(self, kind: Kind | None = None) -> Packing:
        if kind not in self._packings:
            self._packings[kind] = packing_of(self._analysis, kind)
        return self._packings[kind]

    def _sums_of(self, packing: Packing) -> Sums:
        graph = packing.graph
        if id(graph) not in self._sums:
            self._sums[id(graph)] = Sums(graph, packing.costs or [0.0] * graph.labels)
        return self._sums[id(graph)]

    def logprob(self) -> float | None:
        if (known := self._analysis.known_logprob()) is not None:
            return known
        packing = self._packing()
        return None if packing.costs is None else self._sums_of(packing).total

    def entropy(self) -> float:
        packing = self._packing()
        if packing.costs is None:
            return math.log2(packing.graph.count)
        return self.distribution().entropy

    def sample(self, k: int, seed: int | None) -> list[Parse]:
        sums, over, dice = self.distribution(), self._packing().over, Random(seed)
        return [next(iter(over(sums.sample(dice)).parses())) for _ in range(k)]

    def distribution(self) -> Sums:
        packing = self._packing()
        sums = self._sums_of(packing)
        if sums.total == -math.inf:
            raise UsageError("every parse has the weight 0, so they have no probabilities")
        if sums.total == math.inf:
            raise UsageError(
                DIVERGES
                if packing.costs
                else "infinitely many parses cannot be equally likely; the grammar needs weights"
            )
        return sums

    def marginals(self, kind: Kind) -> Iterable[Marginal]:
        """Each mark with its count and its probability, in the order of their places."""
        if (known := self._analysis.known_marginals(kind)) is not None:
            return known
        packing = self._packing(kind)
        nodes = ((mark, node) for node, marks in packing.marks.items() for mark in marks)
        found = self._gathered(packing, nodes, occurrences(packing.graph), attrgetter("visits"))
        return map(found.__getitem__, sorted(found, key=_PLACE[kind]))

    def uses(self, rule_of: RuleOf) -> Iterable[Marginal]:
        """As `marginals`, for the numbers of the rules."""
        if (known := self._analysis.known_uses(rule_of)) is not None:
            return known
        packing = self._with_rules()
        counts, steps = label_occurrences(packing.graph), packing.steps

        def rule(label: int) -> int | None:
            if steps is None:
                return packing.rules[label] if packing.rules else None
            clause = steps.steps[label].clause
            return None if clause is None else rule_of(steps.rcg, clause)

        labels = ((number, n) for n in counts if (number := rule(n)) is not None)
        return sorted(self._gathered(packing, labels, counts, Sums.label_uses).values())

    def _with_rules(self) -> Packing:
        for kind in (None, "constituents"):
            with suppress(UsageError):
                if (packing := self._analysis.packing(kind)) and (packing.steps or packing.rules):
                    return packing
        if self._analysis.count() is None:
            listed(self._analysis)  # It says what to ask instead.
        raise UsageError(
            "these parses are not one derivation each, so they do not tell their rules"
        )

    def _gathered(
        self,
        packing: Packing,
        members: Iterable[tuple[Any, int]],
        counts: Sequence[int | float] | Mapping[int, int | float],
        expected: Callable[[Sums], Sequence[float] | Mapping[int, float]],
    ) -> dict[Any, Marginal]:
        """Adds up the numbers of the nodes or labels that come with each key."""
        sums = self._sums_of(packing) if packing.costs else None
        shares = expected(sums) if sums and math.isfinite(sums.total) else None
        found: dict[Any, Marginal] = {}
        for key, member in members:
            count, share = counts[member], None if shares is None else shares[member]
            if earlier := found.get(key):
                count = math.inf if math.inf in (count, earlier[1]) else count + earlier[1]
                share = None if share is None else share + (earlier[2] or 0)
            found[key] = key, count, share
        if sums is None and (parses := packing.graph.count) != math.inf:
            return {key: (key, count, count / parses) for key, count, _ in found.values()}
        return found

    def fold(self, value: Callable[..., Any], plus: Operation[Any], times: Operation[Any]) -> Any:
        packing = self._packing("constituents")
        return folded(packing.graph, packing.marks, lambda mark: value(*mark), plus, times)

    def narrowed(self, label: str, ranges: tuple[Range, ...], wanted: bool) -> Analysis:
        packing, mark = self._packing("constituents"), (label, ranges)
        nodes = {node for node, marks in packing.marks.items() if mark in marks}
        if not nodes and (found := _WITH_FEATURES.fullmatch(str(label))):
            labels = {mark[0] for marks in packing.marks.values() for mark in marks}  # type: ignore[index]
            if label not in labels:
                raise UsageError(f"a constituent is named without features, as {found[1]}")
        if not nodes and not wanted:
            return self._analysis
        if nodes and (graph := filtered(packing.graph, nodes, wanted)):
            return packing.over(graph)
        place = ", ".join(f"{start}-{end}" for start, end in ranges)
        return Rejected(f"{'no' if wanted else 'every'} parse has {label} at {place}")


def runs(ranges: Iterable[Any]) -> tuple[Range, ...]:
    pairs = [
        tuple(map(plain_number, pair if isinstance(pair, Iterable) else [pair])) for pair in ranges
    ]
    for pair in pairs or [()]:
        if [type(n) for n in pair] != [int, int] or not 0 <= pair[0] < pair[1]:
            raise UsageError(f"a range is a pair (start, end) with 0 <= start < end, not {pair!r}")
    return tuple(coalesced(pairs))
