"""The structures of a sentence, for strings that are a commutative grammar's."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from horngram.core.automaton import Automaton, Transition
from horngram.core.errors import UsageError
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.walk import distinct
from horngram.forest.hypergraph import Hypergraph, triples
from horngram.forest.unfolding import PASS, unfolded
from horngram.formalisms.commutative.whole.analysis import Whole
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Rule
from horngram.formalisms.logical.lowering.clauses import Origin
from horngram.formalisms.logical.parsers import Structures
from horngram.formalisms.logical.read_back import StructureForest, witnessed
from horngram.formalisms.logical.structures import Structure, node_label, structure_text
from horngram.parsing.base import Analysis, Packing, Parser, Rejected
from horngram.parsing.listing import NO_PLACES

_Labelled = tuple[int, int, str]
"""A node, one label of its edges, and the name of the edge above it in the structure."""


class FreeOrderParser(Parser[object]):
    def __init__(
        self, grammar: LogicalGrammar, origins: Sequence[Origin], inner: Parser[object]
    ) -> None:
        self._grammar, self._origins, self._inner = grammar, origins, inner

    def search(self, tokens: Sequence[str]) -> object:
        return self._inner.search(tokens)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        if isinstance(analysis := self._inner.analysis(tokens, tokens, found), Rejected):
            return analysis
        every = _Witnesses(self._grammar, analysis, self._origins)
        return _Witnessed(self._grammar, words, [next(iter(every))], None, every)

    def recognize(self, tokens: Sequence[str]) -> bool:
        return self._inner.recognize(tokens)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return self._inner.sentences(longest)

    def fitting(self, automaton: Automaton) -> Iterator[Sequence[Transition]]:
        return self._inner.fitting(automaton)

    def orders(self, tokens: Sequence[str]) -> Iterator[Sequence[str]] | None:
        return self._inner.orders(tokens)

    def longest(self) -> float:
        return self._inner.longest()

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        return self._inner.items(tokens)


@dataclass(frozen=True)
class _Witnesses:
    """The structures of a commutative grammar's derivations, each once."""

    grammar: LogicalGrammar
    analysis: Analysis
    origins: Sequence[Origin]

    def __iter__(self) -> Iterator[Structure]:
        derivations = (parse.derivation or "" for parse in self.analysis.witnesses())
        structures = (witnessed(self.grammar, text, self.origins) for text in derivations)
        return distinct(structures, lambda structure: structure_text(self.grammar, structure))


class _Witnessed(Structures):
    def whole(self) -> Analysis:
        assert isinstance(self.every, _Witnesses)
        derivations = self.every.analysis.whole()
        assert isinstance(derivations, Whole)
        return _AllStructures(self.grammar, self.words, self.every.origins, derivations)


@dataclass(frozen=True)
class _AllStructures(Analysis):
    grammar: LogicalGrammar
    words: Sequence[str]
    origins: Sequence[Origin]
    derivations: Whole

    @cached_property
    def _merged(self) -> Structures:
        whole = self.derivations
        forest = StructureForest(self.grammar, whole.graph.root, whole.calls, self.origins)
        return Structures(self.grammar, self.words, forest, forest.count)

    def count(self) -> int | float | None:
        return self._merged.count()

    def parses(self) -> Iterator[Parse]:
        return self._merged.parses()

    def packing(self, kind: Kind | None) -> Packing | None:
        """Only a derivation has positions, so for constituents each structure must have one."""
        if not kind:
            return self._merged.packing(None)
        if not self.derivations.graph.count == self.count() != math.inf:
            raise UsageError(NO_PLACES)
        graph, marks = self._constituents()
        built = (None if rule is None else self.origins[rule] for rule in self.derivations.rules)
        return Packing(graph, None, self._over, marks, rules=self.grammar.numbers_of(built))

    def _over(self, graph: Hypergraph) -> Analysis:
        return _AllStructures(self.grammar, self.words, self.origins, self.derivations.over(graph))

    def _constituents(self) -> tuple[Hypergraph, dict[int, Sequence[Hashable]]]:
        placed, runs = self.derivations.placed()
        stages, rules = self.derivations.stages, self.derivations.rules

        def edges_of(state: _Labelled) -> Iterator[tuple[int, _Labelled | None, _Labelled | None]]:
            node, wanted, name = state
            rule, place = stages[wanted].rule.origin, stages[wanted].place
            origin = None if rule is None else self.origins[rule]
            children = origin.children if isinstance(origin, Rule) else ()
            below = children[place].edge if children else name
            for label, left, right in triples(placed.edges[node]):
                if label == wanted:
                    earlier = (left, label - 1, name) if left else None
                    for other in dict.fromkeys(placed.edges[right][::3]) or [PASS]:
                        yield label, earlier, (right, other, below) if right else None

        graph, states = unfolded((placed.root, PASS, self.grammar.start), edges_of)
        marks: dict[int, Sequence[Hashable]] = {}
        for number, (node, label, name) in enumerate(states, 1):
            origin = (
                None if (rule := rules[label]) is None or not runs[node] else self.origins[rule]
            )
            if isinstance(origin, Entry):
                marks[number] = [(node_label(self.grammar, name, origin, False), runs[node])]
            elif isinstance(origin, Rule):
                shown = node_label(self.grammar, name, origin.label, bool(origin.children))
                marks[number] = [(shown, runs[node])]
        return graph, marks
