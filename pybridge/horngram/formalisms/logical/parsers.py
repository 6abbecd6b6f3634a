"""Three ways back from a realization to its structures: the core, commutative grammars, Datalog."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from horngram.core.automaton import Automaton, Transition
from horngram.core.errors import UsageError
from horngram.core.lazy import cached_property
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.core.semantics.lambdas import Constant, IllTypedError, Lambda, parts
from horngram.core.semantics.normalization import normal_form
from horngram.core.text.source import Source
from horngram.core.walk import preorder
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.formalisms.base import Analysis, AnyCompiled, Packing, Parser, Rejected
from horngram.formalisms.logical.grammar import LogicalGrammar
from horngram.formalisms.logical.lowering.clauses import Origin
from horngram.formalisms.logical.lowering.term_queries import TermProgram
from horngram.formalisms.logical.read_back import StructureForest, witnessed
from horngram.formalisms.logical.reading.formula_reader import FormulaReader
from horngram.formalisms.logical.reading.macros import Context, Macros
from horngram.formalisms.logical.reading.syntax import read_syntax
from horngram.formalisms.logical.structures import Structure, structure_text, structure_tree
from horngram.formalisms.shared import rejection
from horngram.formalisms.shared.completions import Completions
from horngram.formalisms.shared.core_model import forest_of_nothing
from horngram.formalisms.shared.core_parser import CoreAnalysis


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

    def count(self) -> int | float | None:
        return self.total

    def parses(self) -> Iterator[Parse]:
        return (structure_parse(self.grammar, structure) for structure in self.structures)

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
    structures = StructureForest(grammar, forest, origins)
    return Structures(grammar, structures, structures.count)


def _of_sentence(
    grammar: LogicalGrammar, origins: Sequence[Origin], forest: PackedForest, _: Sequence[str]
) -> Analysis:
    return _structures(grammar, forest, origins)


def _term(
    analysis_of: Callable[[PackedForest, Sequence[str]], Analysis], single: PackedForest
) -> str | None:
    return next(iter(analysis_of(single, ()).parses())).term


class _TermForest(NamedTuple):
    forest: PackedForest
    origins: list[Origin | int]
    """A rule is given by its number, as a copy from another process would be no longer the same."""


class StructureParser(Parser[object]):
    def __init__(self, grammar: LogicalGrammar) -> None:
        self._grammar = grammar

    def recognize(self, tokens: Sequence[str]) -> bool:
        return not isinstance(self.analysis(tokens, tokens, self.search(tokens)), Rejected)

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return []

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        yield "no structure has this realization"

    def sentences(self, longest: int) -> Iterator[list[str]]:
        raise UsageError("generate needs a string linearization; try --structures, and linearize")


class StringParser(StructureParser):
    def __init__(self, grammar: LogicalGrammar, inverse: Inverse, linearization: str) -> None:
        super().__init__(grammar)
        self._linearization = linearization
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
        derivations = (parse.derivation or "" for parse in analysis.parses())
        structures = [witnessed(self._grammar, text, origins) for text in derivations]
        return Structures(self._grammar, structures, None)

    def completions(self, automaton: Automaton) -> Analysis | None:
        found = self._parser.completions(automaton)
        if not isinstance(found, Completions):
            return None
        analysis_of = partial(_of_sentence, self._grammar, self._inverse.origins)
        return Completions(found.forest, analysis_of, partial(_term, analysis_of))

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(tokens, self._inverse.compiled.model.vocabulary)

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        unknown = rejection.unknown_words(tokens, self._inverse.compiled.model.vocabulary)
        yield unknown or "no valid structure has this realization"
        yield from self._grammar.missing_terms(self._linearization)[:1]

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return self._parser.sentences(longest)

    def fitting(self, automaton: Automaton) -> Iterator[Sequence[Transition]]:
        return self._parser.fitting(automaton)

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        return self._parser.items(tokens)


class TermParser(StructureParser):
    def __init__(self, grammar: LogicalGrammar, linearization: str) -> None:
        super().__init__(grammar)
        self._program = TermProgram(grammar, linearization)

    def search(self, tokens: Sequence[str]) -> _TermForest | Rejected:
        term = _read_term(tokens)
        if unknown := rejection.unknown_words(_constants(term), self._program.constants):
            return Rejected(unknown)
        try:
            rcg, origins = self._program.query(term)
        except IllTypedError:
            return Rejected(f"this term has not the type of a whole {self._grammar.start}")
        numbers: dict[Origin, int] = {rule: n for n, rule in enumerate(self._grammar.rules)}
        forest = forest_of_nothing(rcg)
        return (
            _TermForest(forest, [numbers.get(o, o) for o in origins])
            if forest.graph
            else Rejected()
        )

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        if isinstance(found, Rejected):
            return found
        assert isinstance(found, _TermForest)
        rules = self._grammar.rules
        return _structures(
            self._grammar,
            found.forest,
            [rules[o] if isinstance(o, int) else o for o in found.origins],
        )

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(_constants(_read_term(tokens)), self._program.constants)


class Refusal(StructureParser):
    """For a linearization that cannot be inverted; the grammar's other uses stay open."""

    def __init__(self, grammar: LogicalGrammar, cause: str) -> None:
        super().__init__(grammar)
        self._cause = cause

    def completions(self, automaton: Automaton) -> Analysis | None:
        raise UsageError(self._cause)

    def search(self, tokens: Sequence[str]) -> object:
        raise UsageError(self._cause)

    def analysis(self, tokens: Sequence[str], words: Sequence[str], found: object) -> Analysis:
        raise UsageError(self._cause)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        raise UsageError(self._cause)


def _constants(term: Lambda) -> list[str]:
    return [node.text for node in preorder(term, parts) if isinstance(node, Constant)]


def _read_term(tokens: Sequence[str]) -> Lambda:
    source = Source.of_text("<term>", " ".join(tokens))
    macros = Macros(source, FormulaReader(source, (), ()), Context(lambda _: True))
    options = macros.options(read_syntax(source, "term"))
    try:
        return normal_form(options[0].term)
    except RecursionError:
        raise source.error(0, "this term has no normal form") from None
