"""Sums over all the derivations of a forest: the inside and outside passes, in log space.

The inside pass makes each node a choice among its edges. All else follows from those choices: how
often a node or a label is expected in a derivation, the entropy, and samples.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from operator import add, mul
from random import Random
from typing import TYPE_CHECKING, Any, Self

from horngram.core.grammar.analysis import strong_components
from horngram.core.lazy import cached_property
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.semiring import sum_up
from horngram.forest.unfolding import productive

if TYPE_CHECKING:
    from horngram.forest.layers import Layers

MANY_EDGES = 1000
Rows = Sequence[Sequence[int]]
Costs = Sequence[float] | Mapping[int, float]


class Sums:
    """`costs` has minus the logarithm of each label's weight."""

    def __init__(self, graph: Hypergraph, costs: Costs) -> None:
        self._root, self._costs = graph.root, costs
        self._layers = layers = _layers(graph)
        is_cyclic = not layers and graph.is_cyclic
        self._rows: Rows = _without_zeros(graph, costs) if is_cyclic else graph.edges
        self._order = () if layers else _in_order(self._rows, graph)
        self.inside = layers.inside(costs) if layers else [0.0] + [-math.inf] * graph.root
        """For each node, as `total`."""
        self.total = self._filled() if graph else -math.inf
        """The logarithm of the sum of the derivations' weights; infinite if that diverges."""
        self._choices: dict[int, list[float]] = {}

    def _filled(self) -> float:
        inside, costs, rows, exp = self.inside, self._costs, self._rows, math.exp
        for node in self._order:
            if isinstance(node, list):
                from horngram.forest.cycles import solve_inside

                below = (inside[n] for m in node for n in (*rows[m][1::3], *rows[m][2::3]))
                if math.inf in below or not solve_inside(node, rows, costs, inside):
                    for member in node:
                        inside[member] = math.inf
            elif len(row := rows[node]) == 3:
                inside[node] = inside[row[1]] + inside[row[2]] - costs[row[0]]
            elif row:
                terms = [inside[a] + inside[b] - costs[label] for label, a, b in triples(row)]
                most = max(terms)
                rest = 1 if most == math.inf else sum([exp(term - most) for term in terms])
                inside[node] = most + math.log(rest)
        return inside[-1] if inside[-1] > -IMPOSSIBLE / 2 else -math.inf

    def _shares(self, node: int) -> list[float]:
        """The probability of each edge, given its head."""
        inside, costs, row, exp = self.inside, self._costs, self._rows[node], math.exp
        if len(row) == 3:
            return [1.0]
        whole = inside[node]
        return [exp(inside[a] + inside[b] - costs[label] - whole) for label, a, b in triples(row)]

    @cached_property
    def visits(self) -> list[float]:
        """How often each node is expected in one derivation. The total must be finite."""
        if self._layers:
            return self._layers.visits(self._costs, self.inside)
        visits, rows = [0.0] * self._root + [1.0], self._rows
        for part in reversed(self._order):
            if isinstance(part, list):
                from horngram.forest.cycles import solve_visits

                found = solve_visits(part, rows, [self._shares(node) for node in part], visits)
            else:
                found = [(part, visits[part])]
            for node, often in found:
                if often:
                    row = rows[node]
                    for share, a, b in zip(self._shares(node), row[1::3], row[2::3], strict=True):
                        if share:
                            visits[a] += often * share
                            visits[b] += often * share
            for node, often in found:
                visits[node] = often
        return visits

    def _edges(self) -> Iterator[tuple[int, float, float]]:
        """Each label, the visits to its head, and its share there."""
        for node, often in enumerate(self.visits):
            if node and often:
                for label, share in zip(self._rows[node][::3], self._shares(node), strict=True):
                    if share:
                        yield label, often, share

    @cached_property
    def entropy(self) -> float:
        """In bits."""
        choices = ((often, share) for _, often, share in self._edges() if share < 1)
        return math.fsum(-often * share * math.log2(share) for often, share in choices)

    def label_uses(self) -> dict[int, float]:
        uses: dict[int, float] = defaultdict(float)
        if self._layers:
            uses.update(self._layers.label_uses(self._costs, self.inside, self.visits))
            return uses
        for label, often, share in self._edges():
            uses[label] += often * share
        return uses

    def sample(self, dice: Random) -> Hypergraph:
        """A forest of one derivation, drawn by weight."""
        nodes, rows = [self._root], {}
        for number, node in enumerate(nodes, 1):  # grows as it goes
            if node not in self._choices:
                self._choices[node] = list(accumulate(self._shares(node)))
            limits = self._choices[node]
            [edge] = dice.choices(range(len(limits)), cum_weights=limits)
            row = rows[number] = list(self._rows[node][3 * edge : 3 * edge + 3])
            for side in (1, 2):
                if row[side] != NOTHING:
                    nodes.append(row[side])
                    row[side] = len(nodes)
        return Hypergraph.below(1, rows)


