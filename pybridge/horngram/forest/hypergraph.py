"""The packed forest as bare numbers, and counting on it."""

import math
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import mul
from typing import TypeAlias

from horngram.core.bounds import huge_numbers
from horngram.core.lazy import cached_property

NOTHING = 0
"""The node that stands in for a child that an edge lacks."""
Row: TypeAlias = "array[int]"
_LARGE = 1 << huge_numbers.QUICK_BITS


class Hypergraph:
    """Nodes are numbered from 1, children before parents except along a cycle; the root is last.

    `edges[node]` is a flat list of triples: a label, a left child and a right child. Every node
    is reachable from the root and has a finite derivation.
    """

    def __init__(self, edges: Sequence[Sequence[int]]) -> None:
        self.edges: list[Sequence[int]] = [(), *edges]
        self.root = len(edges)

    @classmethod
    def below(cls, root: int, edges: Mapping[int, Sequence[int]]) -> "Hypergraph":
        """What `root` reaches among nodes that are numbered in any way."""
        return cls.with_origins(root, edges)[0]

    @classmethod
    def with_origins(
        cls, root: int, edges: Mapping[int, Sequence[int]]
    ) -> tuple["Hypergraph", list[int]]:
        """As `below`, with the number that each node from 1 on had in `edges`."""
        places = {node: place for place, node in enumerate([NOTHING, *edges.keys() - {root}, root])}
        rows = [
            array("i", [places[n] if i % 3 else n for i, n in enumerate(edges.get(node, ()))])
            for node in places
        ]
        kept, numbers = reached(rows)
        origins = sorted(pair for pair in zip(numbers, places, strict=True) if pair[0])
        return cls(renumbered(kept, numbers)), [node for _, node in origins]

    def __bool__(self) -> bool:
        return self.root != NOTHING

    @property
    def labels(self) -> int:
        """One more than the highest."""
        return max((max(row[::3]) for row in self.edges[1:]), default=0) + 1

    @cached_property
    def is_single(self) -> bool:
        """Whether there is just one derivation."""
        return max(map(len, self.edges)) == 3

    @cached_property
    def is_cyclic(self) -> bool:
        if self.is_single or "count" in vars(self):
            return self.count == math.inf
        return any(max(*e[1::3], *e[2::3]) >= n for n, e in enumerate(self.edges[1:], 1))

    @cached_property
    def count(self) -> int | float:
        if not self or self.is_single:
            return int(bool(self))
        counts = [1]
        known = counts.__getitem__
        times: Callable[[int, int], int] = mul
        try:
            for edges in self.edges[1:]:
                if len(edges) == 3:
                    count = times(counts[edges[1]], counts[edges[2]])
                else:
                    count = sum(map(times, map(known, edges[1::3]), map(known, edges[2::3])))
                counts.append(count)
                if count > _LARGE:
                    if times is mul and self.is_cyclic:
                        return math.inf
                    times = huge_numbers.product
        except IndexError:  # Only a cycle leads to a child that is not counted yet.
            return math.inf
        return counts[-1]


def triples(row: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    numbers = iter(row)
    return zip(numbers, numbers, numbers, strict=False)


def reached(rows: list[Row]) -> tuple[list[Row], list[int]]:
    """The rows that the last one reaches, children first, and each node's number among them.

    A node without edges, such as a word, gets the number of NOTHING.
    """
    seen = bytearray(len(rows))
    numbers = [NOTHING] * len(rows)
    seen[NOTHING], kept = True, []
    # A node is on the stack as itself until it is opened, and then as its complement.
    stack = [len(rows) - 1]
    while stack:
        node = stack.pop()
        if node < 0:
            kept.append(rows[~node])
            numbers[~node] = len(kept)
        elif not seen[node]:
            seen[node] = True
            row = rows[node]
            if len(row) == 3:
                stack += (~node, row[2], row[1])
            elif row:
                stack.append(~node)
                stack += [child for child in row[1::3] + row[2::3] if not seen[child]]
    return kept, numbers


def renumbered(rows: list[Row], numbers: list[int]) -> list[Row]:
    for row in rows:
        if len(row) == 3:
            row[1], row[2] = numbers[row[1]], numbers[row[2]]
        else:
            row[1::3] = array("i", [numbers[child] for child in row[1::3]])
            row[2::3] = array("i", [numbers[child] for child in row[2::3]])
    return rows
