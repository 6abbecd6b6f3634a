"""A forest without cycles as arrays, to be summed a layer at a time.

A node's layer is the length of its longest way down, so its children are all in earlier ones.
"""

from collections.abc import Mapping, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from horngram.forest.hypergraph import Hypergraph

Costs = Sequence[float] | Mapping[int, float]
_LEAST_EDGES_OF_A_LAYER = 20
_known: "WeakKeyDictionary[Hypergraph, Layers | None]" = WeakKeyDictionary()


class _Layer(NamedTuple):
    edges: slice
    nodes: NDArray[np.intp]
    starts: NDArray[np.intp]
    """Where the edges of each node begin, among the layer's."""


def layers_of(graph: Hypergraph) -> "Layers | None":
    """None if it has a cycle, or is too narrow."""
    if graph not in _known:
        _known[graph] = _layered(graph)
    return _known[graph]


def _layered(graph: Hypergraph) -> "Layers | None":
    rows, depths = graph.edges, [0]
    known = depths.__getitem__
    try:
        for row in rows[1:]:
            below = row[1:] if len(row) == 3 else (*row[1::3], *row[2::3])
            depths.append(max(map(known, below)) + 1)
    except IndexError:  # Only a cycle leads to a child that has no depth yet.
        return None
    sizes = np.fromiter(map(len, rows), np.intp, len(rows)) // 3
    if sizes.sum() < _LEAST_EDGES_OF_A_LAYER * depths[-1]:
        return None
    try:
        flat = np.frombuffer(b"".join(rows[1:]), np.int32)  # type: ignore[arg-type]
    except TypeError:  # Some rows are lists.
        flat = np.fromiter(chain.from_iterable(rows), np.int32)
    return Layers(flat.reshape(-1, 3), sizes, np.array(depths))


class Layers:
    def __init__(
        self, edges: NDArray[np.int32], sizes: NDArray[np.intp], depths: NDArray[np.intp]
    ) -> None:
        self._size, nodes = len(sizes), depths.argsort(kind="stable")
        firsts, sizes = (sizes.cumsum() - sizes)[nodes], sizes[nodes]
        starts = np.append(0, sizes.cumsum())
        order = (firsts - starts[:-1]).repeat(sizes) + np.arange(len(edges))
        self._heads = nodes.repeat(sizes)
        self._labels, self._lefts, self._rights = edges[order].T.astype(np.intp, order="C")
        self._used = np.bincount(self._labels).nonzero()[0]
        self._layers = [
            _Layer(slice(starts[a], starts[b]), nodes[a:b], starts[a:b] - starts[a])
            for a, b in pairwise(depths[nodes].searchsorted(range(1, depths[-1] + 2)))
        ]

    def _edge_costs(self, costs: Costs) -> NDArray[np.float64]:
        by_label = np.zeros(self._used[-1] + 1)
        by_label[self._used] = list(map(costs.__getitem__, self._used.tolist()))
        return np.asarray(by_label[self._labels])

    def inside(self, costs: Costs) -> list[float]:
        """As logarithms."""
        inside, paid = np.zeros(self._size), self._edge_costs(costs)
        for edges, nodes, starts in self._layers:
            terms = inside[self._lefts[edges]] + inside[self._rights[edges]] - paid[edges]
            inside[nodes] = np.maximum.reduceat(terms, starts)
            terms -= inside[self._heads[edges]]
            inside[nodes] += np.log(np.add.reduceat(np.exp(terms), starts))
        return list(inside.tolist())

    def _shares(self, costs: Costs, inside: list[float]) -> NDArray[np.float64]:
        logs = np.array(inside)
        terms = logs[self._lefts] + logs[self._rights] - self._edge_costs(costs)
        return np.asarray(np.exp(terms - logs[self._heads]))

    def visits(self, costs: Costs, inside: list[float]) -> list[float]:
        visits, shares = np.zeros(self._size), self._shares(costs, inside)
        visits[-1] = 1
        for edges, _, _ in reversed(self._layers):
            handed = visits[self._heads[edges]] * shares[edges]
            np.add.at(visits, self._lefts[edges], handed)
            np.add.at(visits, self._rights[edges], handed)
        return list(visits.tolist())

    def label_uses(
        self, costs: Costs, inside: list[float], visits: list[float]
    ) -> dict[int, float]:
        uses = np.bincount(
            self._labels, np.array(visits)[self._heads] * self._shares(costs, inside)
        )
        return {label: often for label in self._used.tolist() if (often := uses.item(label))}

    def counts(self) -> tuple[list[Any], list[Any]]:
        """Inside and outside, as exact integers."""
        with np.errstate(over="ignore", invalid="ignore"):
            inside, outside = self._counts(float)
            if inside[-1] < 2**53 and outside[1:].max() < 2**53:
                outside[0] = 0
                return inside.astype(np.int64).tolist(), outside.astype(np.int64).tolist()
        inside, outside = self._counts(object)
        return inside.tolist(), outside.tolist()

    def _counts(self, kind: type) -> tuple[NDArray[Any], NDArray[Any]]:
        inside: NDArray[Any] = np.ones(self._size, kind)
        for edges, nodes, starts in self._layers:
            terms = inside[self._lefts[edges]] * inside[self._rights[edges]]
            inside[nodes] = np.add.reduceat(terms, starts)
        outside = np.zeros_like(inside)
        outside[-1] = 1
        for edges, _, _ in reversed(self._layers):
            around = outside[self._heads[edges]]
            lefts, rights = self._lefts[edges], self._rights[edges]
            np.add.at(outside, lefts, around * inside[rights])
            np.add.at(outside, rights, around * inside[lefts])
        return inside, outside
