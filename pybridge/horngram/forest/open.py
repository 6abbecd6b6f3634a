"""The derivations of all the sentences of an automaton."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from horngram.core.automaton import Automaton, Transition
from horngram.core.grammar.analysis import strong_components
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.walk import fold
from horngram.forest.derivation import Derivation, PackedForest, Step, Steps, spelled
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.ranking import IMPOSSIBLE, Ranking, singles

_WORD_COST = 2.0**20
"""Without weights a clause costs 1, so this puts short sentences first."""


@dataclass(frozen=True)
class OpenForest:
    """Each word is a node. Its label, from `first` on, is its transition.

    The labels after those are the final states, on the edges of the root.
    """

    automaton: Automaton
    steps: Steps
    first: int
    rows: Mapping[int, Sequence[int]]
    """In any order, and with nodes that are in no derivation."""
    root: int

    @classmethod
    def of(
        cls, automaton: Automaton, steps: Steps, rows: Mapping[int, Sequence[int]], root: int
    ) -> "OpenForest":
        """`steps` are those of the labels before the transitions'."""
        costs, transitions = list(steps.costs), automaton.transitions
        if automaton.is_weighted or steps.rcg.weighted:
            costs = costs if steps.rcg.weighted else [0.0] * len(costs)
            weights = (1 if t.weight is None else t.weight for t in transitions)
            costs += (-math.log(weight) if weight else IMPOSSIBLE for weight in weights)
        else:
            costs += [_WORD_COST] * len(transitions)
        costs += [0.0] * automaton.size
        added = [Step(None)] * (len(transitions) + automaton.size)
        longer = Steps(steps.rcg, [*steps.steps, *added], costs)
        return cls(automaton, longer, len(steps.steps), rows, root)

    @property
    def is_empty(self) -> bool:
        return self.root == NOTHING

    @cached_property
    def graph(self) -> Hypergraph:
        return Hypergraph([]) if self.is_empty else Hypergraph.below(self.root, self.rows)

    def over(self, graph: Hypergraph) -> "OpenForest":
        forest = replace(self, rows=dict(enumerate(graph.edges)), root=graph.root)
        vars(forest)["graph"] = graph
        return forest

    def labels(self) -> set[int]:
        """Those in some derivation. This is much quicker than making the `graph`."""
        seen, fresh, labels = {NOTHING}, {self.root}, set[int]()
        while fresh := fresh - seen:
            seen |= fresh
            flat = list(chain.from_iterable(map(self.rows.__getitem__, fresh)))
            labels.update(flat[::3])
            fresh = {*flat[1::3], *flat[2::3]}
        return labels

    @property
    def is_weighted(self) -> bool:
        return self.automaton.is_weighted or self.steps.rcg.weighted

    def transition(self, label: int) -> Transition | None:
        transitions, number = self.automaton.transitions, label - self.first
        return transitions[number] if 0 <= number < len(transitions) else None

    def ending(self, state: int) -> int:
        """The label of the derivations that end there."""
        return self.first + len(self.automaton.transitions) + state

    def singles(self) -> Iterator[Hypergraph]:
        """Each derivation as a forest of its own, the best or the shortest first."""
        return singles(self.graph, Ranking(self.graph, self.steps.costs))

    def path(self, single: Hypergraph) -> list[Transition]:
        """The transitions of a forest with one derivation, in the order of its sentence."""
        used = [t for row in single.edges[1:] if (t := self.transition(row[0]))]
        if not self.automaton.is_cyclic:
            return sorted(used, key=lambda t: self.automaton.ranks[t.source])
        # Only patterns have cycles, and they are deterministic.
        moves, path = {(t.source, t.token): t for t in used}, list[Transition]()
        for token in _tokens(self.steps.rcg, next(PackedForest(single, self.steps).skeletons())):
            path.append(moves[path[-1].target if path else 0, token])
        return path

    def has_endless_sentences(self) -> bool:
        """Whether some cycle adds words."""
        rows = self.graph.edges
        below = {node: {*row[1::3], *row[2::3]} for node, row in enumerate(rows)}
        has_words: set[int] = set()
        for cycle in map(set, strong_components([self.graph.root], below)):
            edges = [edge for node in cycle for edge in triples(rows[node])]
            if any(self.transition(label) or has_words & {a, b} for label, a, b in edges):
                has_words |= cycle
            pairs = (pair for _, a, b in edges for pair in ((a, b), (b, a)))
            if any(one in cycle and other in has_words for one, other in pairs):
                return True
        return False


def words_of(path: Sequence[Transition]) -> list[str]:
    return [transition.word for transition in path if transition.word is not None]


def _tokens(rcg: Rcg, root: Derivation) -> list[str]:
    def joined(node: Derivation, below: list[list[list[str]]]) -> list[list[str]]:
        return spelled(rcg.clauses[node.clause], below, str)

    return fold(root, lambda node: node.children, joined)[0]
