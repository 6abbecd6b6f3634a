"""The derivations of a forest that use each of a set of things exactly once, depth first.

For when the subsets are too many to table. Sets are bits, and an edge uses those of its label.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from horngram.core.grammar.analysis import strong_components
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples

_MOST_REMEMBERED = 2_000_000


class Edge(NamedTuple):
    label: int
    uses: int
    left: int
    right: int


class _State(NamedTuple):
    pending: tuple[int, ...]
    unused: int


class _Bounds(NamedTuple):
    """What some derivation of a node may use, and what each must."""

    may: int
    must: int


class Covering:
    def __init__(self, graph: Hypergraph, uses: Mapping[int, int], alike: Sequence[int]) -> None:
        """The things of each set in `alike` are interchangeable, so they are used in order."""
        self._alike = alike
        self._root = graph.root
        self._edges = [
            [Edge(n, uses.get(n, 0), a, b) for n, a, b in triples(r)] for r in graph.edges
        ]
        self._bounds = lru_cache(_MOST_REMEMBERED // len(self._edges))(self._find_bounds)

    def is_finite(self) -> bool:
        """Whether each cycle uses something. If not, the search would not end."""
        below = {
            node: [child for edge in edges if not edge.uses for child in (edge.left, edge.right)]
            for node, edges in enumerate(self._edges)
        }
        return not any(c[1:] or c[0] in below[c[0]] for c in strong_components(below, below))

    def derivations(self, things: int, spare: int = 0) -> Iterator[list[Edge]]:
        """Each as an edge, then its right child, then its left. `spare` things may go unused."""
        dead: set[_State] = set()
        found = 0
        path: list[Edge] = []
        first = _State((self._root,), things)
        stack = [(first, self._moves(first, spare), found)]
        while stack:
            state, moves, found_before = stack[-1]
            del path[len(stack) - 1 :]
            edge, after = next(moves, (None, state))
            if edge is None:
                stack.pop()
                if found == found_before and len(dead) < _MOST_REMEMBERED:
                    dead.add(_unordered(state))
            elif not after.pending:
                if after.unused.bit_count() <= spare:
                    found += 1
                    yield [*path, edge]
            elif _unordered(after) not in dead:
                path.append(edge)
                stack.append((after, self._moves(after, spare), found))

    def widest(self, things: int) -> int:
        """The most of `things` that one derivation uses."""
        for spare in range(things.bit_count() + 1):
            for edges in self.derivations(things, spare):
                return sum(edge.uses for edge in edges)
        return 0

    def _moves(self, state: _State, spare: int) -> Iterator[tuple[Edge, _State]]:
        bounds, may, must = self._bounds(state.unused), 0, 0
        for node in state.pending:
            if node not in bounds or must & bounds[node].must:
                return
            may, must = may | bounds[node].may, must | bounds[node].must
        if (state.unused & ~may).bit_count() <= spare:
            for edge in self._edges[state.pending[0]]:
                if not edge.uses & ~state.unused and self._is_in_order(edge.uses, state.unused):
                    pending = (*filter(None, (edge.right, edge.left)), *state.pending[1:])
                    yield edge, _State(pending, state.unused ^ edge.uses)

    def _is_in_order(self, uses: int, unused: int) -> bool:
        """Whether no thing that is left comes before an equal one that is used."""
        return not self._alike or not any(
            eq & unused & ~uses & ((1 << (eq & uses).bit_length()) - 1) for eq in self._alike
        )

    def _find_bounds(self, unused: int) -> dict[int, _Bounds]:
        """A node that cannot be derived from `unused` is left out."""
        usable = [(n, e) for n, row in enumerate(self._edges) for e in row if not e.uses & ~unused]
        bounds = {NOTHING: _Bounds(0, 0)}
        changed = True
        while changed:
            changed = False
            for node, (_, uses, left, right) in usable:
                if left in bounds and right in bounds:
                    (may_left, must_left), (may_right, must_right) = bounds[left], bounds[right]
                    if not (uses & must_left or (uses | must_left) & must_right):
                        may, must = bounds.get(node, (0, unused))
                        may |= uses | may_left | may_right
                        must &= uses | must_left | must_right
                        if bounds.get(node) != (may, must):
                            bounds[node], changed = _Bounds(may, must), True
        return bounds


def _unordered(state: _State) -> _State:
    return _State(tuple(sorted(state.pending)), state.unused)
