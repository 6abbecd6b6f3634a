"""From a realization to its structures: by the core, by a commutative grammar, or by search."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from horngram.core.automaton import Automaton, Transition
from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.semantics.lambdas import Constant, Lambda, parts
from horngram.core.semantics.normalization import normal_form
from horngram.core.semantics.term_text import spellings
from horngram.core.text.source import Source
from horngram.core.walk import preorder
from horngram.diagnosis import rejection
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.formalisms.base import Analysis, AnyCompiled, Packing, Parser, Rejected
from horngram.formalisms.logical.evaluation import Evaluation
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Rule
from horngram.formalisms.logical.lowering.clauses import Origin
from horngram.formalisms.logical.lowering.linearizations import Lowered
from horngram.formalisms.logical.read_back import StructureForest, clause_rows, witnessed
from horngram.formalisms.logical.reading.formula_reader import FormulaReader
from horngram.formalisms.logical.reading.macros import Context, Macros
from horngram.formalisms.logical.reading.syntax import read_syntax
from horngram.formalisms.logical.structures import Structure, structure_text, structure_tree
from horngram.formalisms.logical.values.search import Derived, derived
from horngram.formalisms.logical.values.table import Step, steps
from horngram.formalisms.logical.values.targets import Sentences, Target, TermTarget
from horngram.formalisms.shared.completions import Completions
from horngram.formalisms.shared.core_parser import CoreAnalysis

_MOST_NODES, _MOST_LISTED = 10_000, 1000
_VIOLATION_SECONDS = 3
_UNBOUNDED = "gave up: the realizations of this grammar can grow without any new words or constants"


class Inverse(NamedTuple):
    """A string linearization as a grammar that Horngram can parse."""

    compiled: AnyCompiled
    origins: list[Origin]


def structure_parse(grammar: LogicalGrammar, structure: Structure) -> Parse:
    return Parse(tree=structure_tree(grammar, structure), term=structure_text(grammar, structure))


@dataclass(frozen=True)
class Structures(Analysis):
    grammar: LogicalGrammar
    structures: Iterable[Structure]
    total: int | float | None
    every: Iterable[Structure] | None = None
    """Where `structures` has only a witness."""

    def count(self) -> int | float | None:
        return self.total

    def parses(self) -> Iterator[Parse]:
        return (structure_parse(self.grammar, structure) for structure in self.structures)

    def witnesses(self) -> Iterator[Parse]:
        return (structure_parse(self.grammar, own) for own in self.every or self.structures)

    def packing(self, kind: Kind | None) -> Packing | None:
        forest = self.structures
        if not isinstance(forest, StructureForest):
            return None

        def over(graph: Hypergraph) -> Analysis:
            return Structures(self.grammar, forest.over(graph), graph.count)

        graph, marks = forest.constituents(self.grammar) if kind else (forest.graph, {})
        return Packing(graph, None, over, marks)


def _structures(
    grammar: LogicalGrammar, forest: PackedForest, origins: Sequence[Origin]
) -> Analysis:
    structures = StructureForest(grammar, forest.graph.root, clause_rows(forest), origins)
    return Structures(grammar, structures, structures.count)


def _of_sentence(
    grammar: LogicalGrammar, origins: Sequence[Origin], forest: PackedForest, _: Sequence[str]
) -> Analysis:
    return _structures(grammar, forest, origins)


def _term(
    analysis_of: Callable[[PackedForest, Sequence[str]], Analysis], single: PackedForest
) -> str | None:
    return next(iter(analysis_of(single, ()).parses())).term


@dataclass(frozen=True)
class _Witnesses:
    """The structures of a commutative grammar's derivations, each once."""

    grammar: LogicalGrammar
    analysis: Analysis
    origins: Sequence[Origin]

    def __iter__(self) -> Iterator[Structure]:
        seen = set()
        for parse in self.analysis.witnesses():
            structure = witnessed(self.grammar, parse.derivation or "", self.origins)
            if (text := structure_text(self.grammar, structure)) not in seen:
                seen.add(text)
                yield structure


