"""Builds forests from the top down, and so splits a forest by what its derivations hold."""

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from horngram.core.tables import Numbering
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples

State = TypeVar("State", bound=Hashable)
_Demand: TypeAlias = tuple[int, bool | None]
"""A node, and whether its derivation must have one of the nodes sought; None if either will do."""
PASS = 0
"""In every forest, the label of an edge that adds nothing to its one child."""


def unfolded(
    root: State, edges_of: Callable[[State], Iterable[tuple[int, State | None, State | None]]]
) -> tuple[Hypergraph, list[State]]:
    """The forest with a node for each state that has a derivation, and the nodes' states."""
    states = Numbering[Any]([None, root])  # None has the number of NOTHING.
    rows: dict[int, list[int]] = {}
    for number, state in enumerate(islice(states.agenda, 1, None), 1):
        row = rows[number] = []
        for label, left, right in edges_of(state):
            row += (label, states[left], states[right])
    graph, nodes = Hypergraph.with_origins(1, productive(rows))
    return graph, [states.agenda[node] for node in nodes]


def productive(rows: Mapping[int, Sequence[int]]) -> dict[int, list[int]]:
    """Without the nodes and edges that have no finite derivation."""
    users: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for head, row in rows.items():
        for _, left, right in triples(row):
            users[left].append((head, right))
            users[right].append((head, left))
    alive, agenda = {NOTHING}, [NOTHING]
    for node in agenda:
        for head, other in users.pop(node, ()):
            if other in alive and head not in alive:
                alive.add(head)
                agenda.append(head)
    return {
        head: [n for e in triples(rows[head]) if e[1] in alive and e[2] in alive for n in e]
        for head in agenda[1:]
    }


def filtered(graph: Hypergraph, nodes: Container[int], wanted: bool) -> Hypergraph:
    """The derivations that have one of the `nodes`, or those that have none."""

    def edges_of(demand: _Demand) -> Iterator[tuple[int, _Demand | None, _Demand | None]]:
        node, has = demand
        if node in nodes:
            if has is False:
                return
            has = None
        # With several, the first one decides, so that each derivation is found once.
        ways = [(True, None), (False, True)] if has else [(has, has)]
        for label, left, right in triples(graph.edges[node]):
            for in_left, in_right in ways:
                if (left or not in_left) and (right or not in_right):
                    yield (
                        label,
                        (left, in_left) if left else None,
                        (right, in_right) if right else None,
                    )

    root: _Demand = (graph.root, wanted)
    return unfolded(root, edges_of)[0]
