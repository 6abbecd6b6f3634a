"""Keeps the derivations that pass a test which the chart could not make, and keeps them packed."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Sequence

from horngram.core.bounds import effort
from horngram.core.errors import LimitError
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples

_MOST_NODES, _STEPS_OF_AN_EDGE = 500_000, 500


class RefusedError(Exception):
    """Says why a clause cannot have these children."""


class Sieve(ABC):
    """Subderivations of one node that have the same *state* stay one node."""

    cause: str
    """What it tests, for the message of a route that cannot."""

    @abstractmethod
    def state(self, clause: int, children: Sequence[Hashable]) -> Hashable:
        """Raises RefusedError."""

    def identity(self, clause: int, children: Sequence[Hashable]) -> Hashable:
        """Clauses that have the same, over the same children, count once."""
        return clause

    def check_whole(self, state: Hashable) -> None:
        return


def sifted(forest: PackedForest, sieve: Sieve) -> tuple[PackedForest, list[str]]:
    """Also the reasons for what was refused, from the words upward."""
    graph, steps = forest.graph, forest.steps.steps
    # An old node has versions: a new node, with the new nodes of the calls that it stands for.
    versions: dict[int, list[tuple[int, tuple[int, ...]]]] = defaultdict(
        list, {NOTHING: [(NOTHING, ())]}
    )
    numbers: dict[Hashable, int] = {}
    states: list[Hashable] = [None]
    rows: dict[int, list[int]] = defaultdict(list)
    tried: set[Hashable] = set()
    reasons: dict[str, None] = {}

    def add(node: int, edge: tuple[int, int, int], calls: tuple[int, ...]) -> None:
        step = steps[edge[0]]
        state: Hashable = calls
        effort.spend(_STEPS_OF_AN_EDGE)
        try:
            if step.clause is not None:
                calls = tuple([calls[n] for n in step.order])
                below = [states[call] for call in calls]
                state = sieve.state(step.clause, below)
                if (key := (node, calls, sieve.identity(step.clause, below), step.ranges)) in tried:
                    return
                tried.add(key)
            if node == graph.root:
                sieve.check_whole(states[calls[0]] if step.clause is None else state)
        except RefusedError as refusal:
            reasons[str(refusal)] = None
            return
        if (new := numbers.setdefault((node, state), len(states))) == len(states):
            states.append(state)
            versions[node].append((new, calls if step.clause is None else (new,)))
            if new > _MOST_NODES:
                raise LimitError(
                    "gave up: the parses have too many different meanings to tell apart"
                )
        rows[new] += edge

    before = None
    while before != len(tried) and (before is None or graph.is_cyclic):
        before = len(tried)
        for node, row in enumerate(graph.edges):
            for label, left, right in triples(row):
                for first, one in versions[left][:]:
                    for second, other in versions[right][:]:
                        if (node, edge := (label, first, second)) not in tried:
                            tried.add((node, edge))
                            add(node, edge, other + one if steps[label].swapped else one + other)
    # The versions of the root may lie on cycles, so the new root has their edges again.
    root = len(states)
    rows[root] = [part for new, _ in versions[graph.root] for part in rows[new]]
    whole = Hypergraph.below(root, rows) if rows[root] else Hypergraph([])
    return PackedForest(whole, forest.steps), list(reasons)
