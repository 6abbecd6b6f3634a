"""Derivations of the core grammar, and the packed forest that yields them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, takewhile
from typing import NamedTuple, TypeAlias, TypeVar

from horngram.core.grammar.rcg import Clause, Range, Rcg
from horngram.core.lazy import cached_property
from horngram.core.walk import preorder
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.ranking import IMPOSSIBLE, Ranking

Leaf = TypeVar("Leaf")
Shape: TypeAlias = tuple[tuple[int, ...], ...]
"""For each component of the head, the parts whose next component it takes."""
Values: TypeAlias = str
"""What the goals of a clause gave to its feature variables: JSON, for `read_tokens`, of a dict."""


@dataclass(eq=False, slots=True)
class Derivation:
    """An instantiated clause, with a derivation for each positive call in the order written."""

    clause: int
    children: list["Derivation"]
    ranges: tuple[Range, ...] = ()
    values: Values = ""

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
    values: Values = ""
    shape: Shape = ()
    """In a chart: how the parts' components make those of the head that have words."""


class Steps:
    """The steps of a grammar or of one forest, by label."""

    def __init__(
        self, rcg: Rcg, steps: Sequence[Step], costs: Sequence[float] | None = None
    ) -> None:
        self.rcg = rcg
        self.steps = steps
        if costs is not None:
            self.costs = costs

    @cached_property
    def costs(self) -> Sequence[float]:
        return step_costs(self.rcg, self.steps)

    def extended(self, steps: Sequence[Step]) -> "Steps":
        if not steps:
            return self
        return Steps(self.rcg, [*self.steps, *steps], [*self.costs, *step_costs(self.rcg, steps)])


def step_costs(rcg: Rcg, steps: Sequence[Step]) -> list[float]:
    return [0.0 if step.clause is None else clause_cost(rcg, step.clause) for step in steps]


def clause_cost(rcg: Rcg, clause: int) -> float:
    """Without weights each clause costs 1, so that small derivations come first."""
    if not rcg.weighted:
        return 1.0
    weight = rcg.clauses[clause].weight
    return 0.0 if weight is None else -math.log(weight) if weight else IMPOSSIBLE


class PackedForest:
    def __init__(self, graph: Hypergraph, steps: Steps) -> None:
        self.graph = graph
        self._ahead: Ranking | None = None
        """A ranking that has got somewhere, for the next pass to take over."""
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

    def kth_cost(self, k: int) -> float:
        """Infinite if there are fewer derivations."""
        self._ahead = self._ranking.afresh() if self.graph else None
        return self._ahead.cost(k - 1) if self._ahead and self._ahead.exists(k - 1) else math.inf

    def skeletons(self, shared: bool = False) -> Iterator[Derivation]:
        """The derivations without the ranges that follow from their shape.

        If they are `shared`, a subderivation that several have in common is one object.
        """
        if self.graph.is_single and (only := self._only_derivation()):
            yield only
        elif self.graph:
            ranking, self._ahead = self._ahead or self._ranking.afresh(), None
            known: dict[tuple[int, int], list[Derivation]] | None = {} if shared else None
            for rank in takewhile(ranking.exists, count()):
                yield self._derivation(ranking, rank, known)

    def _only_derivation(self) -> Derivation | None:
        """In one pass and without a ranking, for long inputs. None if a node is used twice."""
        steps, rows = self.steps.steps, self.graph.edges
        parts: list[tuple[Derivation, ...]] = [()]
        uses = 0
        for label, left, right in islice(rows, 1, None):
            step = steps[label]
            found = parts[right] + parts[left] if step.swapped else parts[left] + parts[right]
            if step.clause is not None:
                children = [found[place] for place in step.order] if found[1:] else list(found)
                found = (Derivation(step.clause, children, step.ranges or (), step.values),)
            parts.append(found)
            uses += (left != NOTHING) + (right != NOTHING)
        return parts[-1][0] if uses == len(rows) - 2 else None

    def _derivation(
        self, ranking: Ranking, rank: int, known: dict[tuple[int, int], list[Derivation]] | None
    ) -> Derivation:
        """`parts` gathers the calls that a clause's earlier steps have found."""
        steps, ranked_step = self.steps.steps, ranking.step
        parts: list[Derivation] = []
        # A node with its rank; once it has been opened, also its step and where its parts begin.
        agenda: list[tuple[tuple[int, int], Step | None, int]] = [
            ((self.graph.root, rank), None, 0)
        ]
        while agenda:
            task, step, first = agenda.pop()
            if step is None:
                if known and task in known:
                    parts += known[task]
                    continue
                label, left, right = ranked_step(*task)
                step, first = steps[label], len(parts)
                if left[0] != NOTHING or right[0] != NOTHING:
                    agenda.append((task, step, first))
                    if step.swapped:
                        left, right = right, left
                    if right[0] != NOTHING:
                        agenda.append((right, None, 0))
                    if left[0] != NOTHING:
                        agenda.append((left, None, 0))
                    continue
            if step.clause is not None:
                children = parts[first:]
                if len(children) > 1:
                    children = [children[place] for place in step.order]
                parts[first:] = (Derivation(step.clause, children, step.ranges or (), step.values),)
            if known is not None:
                known[task] = parts[first:]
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


def spelled(
    clause: Clause, below: Sequence[list[list[Leaf]]], leaf: Callable[[str], Leaf]
) -> list[list[Leaf]]:
    """The leaves in each argument of the head, given those of the calls and that of a word."""
    values = {
        variable: leaves
        for call, arguments in zip(clause.body, below, strict=True)
        for (variable,), leaves in zip(call.arguments, arguments, strict=True)
    }
    return [[x for s in a for x in values.get(s, [leaf(str(s))])] for a in clause.head.arguments]


def log_probability(rcg: Rcg, derivation: Derivation) -> float | None:
    if not rcg.weighted:
        return None
    weights = [rcg.clauses[node.clause].weight for node in derivation.nodes()]
    return -math.inf if 0 in weights else math.fsum(math.log(w) for w in weights if w)
