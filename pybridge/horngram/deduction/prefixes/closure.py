"""Linear systems over a sparse graph, prepared once and then solved for many right sides.

A node's value is what it is given, plus each predecessor's value times the weight of the link.
Weights may be complex, with a tiny imaginary part: see weights.py.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from horngram.core.grammar.analysis import strong_components

Indices: TypeAlias = NDArray[np.intp]
Vector: TypeAlias = NDArray[Any]
Node = TypeVar("Node", bound=Hashable)
_LARGEST_TO_INVERT, _MOST_ROUNDS = 300, 3000
_ENDLESS = 1e12
"""Where a cycle's weights add up to 1, rounding leaves a sum like this in place of infinity."""


class _Layer(NamedTuple):
    """Nodes that depend only on earlier layers, and on the others of their cycle."""

    cycles: list[tuple[Indices, Callable[[Vector], Vector]]]
    sources: Indices
    targets: Indices
    weights: Vector


class Closure:
    def __init__(
        self, size: int, sources: Indices, targets: Indices, weights: Vector | None = None
    ) -> None:
        """Without weights it only knows what is `reached`."""
        if weights is not None:
            kept = weights.real > 0
            sources, targets, weights = sources[kept], targets[kept], weights[kept]
        self._parts, depths = _components(size, sources, targets)
        self._size = len(depths)
        is_inner = self._parts[sources] == self._parts[targets]
        cycles = defaultdict(list)
        if weights is None:
            pairs = np.unique((self._parts[sources] * size + self._parts[targets])[~is_inner])
            sources, targets = np.divmod(pairs, size)
            levels, weights = depths[sources], pairs
        else:
            for part, links in _grouped(self._parts[sources], is_inner.nonzero()[0]).items():
                cycles[int(depths[part])].append(
                    _cycle(sources[links], targets[links], weights[links])
                )
            sources, targets, weights = sources[~is_inner], targets[~is_inner], weights[~is_inner]
            levels = depths[self._parts[sources]]
        layers = _grouped(levels, np.arange(len(levels)))
        self._layers = [
            _Layer(cycles[depth], sources[links], targets[links], weights[links])
            for depth in sorted({*layers, *cycles})
            for links in [layers.get(depth, sources[:0])]
        ]

    def reached(self, nodes: list[int]) -> NDArray[np.bool_]:
        found = np.zeros(self._size, np.bool_)
        found[self._parts[nodes]] = True
        for _, sources, targets, _ in self._layers:
            found[targets[found[sources]]] = True
        return found[self._parts]

    def solved(self, values: Vector) -> Vector:
        """In place. A sum that diverges is infinite."""
        with np.errstate(all="ignore"):
            for cycles, sources, targets, weights in self._layers:
                for nodes, solve in cycles:
                    if (given := values[nodes]).any():
                        values[nodes] = solve(given)
                handed = values[sources] * weights
                handed[handed != handed] = 0  # Nothing times infinity.
                np.add.at(values, targets, handed)
        return values


def _components(size: int, sources: Indices, targets: Indices) -> tuple[Indices, Indices]:
    """Each node's strongly connected component, and the longest way down to each of those."""
    successors: dict[int, list[int]] = defaultdict(list)
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        successors[source].append(target)
    parts, depths = list(range(size)), [0] * size
    for part in reversed(list(strong_components(list(successors), successors))):
        depth = max(map(depths.__getitem__, part))
        for target in (target for node in part for target in successors.get(node, ())):
            depths[target] = max(depths[target], depth + 1)
        for node in part:
            parts[node], depths[node] = part[0], depth
    return np.array(parts, np.intp), np.array(depths, np.intp)


def _grouped(keys: Indices, places: Indices) -> dict[int, Indices]:
    places = places[keys[places].argsort(kind="stable")]
    found, firsts = np.unique(keys[places], return_index=True)
    return dict(zip(found.tolist(), np.split(places, firsts[1:]), strict=False))


def _cycle(
    sources: Indices, targets: Indices, weights: Vector
) -> tuple[Indices, Callable[[Vector], Vector]]:
    nodes = np.unique(sources)
    size, sources, targets = len(nodes), nodes.searchsorted(sources), nodes.searchsorted(targets)
    inverse: list[Vector | None] = [] if np.isfinite(weights).all() else [None]

    def solve(given: Vector) -> Vector:
        if not np.isfinite(given).all():
            return np.full(size, math.inf)
        if not inverse:
            total = _series(given, sources, targets, weights) if size > _LARGEST_TO_INVERT else None
            if total is not None:
                return total
            matrix = np.zeros((size, size), weights.dtype)
            np.add.at(matrix, (targets, sources), weights)
            inverse.append(_star(matrix))
        return np.full(size, math.inf) if inverse[0] is None else inverse[0] @ given

    return nodes, solve


def _series(given: Vector, sources: Indices, targets: Indices, weights: Vector) -> Vector | None:
    """A link at a time. None if that settles too slowly."""
    total, step = given.copy(), given
    for _ in range(_MOST_ROUNDS):
        step, handed = np.zeros_like(given), step[sources] * weights
        np.add.at(step, targets, handed)
        total += step
        if not np.isfinite(total).all():
            return np.full(len(given), math.inf)
        if (step.real <= 1e-17 * total.real).all():
            return total
    return None


def _star(matrix: Vector) -> Vector | None:
    """The sum of the powers of a strongly connected graph's matrix; None if that diverges."""
    try:
        inverse = np.linalg.inv(np.eye(len(matrix)) - matrix)
    except np.linalg.LinAlgError:
        return None
    returns = inverse.real.diagonal()
    is_sum = 0.5 < returns.min() <= returns.max() < _ENDLESS
    return inverse if is_sum and inverse.real.min() >= -1e-12 * inverse.real.max() else None


def solved_once(
    given: Mapping[Node, Any], links: Iterable[tuple[Node, Node, Any]]
) -> dict[Node, Any]:
    """For a small system that is used only once."""
    values = defaultdict(float, given)
    onward: dict[Node, dict[Node, Any]] = defaultdict(dict)
    for source, target, weight in links:
        if weight.real > 0:
            onward[source][target] = onward[source].get(target, 0.0) + weight
    for part in reversed(list(strong_components(list(onward), onward))):
        if part[1:] or part[0] in onward[part[0]]:
            entering = np.array([values[node] for node in part])
            if not entering.any():
                continue
            matrix = np.array([[onward[source].get(t, 0.0) for source in part] for t in part])
            is_finite = np.isfinite(matrix).all() and np.isfinite(entering).all()
            star = _star(matrix) if is_finite else None
            sums = [math.inf] * len(part) if star is None else (star @ entering).tolist()
            values.update(zip(part, sums, strict=True))
        for source in part:
            if value := values[source]:
                for target, weight in onward[source].items():
                    if target not in part:
                        values[target] += value * weight
    return values
