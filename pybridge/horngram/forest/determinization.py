"""Makes a forest hold each derivation once, by the subset construction for tree automata."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples


def determinized(graph: Hypergraph) -> Hypergraph:
    """A new node stands for the derivations that exactly one set of old nodes has.

    The edges that leave the new root have the label 0.
    """
    by_left: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    by_right: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for head, flat in enumerate(graph.edges):
        for label, left, right in triples(flat):
            by_left[left].append((label, right, head))
            by_right[right].append((label, left, head))
    sets = [frozenset([NOTHING])]
    numbers = {sets[0]: NOTHING}
    containing: dict[int, list[int]] = defaultdict(list)
    edges: dict[int, list[int]] = defaultdict(list)
    for number, nodes in enumerate(sets):  # grows as it goes
        heads: dict[tuple[int, int, int], set[int]] = defaultdict(set)
        for node in nodes:
            containing[node].append(number)
        for node in nodes:
            for label, right, head in by_left[node]:
                for other in containing[right]:
                    heads[label, number, other].add(head)
            for label, left, head in by_right[node]:
                for other in containing[left]:
                    heads[label, other, number].add(head)
        for edge in sorted(heads):
            found = frozenset(heads[edge])
            if found not in numbers:
                numbers[found] = len(sets)
                sets.append(found)
            edges[numbers[found]] += edge
    root = len(sets)
    edges[root] = [n for final in containing[graph.root] for n in (0, NOTHING, final)]
    return Hypergraph.below(root, edges)


def count_distinct(forest: PackedForest, keys: Sequence[Hashable]) -> int | float:
    """Counts derivations alike if their clauses, of at most two calls, have the same `keys`."""
    labels: dict[Hashable, int] = {}
    relabelled = []
    for edges in forest.graph.edges[1:]:
        own: list[int] = []
        for label, left, right in triples(edges):
            step = forest.steps.steps[label]
            key = () if step.clause is None else (keys[step.clause],)
            turned = step.swapped != (step.order == (1, 0)) if left and right else not left
            own += (
                labels.setdefault(key, len(labels)),
                *((right, left) if turned else (left, right)),
            )
        relabelled.append(own)
    return determinized(Hypergraph(relabelled)).count if forest.graph else 0
