"""The packed forest as bare numbers, and counting on it."""

import math
from collections.abc import Iterator, Mapping, Sequence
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

    @classmethod
    def below(cls, root: int, edges: Mapping[int, Sequence[int]]) -> "Hypergraph":
        """What `root` reaches among nodes that are numbered in any way."""
        numbers = {NOTHING: NOTHING}
        seen = {NOTHING, root}

        def children(node: int) -> Iterator[int]:
            return (child for place, child in enumerate(edges[node]) if place % 3)

        stack = [(root, children(root))]
        while stack:
            child = next((child for child in stack[-1][1] if child not in seen), None)
            if child is None:
                numbers[stack.pop()[0]] = len(numbers)
            else:
                seen.add(child)
                stack.append((child, children(child)))
        nodes = list(numbers)[1:]
        return cls([[numbers[n] if i % 3 else n for i, n in enumerate(edges[v])] for v in nodes])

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
