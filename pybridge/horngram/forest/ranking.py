"""Derivations in order of cost, computed lazily; cycles are welcome.

This is algorithm 3 of Huang and Chiang, "Better k-best parsing", without recursion. Ties go to
the candidate found first, so each of infinitely many equal derivations gets its turn.
"""

import heapq
import math
from collections import deque
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import count, takewhile
from typing import NamedTuple

from horngram.core.errors import GrammarError
from horngram.core.tables import grouped
from horngram.forest.hypergraph import NOTHING, Hypergraph

IMPOSSIBLE = 1e12
"""The cost of a zero weight: finite, so that the derivations that have one are still ranked."""


class Choice(NamedTuple):
    """A derivation of a node: where its edge starts, and the rank of each child's derivation."""

    cost: float
    serial: int
    edge: int
    left_rank: int
    right_rank: int


class _Frontier:
    """What is known of one node: its best derivations so far, and the candidates for the next."""

    def __init__(self, best: Choice) -> None:
        self.found = [best]
        self.candidates: list[Choice] | None = None
        self.exhausted = False


class Ranking:
    def __init__(self, graph: Hypergraph, costs: Sequence[float]) -> None:
        """`costs` gives the cost of each edge label."""
        self._graph = graph
        self._costs = costs
        self._serials = count()
        self._frontiers: dict[int, _Frontier] = {}
        self._best_cost = [0.0] + [math.inf] * graph.root
        self._best_edge = [0] * (graph.root + 1)
        for node in range(1, graph.root + 1) if not graph.is_single else ():
            self._improve(node)
        if graph.is_cyclic:
            self._settle_cycles()

    def afresh(self) -> "Ranking":
        """Shares only the best derivations, so no other thread or timeout can disturb it."""
        ranking = copy(self)
        vars(ranking).update(_serials=count(), _frontiers={})
        return ranking

    def exists(self, rank: int) -> bool:
        """Whether the root has a derivation of this rank, counting from 0."""
        if self._graph.is_single:
            return rank == 0
        frontier = self._frontier(self._graph.root)
        while len(frontier.found) <= rank and not frontier.exhausted:
            self._extend(self._graph.root)
        return rank < len(frontier.found)

    def cost(self, rank: int) -> float:
        """Of a derivation of the root that exists."""
        if self._graph.is_single:
            costs = [0.0]
            for label, left, right in self._graph.edges[1:]:
                costs.append(self._costs[label] + costs[left] + costs[right])
            return costs[-1]
        return self._frontier(self._graph.root).found[rank].cost

    def step(self, node: int, rank: int) -> tuple[int, tuple[int, int], tuple[int, int]]:
        """The label of a derivation that exists, and the (node, rank) of its two children."""
        if rank == 0:
            edge, left_rank, right_rank = self._best_edge[node], 0, 0
        else:
            _, _, edge, left_rank, right_rank = self._frontiers[node].found[rank]
        edges = self._graph.edges[node]
        return edges[edge], (edges[edge + 1], left_rank), (edges[edge + 2], right_rank)

    def _edge_costs(self, node: int) -> list[float]:
        costs, best = self._costs, self._best_cost
        flat = iter(self._graph.edges[node])
        return [costs[a] + best[b] + best[c] for a, b, c in zip(flat, flat, flat, strict=True)]

    def _improve(self, node: int) -> bool:
        edges, best = self._graph.edges[node], self._best_cost
        if len(edges) == 3:
            totals = [self._costs[edges[0]] + best[edges[1]] + best[edges[2]]]
        else:
            totals = self._edge_costs(node)
        least = min(totals)
        if least >= self._best_cost[node]:
            return False
        self._best_cost[node] = least
        self._best_edge[node] = 3 * totals.index(least)
        return True

    def _settle_cycles(self) -> None:
        """Bellman and Ford's relaxation, from the nodes that were costed before a child."""
        edges = self._graph.edges
        early = [n for n in range(1, len(edges)) if max(*edges[n][1::3], *edges[n][2::3]) >= n]
        changed = [node for node in early if self._improve(node)]
        if not changed:
            return
        parents = grouped(
            (c, n) for n, flat in enumerate(edges) for c in {*flat[1::3], *flat[2::3]}
        )
        queued = {parent for node in changed for parent in parents[node]}
        agenda = deque(sorted(queued))
        improvements = [0] * len(edges)
        while agenda:
            node = agenda.popleft()
            queued.remove(node)
            if self._improve(node):
                improvements[node] += 1
                if improvements[node] > len(edges) or self._best_cost[node] == -math.inf:
                    raise GrammarError("no parse is best: a cycle has weights that exceed 1")
                agenda.extend(parent for parent in parents[node] if parent not in queued)
                queued.update(parents[node])

    def _frontier(self, node: int) -> _Frontier:
        if node not in self._frontiers:
            frontier = _Frontier(Choice(self._best_cost[node], 0, self._best_edge[node], 0, 0))
            frontier.exhausted = node == NOTHING
            self._frontiers[node] = frontier
        return self._frontiers[node]

    def _extend(self, root: int) -> None:
        """Finds one more derivation of `root`, after those of the children that it may need."""
        stack, frontiers = [root], self._frontiers
        while stack:
            node = stack[-1]
            frontier = frontiers.get(node) or self._frontier(node)
            _, _, edge, left_rank, right_rank = frontier.found[-1]
            label, left, right = self._graph.edges[node][edge : edge + 3]
            lefts = frontiers.get(left) or self._frontier(left)
            rights = frontiers.get(right) or self._frontier(right)
            if len(rights.found) == right_rank + 1 and not rights.exhausted:
                stack.append(right)
                continue
            if right_rank == 0 and len(lefts.found) == left_rank + 1 and not lefts.exhausted:
                stack.append(left)
                continue
            if frontier.candidates is None:
                frontier.candidates = self._first_candidates(node)
            # Each pair of ranks is reached one way: along the left child first, then the right.
            successors = [(left_rank, right_rank + 1)]
            if right_rank == 0:
                successors.append((left_rank + 1, 0))
            for i, j in successors:
                if i < len(lefts.found) and j < len(rights.found):
                    cost = self._costs[label] + lefts.found[i].cost + rights.found[j].cost
                    choice = Choice(cost, next(self._serials), edge, i, j)
                    heapq.heappush(frontier.candidates, choice)
            if frontier.candidates:
                frontier.found.append(heapq.heappop(frontier.candidates))
            else:
                frontier.exhausted = True
            stack.pop()

    def _first_candidates(self, node: int) -> list[Choice]:
        candidates = [
            Choice(cost, next(self._serials), 3 * number, 0, 0)
            for number, cost in enumerate(self._edge_costs(node))
            if 3 * number != self._best_edge[node]
        ]
        heapq.heapify(candidates)
        return candidates


def singles(graph: Hypergraph, ranking: Ranking) -> Iterator[Hypergraph]:
    """Each derivation as a forest of its own, in the order of their ranks."""
    for rank in takewhile(ranking.exists, count()):
        tasks, rows = [(graph.root, rank)], {}
        for number, task in enumerate(tasks, 1):  # grows as it goes
            label, *children = ranking.step(*task)
            row = rows[number] = [label]
            for child in children:
                tasks += [child] * (child[0] != NOTHING)
                row.append(len(tasks) if child[0] != NOTHING else NOTHING)
        yield Hypergraph.below(1, rows)
