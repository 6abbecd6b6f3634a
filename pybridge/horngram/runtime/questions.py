"""What a forest is asked beyond its parses, for any formalism."""

import math
from collections.abc import Iterable, Iterator
from random import Random
from typing import Any

from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.tables import grouped
from horngram.forest.sums import Sums, occurrences
from horngram.forest.unfolding import filtered
from horngram.parsing.base import Analysis, Packing, Rejected
from horngram.parsing.listing import packing_of

DIVERGES = "the sum of the parses' weights diverges, so they have no probabilities"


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
            labels = 0 if packing.costs else max(max(row[::3]) for row in graph.edges[1:]) + 1
            self._sums[id(graph)] = Sums(graph, packing.costs or [0.0] * labels)
        return self._sums[id(graph)]

    def logprob(self) -> float | None:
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

    def marginals(self, kind: Kind) -> Iterator[tuple[Any, int | float, float | None]]:
        """Each mark with its count and its probability."""
        packing = self._packing(kind)
        nodes = grouped((mark, node) for node, marks in packing.marks.items() for mark in marks)
        counts = occurrences(packing.graph)
        sums = self._sums_of(packing) if packing.costs else None
        for mark, bearers in nodes.items():
            often = [counts[node] for node in bearers]
            count = math.inf if math.inf in often else sum(often)
            if sums is None:
                yield mark, count, None if counts[-1] == math.inf else count / counts[-1]
            elif math.isfinite(sums.total):
                yield mark, count, sum([sums.visits[node] for node in bearers])
            else:
                yield mark, count, None

    def narrowed(self, label: str, ranges: tuple[Range, ...], wanted: bool) -> Analysis:
        packing, mark = self._packing("constituents"), (label, ranges)
        nodes = {node for node, marks in packing.marks.items() if mark in marks}
        if not nodes and not wanted:
            return self._analysis
        if nodes and (graph := filtered(packing.graph, nodes, wanted)):
            return packing.over(graph)
        place = ", ".join(f"{start}-{end}" for start, end in ranges)
        return Rejected(f"{'no' if wanted else 'every'} parse has {label} at {place}")


def runs(ranges: Iterable[Any]) -> tuple[Range, ...]:
    pairs = [tuple(pair) if isinstance(pair, tuple | list) else (pair,) for pair in ranges]
    for pair in pairs or [()]:
        if [type(n) for n in pair] != [int, int] or not 0 <= pair[0] < pair[1]:
            raise UsageError(f"a range is a pair (start, end) with 0 <= start < end, not {pair!r}")
    return tuple(coalesced(pairs))
