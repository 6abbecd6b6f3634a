"""From a realization to its structures: off a core forest or a witness, or by search."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NoReturn

from horngram.core.errors import LimitError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Aside, Parse
from horngram.core.semantics.lambdas import Lambda
from horngram.core.semantics.normalization import normal_form
from horngram.core.semantics.term_text import spellings
from horngram.core.text.source import Source
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.formalisms.logical.evaluation import Evaluation
from horngram.formalisms.logical.grammar import LogicalGrammar
from horngram.formalisms.logical.lowering.clauses import Origin
from horngram.formalisms.logical.lowering.linearizations import Linearization
from horngram.formalisms.logical.read_back import (
    StructureForest,
    clause_rows,
    constituents,
)
from horngram.formalisms.logical.reading.formula_reader import FormulaReader
from horngram.formalisms.logical.reading.macros import Context, Macros
from horngram.formalisms.logical.reading.syntax import read_syntax
from horngram.formalisms.logical.structures import Structure, structure_text, structure_tree
from horngram.formalisms.logical.values.search import Derived, derived
from horngram.formalisms.logical.values.table import Step, steps
from horngram.formalisms.logical.values.targets import Sentences, Target, TermTarget
from horngram.parsing.base import Analysis, Packing, Parser, Rejected
from horngram.parsing.listing import NO_PLACES
from horngram.parsing.lowered import SameParse

_MOST_NODES, _MOST_LISTED = 10_000, 1000
_UNBOUNDED = "gave up: the realizations of this grammar can grow without any new words or constants"


@dataclass(frozen=True)
class Structures(Analysis):
    grammar: LogicalGrammar
    words: Sequence[str]
    structures: Iterable[Structure]
    total: int | float | None
    every: Iterable[Structure] | None = None
    """Where `structures` has only a witness."""
    derived_by: tuple[PackedForest, Sequence[Origin]] | None = None

    def count(self) -> int | float | None:
        return self.total

    def parses(self) -> Iterator[Parse]:
        return map(self._parse, self.structures)

    def witnesses(self) -> Iterator[Parse]:
        return map(self._parse, self.every or self.structures)

    def _parse(self, structure: Structure) -> Parse:
        return Parse(
            tree=structure_tree(self.grammar, structure),
            term=structure_text(self.grammar, structure),
            _aside=Aside(self.words, is_abstract=True),
        )

    def packing(self, kind: Kind | None) -> Packing | None:
        if kind:
            return self._with_constituents()
        if not isinstance(forest := self.structures, StructureForest):
            return None

        def over(graph: Hypergraph) -> Analysis:
            return Structures(self.grammar, self.words, forest.over(graph), graph.count)

        return Packing(forest.graph, None, over, {})

    def _with_constituents(self) -> Packing:
        """Only a derivation has positions, so each structure must have just one."""
        if self.derived_by is None:
            raise UsageError(NO_PLACES)
        forest, origins = self.derived_by
        if forest.steps.rcg.extensions or not forest.graph.count == self.total != math.inf:
            raise UsageError(NO_PLACES)

        def over(graph: Hypergraph) -> Analysis:
            return structures_of(
                self.grammar, origins, PackedForest(graph, forest.steps), self.words
            )

        graph, marks = constituents(self.grammar, forest, origins)
        built = (None if s.clause is None else origins[s.clause] for s in forest.steps.steps)
        return Packing(graph, None, over, marks, rules=self.grammar.numbers_of(built))


def structures_of(
    grammar: LogicalGrammar, origins: Sequence[Origin], forest: PackedForest, words: Sequence[str]
) -> Analysis:
    structures = StructureForest(grammar, forest.graph.root, clause_rows(forest), origins)
    return Structures(grammar, words, structures, structures.count, None, (forest, origins))


@dataclass(frozen=True)
class SameStructure(SameParse):
    """`structures_of` merges the derivations of one sentence."""

    has_choices: bool
    cause = "a structure may have several derivations of one sentence"

    def is_possible(self) -> bool:
        return self.has_choices

    def merged(self, forest: PackedForest, tokens: Sequence[str] | None) -> PackedForest | None:
        return None if tokens is None else forest


@dataclass(frozen=True)
class _Verified:
    """Those of some structures that do have the wanted realization."""

    grammar: LogicalGrammar
    linearization: str
    candidates: StructureForest
    target: Target

    def __iter__(self) -> Iterator[Structure]:
        for structure in limited(self.candidates, self.candidates.count):
            terms = Evaluation(self.grammar, structure).realizations(self.linearization)
            if any(map(self.target.is_met, terms)):
                yield structure
        if self.target.has_given_up:
            raise LimitError(_UNBOUNDED)


def limited(structures: Iterable[Structure], total: float | None) -> Iterator[Structure]:
    nodes = 0
    for number, structure in enumerate(structures):
        nodes += structure.size() if total == math.inf else 0
        if number and nodes > _MOST_NODES:
            raise LimitError(f"gave up after {number} of infinitely many structures")
        yield structure


@dataclass(eq=False)
class SearchingParser(Parser[object]):
    """For a linearization of terms, or of strings that are no core grammar's."""

    _grammar: LogicalGrammar
    _name: str
    _lowered: Linearization
    _unknown: Callable[[Sequence[str]], list[str]]
    _read_term: Callable[[Sequence[str]], Lambda]

    @cached_property
    def _steps(self) -> list[Step]:
        return steps(self._lowered.rules)

    def search(self, tokens: Sequence[str]) -> object:
        return None if self._unknown(tokens) else derived(self._steps, self._target(tokens))

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        if not isinstance(found, Derived) or not (found.terms or found.has_given_up):
            return Rejected()
        if not found.terms:
            raise LimitError(_UNBOUNDED)
        origins = [rule.origin for rule in self._lowered.rules]
        forest = StructureForest(self._grammar, found.root, found.rows.__getitem__, origins)
        if self._lowered.is_exact and not found.has_given_up:
            return Structures(self._grammar, words, forest, forest.count)
        target = self._target(tokens)
        target.has_given_up = found.has_given_up
        verified = _Verified(self._grammar, self._name, forest, target)
        if forest.count <= _MOST_LISTED and not found.has_given_up:
            every = list(verified)
            return Structures(self._grammar, words, every, len(every)) if every else Rejected()
        first = list(islice(verified, 1))
        return Structures(self._grammar, words, first, None, verified) if first else Rejected()

    def sentences(self, longest: int) -> Iterator[list[str]]:
        if not self._grammar.is_string[self._name]:
            raise UsageError(
                "generate needs a string linearization; try --structures, and linearize"
            )
        found = derived(self._steps, Sentences(longest))
        every = {words for term in found.terms for words in spellings(term)}
        for words in sorted(every, key=lambda words: (len(words), words)):
            if self._lowered.is_exact or self.recognize(words):
                yield list(words)
        if found.has_given_up:
            raise LimitError(_UNBOUNDED)

    def _target(self, tokens: Sequence[str]) -> Target:
        if self._grammar.is_string[self._name]:
            return Sentences(len(tokens), tokens)
        return TermTarget(self._read_term(tokens))


class Refusal(Parser[object]):
    """For a grammar that cannot be parsed; its other uses stay open."""

    def __init__(self, cause: str) -> None:
        self._cause = cause

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise UsageError(self._cause)

    search = analysis = sentences = open_forest = _refuse


def read_term(tokens: Sequence[str]) -> Lambda:
    source = Source.of_text("<term>", " ".join(tokens))
    macros = Macros(source, FormulaReader(source, (), ()), Context(lambda _: True))
    options = macros.options(read_syntax(source, "term"))
    try:
        return normal_form(options[0].term)
    except RecursionError:
        raise source.error(0, "this term has no normal form") from None
