"""Makes a forest hold each derivation once, by the subset construction for tree automata."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TypeAlias

from horngram.core.tables import Numbering
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.unfolding import PASS, unfolded

_Choice: TypeAlias = tuple[int, int]
"""A set of nodes by its number, and the one of them that the derivation above needs."""
_DIGITS = 9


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
    sets = Numbering([frozenset([NOTHING])])
    containing: dict[int, list[int]] = defaultdict(list)
    edges: dict[int, list[int]] = defaultdict(list)
    for number, nodes in enumerate(sets.agenda):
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
            edges[sets[frozenset(heads[edge])]] += edge
    root = len(sets)
    edges[root] = [n for final in containing[graph.root] for n in (0, NOTHING, final)]
    return Hypergraph.below(root, edges)


def best_of_each(forest: PackedForest, keys: Sequence[Hashable]) -> PackedForest:
    """Of the derivations whose clauses, of at most two calls, have the same `keys`, the best.

    Which is best may depend on what comes above. So with each node of a set goes how much more it
    costs than the cheapest. With weights on a cycle, such sets may have no end.
    """
    costs = forest.steps.costs
    uses: dict[int, list[tuple[Hashable, bool, int, int, int, int]]] = defaultdict(list)
    for head, row in enumerate(forest.graph.edges):
        for label, left, right in triples(row):
            step = forest.steps.steps[label]
            is_word = not (left or right)
            key: Hashable = (keys[step.clause],) if step.clause is not None else label * is_word
            is_turned = step.swapped != (step.order == (1, 0)) if left and right else not left
            for child in {left, right}:
                uses[child].append((key, is_turned, head, label, left, right))
    sets = [{NOTHING: 0.0}]
    numbers = {frozenset(sets[0].items()): NOTHING}
    containing: dict[int, list[int]] = defaultdict(list)
    edges: dict[_Choice, list[tuple[int, _Choice | None, _Choice | None]]] = defaultdict(list)
    for number, nodes in enumerate(sets):  # grows as it goes
        for node in nodes:
            containing[node].append(number)
        offers: dict[Hashable, list[tuple[float, int, int, _Choice, _Choice]]] = defaultdict(list)
        for key, is_turned, head, label, left, right in (use for n in nodes for use in uses[n]):
            pairs = {(number, other) for other in containing[right] if left in nodes}
            pairs |= {(other, number) for other in containing[left] if right in nodes}
            for a, b in sorted(pairs):
                offer = costs[label] + sets[a][left] + sets[b][right], label, head
                offers[key, (b, a) if is_turned else (a, b)].append((*offer, (a, left), (b, right)))
        for alike in offers.values():
            best = {offer[2]: offer for offer in sorted(alike, reverse=True)}
            least = min(alike)[0]
            found = {head: round(offer[0] - least, _DIGITS) for head, offer in best.items()}
            if (new := numbers.setdefault(frozenset(found.items()), len(sets))) == len(sets):
                sets.append(found)
            for _, label, head, first, second in best.values():
                edges[new, head].append(
                    (label, first if first[1] else None, second if second[1] else None)
                )
    top, root = (len(sets), NOTHING), forest.graph.root
    edges[top] = [(PASS, None, (number, root)) for number in containing[root]]
    return PackedForest(unfolded(top, edges.__getitem__)[0], forest.steps)
