"""The parses of any analysis, under the user's scores.

Each marked node gets labels of its own, whose costs include its score. So whatever is made of the
forest later, its labels still tell the marks and the scores.
"""

import math
from array import array
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.forest.derivation import PackedForest, Steps
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.ranking import Ranking, singles
from horngram.forest.scores import Scores
from horngram.forest.unfolding import filtered
from horngram.parsing.base import Analysis, Packing, Rejected
from horngram.parsing.listing import packing_of

ALL_REMOVED = "every parse has a score of -inf"


class _Labels:
    """The unscored analysis, and what the labels of its scored forests mean."""

    def __init__(self, analysis: Analysis, kind: Kind) -> None:
        self._analysis, self.kind = analysis, kind
        known = self.packing.costs or [0.0] * self.packing.graph.labels
        self.costs, self.originals = list(known), list(range(len(known)))
        self.scores = [0.0] * len(known)
        self.marks: list[Sequence[Hashable]] = [()] * len(known)

    @cached_property
    def packing(self) -> Packing:
        return packing_of(self._analysis, self.kind)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "packing"}

    def added(self, row: Sequence[int], marks: Sequence[Hashable], score: float) -> Sequence[int]:
        """The row with new labels."""
        new = {label: n for n, label in enumerate(dict.fromkeys(row[::3]), len(self.costs))}
        self.originals += new
        self.costs += [self.costs[label] - score for label in new]
        self.scores += [score] * len(new)
        self.marks += [marks] * len(new)
        return _relabelled(row, list(map(new.__getitem__, row[::3])))


def scored(analysis: Analysis, scores: Scores | None) -> Analysis:
    if scores is None or isinstance(analysis, Rejected):
        return analysis
    labels = _Labels(analysis.whole(), scores.kind)
    rows, removed = list(labels.packing.graph.edges), set()
    for node, marks in labels.packing.marks.items():
        if (score := sum(map(scores.of, marks))) == -math.inf:
            removed.add(node)
        else:
            rows[node] = labels.added(rows[node], marks, score)
    graph = filtered(Hypergraph(rows[1:]), removed, False) if removed else Hypergraph(rows[1:])
    return Scored(graph, labels) if graph else Rejected(ALL_REMOVED)


@dataclass(frozen=True)
class Scored(Analysis):
    graph: Hypergraph
    labels: _Labels

    def count(self) -> int | float:
        return self.graph.count

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self.graph, self.labels.costs)

    def __getstate__(self) -> dict[str, object]:
        return {"graph": self.graph, "labels": self.labels}

    def kth_cost(self, k: int) -> float:
        ranking = self._ranking.afresh()
        return ranking.cost(k - 1) if ranking.exists(k - 1) else math.inf

    def parses(self) -> Iterator[Parse]:
        labels = self.labels
        for single in singles(self.graph, self._ranking.afresh()):
            rows = single.edges[1:]
            plain = Hypergraph([_relabelled(row, [labels.originals[row[0]]]) for row in rows])
            parse = next(iter(labels.packing.over(plain).parses()))
            score = math.fsum(labels.scores[row[0]] for row in rows)
            yield replace(parse, logprob=(parse.logprob or 0.0) + score)

    def packing(self, kind: Kind | None) -> Packing | None:
        labels, graph, below = self.labels, self.graph, self.labels.packing
        steps = below.steps and Steps(
            below.steps.rcg, [below.steps.steps[n] for n in labels.originals], labels.costs
        )
        rules = below.rules and [below.rules[n] for n in labels.originals]
        over = partial(Scored, labels=labels)
        packing = Packing(graph, labels.costs, over, {}, steps, below.marker, rules)
        if kind == labels.kind:
            firsts = ((node, row[0]) for node, row in enumerate(graph.edges) if row)
            return packing._replace(marks={n: m for n, x in firsts if (m := labels.marks[x])})
        if kind is None:
            return packing
        marked = steps and below.marker and below.marker(PackedForest(graph, steps), kind)
        return packing._replace(graph=marked[0], marks=marked[1]) if marked else None


def _relabelled(row: Sequence[int], labels: list[int]) -> Sequence[int]:
    new = array("i", row)
    new[::3] = array("i", labels)
    return new