def _layers(graph: Hypergraph) -> "Layers | None":
    """For a forest that has no cycle, and is wide enough for arrays to pay."""
    worth_it = MANY_EDGES if "numpy" in sys.modules else 40 * MANY_EDGES
    if sum(map(len, graph.edges)) < 3 * worth_it:
        return None
    from horngram.forest.layers import layers_of

    return layers_of(graph)


class _Endless:
    """Infinity as a count. That of floats cannot be multiplied by a very large integer."""

    def __add__(self, _: object) -> Self:
        return self

    __radd__ = __mul__ = __rmul__ = __add__


_ENDLESS = _Endless()


def _counts(graph: Hypergraph) -> tuple[list[Any], list[Any]]:
    """For each node, the derivations below it and the contexts around it."""
    if layers := _layers(graph):
        return layers.counts()
    rows, order = graph.edges, _in_order(graph.edges, graph)
    inside: list[Any] = [1] + [_ENDLESS] * graph.root
    sum_up(inside, graph, (node for node in order if not isinstance(node, list)), add, mul)
    outside: list[Any] = [0] * graph.root + [1]
    for part in reversed(order):
        for node in part if isinstance(part, list) else (part,):
            around = outside[node] = _ENDLESS if isinstance(part, list) else outside[node]
            for _, a, b in triples(rows[node]):
                outside[a] += around * inside[b]
                outside[b] += around * inside[a]
    return inside, outside


def occurrences(graph: Hypergraph) -> list[int | float]:
    """How often each node occurs in all the derivations together."""
    return [math.inf if count is _ENDLESS else count for count in map(mul, *_counts(graph))]


def label_occurrences(graph: Hypergraph) -> dict[int, int | float]:
    """The same for each label."""
    (inside, outside), counts = _counts(graph), defaultdict[int, Any](int)
    for row, around in zip(graph.edges, outside, strict=True):
        for label, a, b in triples(row):
            counts[label] += around * inside[a] * inside[b]
    return {label: math.inf if count is _ENDLESS else count for label, count in counts.items()}


def _in_order(rows: Rows, graph: Hypergraph) -> Sequence[int | list[int]]:
    """Children before parents. The nodes of a cycle come together, as a list."""
    if not graph.is_cyclic:
        return range(1, graph.root + 1)
    below = {node: {*row[1::3], *row[2::3]} - {NOTHING} for node, row in enumerate(rows)}
    parts = strong_components([graph.root], below)
    return [part if part[1:] or part[0] in below[part[0]] else part[0] for part in parts]


def _without_zeros(graph: Hypergraph, costs: Costs) -> Rows:
    """A cycle that diverges does no harm where all its derivations have the weight 0."""
    if all(costs[label] < IMPOSSIBLE for row in graph.edges for label in row[::3]):
        return graph.edges
    kept = productive(
        {
            node: [n for edge in triples(row) if costs[edge[0]] < IMPOSSIBLE for n in edge]
            for node, row in enumerate(graph.edges)
        }
    )
    return [kept.get(node, ()) for node in range(graph.root + 1)]
