"""Three ways back from a realization to its structures: the core, commutative grammars, Datalog."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from horngram.core.errors import UsageError
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.core.semantics.lambdas import Constant, IllTypedError, Lambda, parts
from horngram.core.semantics.normalization import normal_form
from horngram.core.text.source import Source
from horngram.core.walk import preorder
from horngram.engine.modules import Module
from horngram.forest.derivation import PackedForest
from horngram.formalisms.base import Analysis, Compiled, Parser
from horngram.formalisms.logical.grammar import LogicalGrammar
from horngram.formalisms.logical.lowering.clauses import Origin
from horngram.formalisms.logical.lowering.term_queries import TermProgram
from horngram.formalisms.logical.read_back import StructureForest, witnessed
from horngram.formalisms.logical.reading.formula_reader import FormulaReader
from horngram.formalisms.logical.reading.macros import Context, Macros
from horngram.formalisms.logical.reading.syntax import read_syntax
from horngram.formalisms.logical.structures import Structure, structure_text, structure_tree
from horngram.formalisms.shared import rejection
from horngram.formalisms.shared.core_model import CoreParser, forest_of_nothing


class Inverse(NamedTuple):
    """A string linearization as a grammar that Horngram can parse."""

    compiled: Compiled
    origins: list[Origin]


class Found(NamedTuple):
    total: int | float | None
    structures: Iterable[Structure]
    why_rejected: Callable[[], str]


def structure_parse(grammar: LogicalGrammar, structure: Structure) -> Parse:
    return Parse(tree=structure_tree(grammar, structure), term=structure_text(grammar, structure))


class StructureParser(Parser):
    def __init__(self, grammar: LogicalGrammar) -> None:
        self._grammar = grammar

    @abstractmethod
    def found(self, words: Sequence[str], result: Any) -> Found: ...

    def recognize(self, words: Sequence[str]) -> bool:
        return self.found(words, self.search(words)).total != 0

    def analysis(self, words: Sequence[str], shown: Sequence[str], result: Any) -> Analysis:
        total, structures, why_rejected = self.found(words, result)
        return Analysis(
            total != 0,
            lambda: total,
            lambda: (structure_parse(self._grammar, structure) for structure in structures),
            why_rejected,
        )

    def sentences(self, longest: int) -> Iterator[list[str]]:
        raise UsageError("generate needs a string linearization; try --structures, and linearize")

    @property
    def module(self) -> Module:
        raise UsageError("Prolog goals need a string linearization")


class StringParser(StructureParser):
    def __init__(self, grammar: LogicalGrammar, inverse: Inverse, linearization: str) -> None:
        super().__init__(grammar)
        self._linearization = linearization
        self._inverse = inverse

    @cached_property
    def _parser(self) -> Parser:
        model, program = self._inverse.compiled
        return model.parser(program)

    def recognize(self, words: Sequence[str]) -> bool:
        return self._parser.recognize(words)

    def search(self, words: Sequence[str]) -> Any:
        return self._parser.search(words)

    def found(self, words: Sequence[str], result: Any) -> Found:
        parser, ((model, _), origins) = self._parser, self._inverse

        def why_rejected() -> str:
            unknown = rejection.unknown_words(words, model.vocabulary)
            reason = unknown[0] if unknown else "no valid structure has this realization"
            return "; ".join([reason, *self._grammar.missing_terms(self._linearization)[:1]])

        if isinstance(parser, CoreParser):
            forest = StructureForest(self._grammar, parser.deduction.forest(result), origins)
            return Found(forest.count, forest, why_rejected)
        witnesses = parser.analysis(words, words, result).parses()
        structures = [
            witnessed(self._grammar, parse.derivation or "", origins) for parse in witnesses
        ]
        return Found(None if structures else 0, structures, why_rejected)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return self._parser.sentences(longest)

    @property
    def module(self) -> Module:
        return self._parser.module


class TermParser(StructureParser):
    def __init__(self, grammar: LogicalGrammar, linearization: str) -> None:
        super().__init__(grammar)
        self._program = TermProgram(grammar, linearization)

    def search(self, words: Sequence[str]) -> Any:
        """The forest with its origins, or why there is none."""
        term = _read_term(" ".join(words))
        constants = [node.text for node in preorder(term, parts) if isinstance(node, Constant)]
        if unknown := rejection.unknown_words(constants, self._program.constants):
            return unknown[0]
        try:
            rcg, origins = self._program.query(term)
        except IllTypedError:
            return f"this term has not the type of a whole {self._grammar.start}"
        numbers: dict[Origin, int] = {rule: n for n, rule in enumerate(self._grammar.rules)}
        return forest_of_nothing(rcg), [numbers.get(o, o) for o in origins]

    def found(self, words: Sequence[str], result: Any) -> Found:
        if isinstance(result, str):
            return Found(0, (), lambda: result)
        packed: PackedForest = result[0]
        origins = [self._grammar.rules[o] if isinstance(o, int) else o for o in result[1]]
        forest = StructureForest(self._grammar, packed, origins)
        return Found(forest.count, forest, lambda: "no structure has this realization")


class Refusal(StructureParser):
    """For a linearization that cannot be inverted; the grammar's other uses stay open."""

    def __init__(self, grammar: LogicalGrammar, cause: str) -> None:
        super().__init__(grammar)
        self._cause = cause

    def search(self, words: Sequence[str]) -> Any:
        raise UsageError(self._cause)

    def found(self, words: Sequence[str], result: Any) -> Found:
        raise UsageError(self._cause)

    def sentences(self, longest: int) -> Iterator[list[str]]:
        raise UsageError(self._cause)


def _read_term(text: str) -> Lambda:
    source = Source.of_text("<term>", text)
    macros = Macros(source, FormulaReader(source, (), ()), Context(lambda _: True))
    options = macros.options(read_syntax(source, "term"))
    try:
        return normal_form(options[0].term)
    except RecursionError:
        raise source.error(0, "this term has no normal form") from None
