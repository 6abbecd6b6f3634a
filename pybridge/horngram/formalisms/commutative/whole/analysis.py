"""The whole forest of a sentence."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, takewhile

from horngram.core.errors import EngineError
from horngram.core.grammar.rcg import Range
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.tables import Numbering
from horngram.core.walk import fold
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.ranking import IMPOSSIBLE, Ranking
from horngram.formalisms.commutative.algebra import Term
from horngram.formalisms.commutative.lowering.restriction import Restriction
from horngram.formalisms.commutative.lowering.specialization import Refined
from horngram.formalisms.commutative.phrase_trees import full_parse
from horngram.formalisms.commutative.read_back import Derivations, Site, checked
from horngram.formalisms.commutative.whole.chart import Packed, packed
from horngram.formalisms.commutative.whole.placement import arranged, placed_forest
from horngram.formalisms.commutative.whole.stages import Stage
from horngram.formalisms.commutative.whole.symmetry import count_by_symmetry
from horngram.parsing.base import Analysis, Packing

_Task = tuple[int, int]
"""A node, and the rank of one of its derivations."""


@dataclass(frozen=True)
class Whole(Analysis):
    """Of a sentence that is accepted. The forest is built when it is first needed."""

    restriction: Restriction
    tokens: Sequence[str]
    words: Sequence[str]
    term: Term
    """Of one derivation."""
    part: tuple[Packed, Hypergraph] | None = None
    """The forest, and one with the only derivations that are kept."""

    @cached_property
    def _refined(self) -> Refined:
        return self.restriction.to(frozenset(self.tokens))

    @cached_property
    def _forest(self) -> Packed:
        if self.part:
            return self.part[0]
        if not (forest := packed(self._refined, self.tokens)).graph:
            raise EngineError("the forest lacks the witness, which is a fault in Horngram")
        return forest

    @property
    def graph(self) -> Hypergraph:
        return self.part[1] if self.part else self._forest.graph

    @property
    def stages(self) -> Sequence[Stage]:
        return self._forest.stages

    def count(self) -> int | float:
        if self.part or "_forest" in vars(self):
            return self.graph.count
        return count_by_symmetry(self._refined, self.tokens, self.term) or self.graph.count

    @cached_property
    def rules(self) -> list[int | None]:
        """For each label, the number of the written rule that it completes."""
        return [stage.rule.origin if stage.is_last else None for stage in self.stages]

    @cached_property
    def _costs(self) -> list[float]:
        """Without weights each rule costs 1, so that small derivations come first."""
        grammar = self.restriction.grammar

        def cost(rule: int) -> float:
            if (weight := grammar.rules[rule].weight) is None:
                return float(not grammar.is_weighted)
            return -math.log(weight) if weight else IMPOSSIBLE

        return [0.0 if rule is None else cost(rule) for rule in self.rules]

    def parses(self) -> Iterator[Parse]:
        ranking = Ranking(self.graph, self._costs)
        return (self._parse(ranking, rank) for rank in takewhile(ranking.exists, count()))

    def packing(self, kind: Kind | None) -> Packing:
        graph, marks = self.graph, dict[int, Sequence[Hashable]]()
        grammar = self.restriction.grammar
        if kind:
            graph, runs = self.placed()
            for node, ranges in enumerate(runs):
                if ranges and (rule := self.rules[graph.edges[node][0]]) is not None:
                    marks[node] = [(grammar.rules[rule].rule.head, ranges)]
        costs = self._costs if grammar.is_weighted else None
        return Packing(graph, costs, self.over, marks, rules=self.rules)

    def over(self, graph: Hypergraph) -> "Whole":
        part = replace(self, part=(self._forest, graph))
        vars(part).update(rules=self.rules, _costs=self._costs)
        return part

    def placed(self) -> tuple[Hypergraph, list[tuple[Range, ...]]]:
        """With a node for each place of a phrase, and the runs of each node's words."""
        return placed_forest(_narrowed(*self.part) if self.part else self._forest)

    def calls(self, node: int) -> list[tuple[int | None, tuple[int, ...]]]:
        """Each written rule that builds a node, with the nodes of all its children."""
        return [
            (self.rules[label], (*earlier, right) if right else ())
            for label, left, right in triples(self.graph.edges[node])
            for _, earlier in (self.calls(left) if left else [(None, ())])
        ]

    def _parse(self, ranking: Ranking, rank: int) -> Parse:
        by_stage, top = self._derivations(ranking, rank), Site()
        term = arranged(self.stages, self._forest.blocks, by_stage, top)
        written = _as_written(by_stage, self.rules)
        witness = checked(self.restriction.grammar, written, term, top, self.tokens)
        return full_parse(self.restriction, witness, self.words)

    def _derivations(self, ranking: Ranking, rank: int) -> Derivations:
        numbers: dict[_Task, int] = {}
        found: Derivations = []

        def children(task: _Task) -> list[_Task]:
            below = []
            while task[0] != NOTHING and task not in numbers:
                _, task, child = ranking.step(*task)
                below += [child] * (child[0] != NOTHING)
            return below[::-1]

        def numbered(task: _Task, below: list[int]) -> int:
            if task not in numbers:
                numbers[task] = len(found)
                found.append((ranking.step(*task)[0], tuple(below)))
            return numbers[task]

        fold((self.graph.root, rank), children, numbered)
        return found


def _narrowed(forest: Packed, part: Hypergraph) -> Packed:
    """A node of the part has the wires of the one node of the forest that has its derivations."""
    heads = {edge: node for node, row in enumerate(forest.graph.edges) for edge in triples(row)}
    origins = {NOTHING: NOTHING}
    while len(origins) < len(part.edges):
        for node, row in enumerate(part.edges):
            for label, left, right in triples(() if node in origins else row):
                if left in origins and right in origins:
                    origins[node] = heads[label, origins[left], origins[right]]
    return forest._replace(graph=part, wires=[forest.wires[origins[n]] for n in sorted(origins)])


def _as_written(by_stage: Derivations, rules: Sequence[int | None]) -> Derivations:
    rows, numbers = Numbering[tuple[int, tuple[int, ...]]](), list[int]()
    for label, children in by_stage:
        if (rule := rules[label]) is not None:
            numbers.append(rows[rule, tuple([numbers[child] for child in children])])
    return rows.agenda
