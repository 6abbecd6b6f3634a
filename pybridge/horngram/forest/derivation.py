"""Derivations of the core grammar, and the packed forest that yields them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from typing import NamedTuple

from horngram.core.grammar.rcg import Range, Rcg
from horngram.core.lazy import cached_property
from horngram.core.walk import preorder
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.ranking import IMPOSSIBLE, Ranking


@dataclass(eq=False, slots=True)
class Derivation:
    """An instantiated clause, with a derivation for each positive call in the order written."""

    clause: int
    children: list["Derivation"]
    ranges: tuple[Range, ...] = ()

    def nodes(self) -> Iterator["Derivation"]:
        return preorder(self, lambda node: node.children)


class Step(NamedTuple):
    """What an edge label means.

    A clause is found two parts at a time. The step that completes it has its number, and `order`
    says where each call stands among the parts; the steps before have None.
    """

    clause: int | None
    order: tuple[int, ...] = ()
    swapped: bool = False
    """The edge holds its children in the reverse of the parts' order."""
    ranges: tuple[Range, ...] | None = None
    """The head's ranges, unless they follow from the derivation as in a simple RCG."""


class Steps:
    """The steps of a grammar or of one forest, by label."""

    def __init__(self, rcg: Rcg, steps: Sequence[Step]) -> None:
        self.rcg = rcg
        self.steps = steps

    @cached_property
    def costs(self) -> list[float]:
        """Without weights each clause costs 1, so that small derivations come first."""
        return [0.0 if step.clause is None else self._cost(step.clause) for step in self.steps]

    def _cost(self, clause: int) -> float:
        weight = self.rcg.clauses[clause].weight
        if weight is None:
            return 0.0 if self.rcg.weighted else 1.0
        return -math.log(weight) if weight else IMPOSSIBLE


class PackedForest:
    def __init__(self, graph: Hypergraph, steps: Steps) -> None:
        self.graph = graph
        self.steps = steps

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self.graph, self.steps.costs)

    def __iter__(self) -> Iterator[Derivation]:
        """Best first where there are weights, and otherwise smallest first."""
        for derivation in self.skeletons():
            if not derivation.ranges:
                _lay_out(self.steps.rcg, derivation)
            yield derivation

    def skeletons(self) -> Iterator[Derivation]:
        """The derivations without the ranges that follow from their shape."""
        if self.graph:
            ranking = self._ranking.afresh()
            for rank in takewhile(ranking.exists, count()):
                yield self._derivation(ranking, rank)

    def _derivation(self, ranking: Ranking, rank: int) -> Derivation:
        steps = self.steps.steps
        parts: list[Derivation] = []
        agenda: list[tuple[int, int] | Step] = [(self.graph.root, rank)]
        while agenda:
            task = agenda.pop()
            if isinstance(task, Step):
                assert task.clause is not None
                first = len(parts) - len(task.order)
                children = [parts[first + place] for place in task.order]
                parts[first:] = [Derivation(task.clause, children, task.ranges or ())]
            elif task[0] != NOTHING:
                label, left, right = ranking.step(*task)
                step = steps[label]
                if step.clause is not None:
                    agenda.append(step)
                agenda += (left, right) if step.swapped else (right, left)
        return parts[0]


def _lay_out(rcg: Rcg, root: Derivation) -> None:
    """Gives ranges to a derivation of a simple RCG: lengths bottom-up, then places top-down."""
    nodes = list(root.nodes())
    lengths: dict[Derivation, list[int]] = {}
    variable_lengths: dict[Derivation, dict[int | str, int]] = {}
    for node in reversed(nodes):
        clause = rcg.clauses[node.clause]
        known = variable_lengths[node] = {}
        for call, child in zip(clause.body, node.children, strict=True):
            for (variable,), length in zip(call.arguments, lengths[child], strict=True):
                known[variable] = length
        lengths[node] = [sum([known.get(s, 1) for s in a]) for a in clause.head.arguments]
    root.ranges = ((0, lengths[root][0]),)
    for node in nodes:
        clause, known = rcg.clauses[node.clause], variable_lengths[node]
        places = {}
        for argument, (start, _) in zip(clause.head.arguments, node.ranges, strict=True):
            for symbol in argument:
                end = start + known.get(symbol, 1)
                places[symbol] = (start, end)
                start = end
        for call, child in zip(clause.body, node.children, strict=True):
            child.ranges = tuple([places[variable] for (variable,) in call.arguments])


def log_probability(rcg: Rcg, derivation: Derivation) -> float | None:
    if not rcg.weighted:
        return None
    weights = [rcg.clauses[node.clause].weight for node in derivation.nodes()]
    return -math.inf if 0 in weights else math.fsum(math.log(w) for w in weights if w)
