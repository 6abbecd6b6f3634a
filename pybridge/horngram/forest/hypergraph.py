"""The packed forest as bare numbers, and counting on it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import mul

from horngram.core.bounds import huge_numbers
from horngram.core.lazy import cached_property

NOTHING = 0
"""The node that stands in for a child that an edge lacks."""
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

    @property
    def is_single(self) -> bool:
        """Whether there is just one derivation."""
        return max(map(len, self.edges)) == 3

    @cached_property
    def is_cyclic(self) -> bool:
        if vars(self).get("count") is not None:
            return self.count == math.inf
        return any(max(*e[1::3], *e[2::3]) >= n for n, e in enumerate(self.edges[1:], 1))

    @cached_property
    def count(self) -> int | float:
        if not self:
            return 0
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
