"""The packed forest as bare numbers, and counting on it."""

import math
from collections.abc import Sequence
from functools import cached_property
from operator import mul

NOTHING = 0
"""The node that stands in for a child that an edge lacks."""


class Hypergraph:
    """Nodes are numbered from 1, children before parents except along a cycle; the root is last.

    `edges[node]` is a flat list of triples: a label, a left child and a right child. Every node
    is reachable from the root and has a finite derivation.
    """

    def __init__(self, edges: Sequence[Sequence[int]]) -> None:
        self.edges: list[Sequence[int]] = [(), *edges]
        self.root = len(edges)

    def __bool__(self) -> bool:
        return self.root != NOTHING

    @cached_property
    def count(self) -> int | float:
        if not self:
            return 0
        counts = [1]
        known = counts.__getitem__
        try:
            for edges in self.edges[1:]:
                if len(edges) == 3:
                    counts.append(counts[edges[1]] * counts[edges[2]])
                else:
                    counts.append(sum(map(mul, map(known, edges[1::3]), map(known, edges[2::3]))))
        except IndexError:  # Only a cycle leads to a child that is not counted yet.
            return math.inf
        return counts[-1]