@dataclass(frozen=True)
class _Verified:
    """Those of some structures that do have the wanted realization."""

    grammar: LogicalGrammar
    linearization: str
    candidates: StructureForest
    target: Target

    def __iter__(self) -> Iterator[Structure]:
        for own in limited(self.candidates, self.candidates.count):
            terms = Evaluation(self.grammar, own).realizations(self.linearization)
            if any(map(self.target.is_met, terms)):
                yield own
        if self.target.has_given_up:
            raise LimitError(_UNBOUNDED)


def limited(structures: Iterable[Structure], total: float | None) -> Iterator[Structure]:
    nodes = 0
    for number, structure in enumerate(structures):
        nodes += structure.size() if total == math.inf else 0
        if number and nodes > _MOST_NODES:
            raise LimitError(f"gave up after {number} of infinitely many structures")
        yield structure


class View(NamedTuple):
    """A grammar, seen from one linearization."""

    grammar: LogicalGrammar
    name: str
    lowered: Lowered
    vocabulary: Collection[str]
    read_term: Callable[[Sequence[str]], Lambda]
    unconstrained: Callable[[Sequence[str]], Parser[object] | None]
    """For the grammar of these words without its constraints, if it has any."""


class SearchingParser(Parser[object]):
    """For terms, and for strings that are no core grammar's."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._grammar = view.grammar
        self._is_string = view.grammar.is_string[view.name]

    @cached_property
    def _steps(self) -> list[Step]:
        return steps(self._view.lowered.rules)

    def recognize(self, tokens: Sequence[str]) -> bool:
        return not isinstance(self.analysis(tokens, tokens, self.search(tokens)), Rejected)

    def search(self, tokens: Sequence[str]) -> object:
        return None if self.unknown(tokens) else derived(self._steps, self._target(tokens))

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        if not isinstance(found, Derived) or not (found.terms or found.has_given_up):
            return Rejected()
        if not found.terms:
            raise LimitError(_UNBOUNDED)
        origins = [rule.origin for rule in self._view.lowered.rules]
        forest = StructureForest(self._grammar, found.root, found.rows.__getitem__, origins)
        if self._view.lowered.is_exact and not found.has_given_up:
            return Structures(self._grammar, forest, forest.count)
        target = self._target(tokens)
        target.has_given_up = found.has_given_up
        verified = _Verified(self._grammar, self._view.name, forest, target)
        if forest.count <= _MOST_LISTED and not found.has_given_up:
            every = list(verified)
            return Structures(self._grammar, every, len(every)) if every else Rejected()
        first = list(islice(verified, 1))
        return Structures(self._grammar, first, None, verified) if first else Rejected()

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        words = tokens if self._is_string else constants(self._view.read_term(tokens))
        lacking = rejection.unknown(words, self._view.vocabulary)
        return lacking and rejection.unknown(lacking, self._written_words)

    @cached_property
    def _written_words(self) -> set[str]:
        """Also those that no valid structure has."""
        parts: list[Entry | Rule] = [*self._grammar.entries, *self._grammar.rules]
        options = (option for part in parts for option in part.options[self._view.name])
        return {word for option in options for word in constants(option.term)}

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        unknown = rejection.unknown_words(self.unknown(tokens), self._view.vocabulary)
        yield unknown or "no valid structure has this realization" + self._violation(tokens)
        if not self._is_string and re.search(r"\w\([^()]*,", " ".join(tokens)):
            yield "f(a, b) applies f to one pair; two arguments are written f a b"
        yield from (gap.text for gap in self._grammar.missing_terms(self._view.name)[:1])

    def _violation(self, tokens: Sequence[str]) -> str:
        """That of the structure which breaks the fewest constraints."""
        found: list[list[str]] = []

        def search() -> None:
            parser = self._view.unconstrained(tokens)
            analysis = parser and parser.analysis(tokens, tokens, parser.search(tokens))
            structures = analysis.structures if isinstance(analysis, Structures) else ()
            for structure in islice(structures, _MOST_LISTED):
                found.append(Evaluation(self._grammar, structure).violations())
                if len(found[-1]) == 1:
                    return

        with suppress(LimitError):
            Budget(_VIOLATION_SECONDS).run(search)
        nearest = min(filter(None, found), key=len, default=None)
        return f": in the nearest one, {nearest[0]}" if nearest else ""

    def sentences(self, longest: int) -> Iterator[list[str]]:
        if not self._is_string:
            raise UsageError(
                "generate needs a string linearization; try --structures, and linearize"
            )
        found = derived(self._steps, Sentences(longest))
        every = {words for term in found.terms for words in spellings(term)}
        for words in sorted(every, key=lambda own: (len(own), own)):
            if self._view.lowered.is_exact or self.recognize(words):
                yield list(words)
        if found.has_given_up:
            raise LimitError(_UNBOUNDED)

    def _target(self, tokens: Sequence[str]) -> Target:
        if self._is_string:
            return Sentences(len(tokens), tokens)
        return TermTarget(self._view.read_term(tokens))


class StringParser(SearchingParser):
    def __init__(self, view: View, inverse: Inverse) -> None:
        super().__init__(view)
        self._inverse = inverse

    @cached_property
    def _parser(self) -> Parser[object]:
        model, program = self._inverse.compiled
        return model.parser(program)

    def recognize(self, tokens: Sequence[str]) -> bool:
        return self._parser.recognize(tokens)

    def search(self, tokens: Sequence[str]) -> object:
        return self._parser.search(tokens)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        analysis, origins = self._parser.analysis(tokens, tokens, found), self._inverse.origins
        if isinstance(analysis, Rejected):
            return analysis
        if isinstance(analysis, CoreAnalysis):
            return _structures(self._grammar, analysis.forest, origins)
        every = _Witnesses(self._grammar, analysis, origins)
        return Structures(self._grammar, [next(iter(every))], None, every)

    def completions(self, automaton: Automaton) -> Analysis | None:
        found = self._parser.completions(automaton)
        if not isinstance(found, Completions):
            return None
        analysis_of = partial(_of_sentence, self._grammar, self._inverse.origins)
        return Completions(found.forest, analysis_of, partial(_term, analysis_of))

    def sentences(self, longest: int) -> Iterator[list[str]]:
        copies = self._view.lowered.copies
        return super().sentences(longest) if copies else self._parser.sentences(longest)

    def fitting(self, automaton: Automaton) -> Iterator[Sequence[Transition]]:
        return self._parser.fitting(automaton)

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        return self._parser.items(tokens)


class Refusal(Parser[object]):
    """For a grammar that cannot be parsed; its other uses stay open."""

    def __init__(self, cause: str) -> None:
        self._cause = cause

    def recognize(self, tokens: Sequence[str]) -> bool:
        raise UsageError(self._cause)

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return []

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        yield self._cause

    def completions(self, automaton: Automaton) -> Analysis | None:
        raise UsageError(self._cause)

    def search(self, tokens: Sequence[str]) -> object:
        raise UsageError(self._cause)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        raise UsageError(self._cause)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        raise UsageError(self._cause)


def constants(term: Lambda) -> list[str]:
    return [node.text for node in preorder(term, parts) if isinstance(node, Constant)]


def read_term(tokens: Sequence[str]) -> Lambda:
    source = Source.of_text("<term>", " ".join(tokens))
    macros = Macros(source, FormulaReader(source, (), ()), Context(lambda _: True))
    options = macros.options(read_syntax(source, "term"))
    try:
        return normal_form(options[0].term)
    except RecursionError:
        raise source.error(0, "this term has no normal form") from None
