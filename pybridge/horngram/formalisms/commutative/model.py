"""A commutative grammar: its class, and the route by which it is decided."""

import contextlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from horngram.compile.targets.standalone import standalone_text
from horngram.core.bounds.portfolio import first_to_finish
from horngram.core.errors import UsageError
from horngram.core.grammar import analysis
from horngram.core.lazy import cached_property
from horngram.core.parse import Parse
from horngram.core.walk import preorder
from horngram.engine import asp
from horngram.engine.installation import has_prolog, notify_once
from horngram.engine.modules import Module, PrologText
from horngram.engine.session import session
from horngram.engine.terms import atom, listing
from horngram.formalisms.base import Analysis, Model, Parser, Rejected, Report
from horngram.formalisms.capabilities import Converts
from horngram.formalisms.commutative import generation
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.clingo_route.route import ClingoRoute
from horngram.formalisms.commutative.grammar import HEAD, CommutativeGrammar
from horngram.formalisms.commutative.lowering.semantic_types import TypedGrammar, typed_grammar
from horngram.formalisms.commutative.lowering.symbols import Symbols
from horngram.formalisms.commutative.prolog_route import (
    TooManyVectorsError,
    prolog_text,
    prolog_witness,
)
from horngram.formalisms.commutative.read_back import (
    FlatUse,
    Use,
    as_parse,
    checked_witness,
    empty_use,
)
from horngram.formalisms.shared import rejection

# Table 5.1: for a fixed grammar; for any grammar without erasing; for any with erasing.
_COMPLEXITIES = {
    "CRG": ("NL", "NP-complete", "NP-complete"),
    "CCFG": ("LOGCFL-complete", "NP-complete", "NP-complete"),
    "CMG": ("NP-complete", "PSPACE-hard", "in EXPTIME"),
    "CMREG": ("NP-complete", "PSPACE-complete", "EXPTIME-complete"),
    "CMCFG": ("NP-complete", "PSPACE-hard", "EXPTIME-complete"),
}
_MOST_KINDS_OF_BLOCK = 40
_VECTORS, _VECTORS_PER_WORD = 6000, 20


class _Program(NamedTuple):
    typed: TypedGrammar
    symbols: Symbols
    engine: str


class CommutativeModel(Model[_Program, FlatUse | None], Converts):
    def __init__(self, grammar: CommutativeGrammar) -> None:
        self.grammar = grammar

    @cached_property
    def vocabulary(self) -> Collection[str]:
        wires = (wire for written in self.grammar.rules for wire in written.rule.wires.values())
        terms = (term for wire in wires for term in preorder(wire, lambda term: term.parts))
        return frozenset(term.word for term in terms if term.kind is Kind.WORD)

    @cached_property
    def smallest_class(self) -> str:
        types = self.grammar.types.values()
        tuples = any(len(own) > 1 for own in types)
        contexts = any("->" in part for own in types for part in own)
        if tuples or contexts:
            return "CMCFG" if tuples and contexts else "CMREG" if tuples else "CMG"
        rules = (written.rule for written in self.grammar.rules)
        regular = all(len(r.children) < 2 and _is_right_linear(r.wires[HEAD, 0]) for r in rules)
        return "CRG" if regular else "CCFG"

    def compile(self, engine: str) -> _Program:
        if engine == "prolog" and self.smallest_class not in ("CRG", "CCFG"):
            raise UsageError(
                f"Prolog decides only CRGs and CCFGs, and this is a {self.smallest_class}"
            )
        typed = typed_grammar(self.grammar)
        symbols = Symbols(typed)
        if engine == "auto":
            kinds = max((len(symbols.members(bag)) for bag in symbols.seals.values()), default=0)
            if self.smallest_class not in ("CRG", "CCFG") or kinds > _MOST_KINDS_OF_BLOCK:
                engine = "asp"
        return _Program(typed, symbols, engine)

    def parser(self, program: _Program) -> Parser[FlatUse | None]:
        return _Parser(self, program)

    def prolog(self, program: _Program) -> PrologText:
        return prolog_text(program.typed, program.symbols, self.smallest_class)

    def category_of(self, predicate: str) -> str | None:
        return predicate

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if form == "prolog":
            return standalone_text(self.prolog(self.compile("prolog")), self.vocabulary)
        if form != "asp" or words is None:
            raise self.unknown_form(form)
        typed, symbols, _ = self.compile("asp")
        if words and typed.goal is not None:
            return ClingoRoute(typed, symbols).problem(words).program()
        accepted = not words and typed.empty_goal is not None
        return "% Semantic typing alone settles this sentence.\n" + (
            "" if accepted else ":- #true.\n"
        )

    def report(self) -> Report:
        grammar, name = self.grammar, self.smallest_class
        fixed, *universal = _COMPLEXITIES[name]
        for_any = universal[grammar.erasing]
        figure = "5.12" if name == "CRG" else "5.14"
        chart = (
            f"Prolog's chart (figure {figure}), in turns with clingo if its count vectors grow many"
        )
        facts: dict[str, str | int] = {
            "class": name + (", erasing" if grammar.erasing else ""),
            "start": grammar.start,
            "rules": len(grammar.rules),
            "words": len(self.vocabulary),
            "types": ", ".join(f"{n}: [{', '.join(own)}]" for n, own in grammar.types.items()),
            "complexity": f"at worst {fixed} for a fixed {name}; {for_any} for any",
            "route": chart if self.compile("auto").engine == "auto" and has_prolog() else "clingo",
        }
        rules = [
            (str(w.rule.head), list(map(str, w.rule.children)), f"line {w.line}")
            for w in grammar.rules
        ]
        return Report(facts, analysis.useless_symbols(rules, [grammar.start]))


def _is_right_linear(term: Term) -> bool:
    """Up to equivalence: every part but the last is a word or ε."""
    while term.parts:
        others = [part for part in term.parts if part.parts or part.holes]
        if len(others) > 1 or (
            term.kind is Kind.SEQUENCE and others and others[0] is not term.parts[-1]
        ):
            return False
        if not others:
            break
        term = others[0]
    return True


@dataclass(frozen=True)
class _Witnessed(Analysis):
    witness: Parse

    def count(self) -> None:
        return None

    def parses(self) -> list[Parse]:
        return [self.witness]


class _Parser(Parser[FlatUse | None]):
    def __init__(self, model: CommutativeModel, program: _Program) -> None:
        self._model = model
        self._program = program
        self._engine = program.engine
        if self._engine == "auto" and not has_prolog():
            notify_once()
            self._engine = "asp"
        if self._engine != "asp":
            _ = self.module
        if self._engine != "prolog":
            self._clingo = ClingoRoute(program.typed, program.symbols)
            asp.warm_up()

    @cached_property
    def module(self) -> Module:
        return Module(self._model.prolog(self._program))

    def recognize(self, tokens: Sequence[str]) -> bool:
        return self._decide(tokens) is not None

    def search(self, tokens: Sequence[str]) -> FlatUse | None:
        root = self._decide(tokens)
        return None if root is None else root.flat()

    def analysis(
        self, tokens: Sequence[str], words: Sequence[str], found: FlatUse | None
    ) -> Analysis:
        if found is None:
            return Rejected()
        grammar = self._model.grammar
        witness = checked_witness(grammar, self._program.typed, Use.from_flat(found), tokens)
        return _Witnessed(as_parse(grammar, witness, words))

    def unknown(self, tokens: Sequence[str]) -> list[str]:
        return rejection.unknown(tokens, self._model.vocabulary)

    def reasons(self, tokens: Sequence[str]) -> Iterator[str]:
        unknown = rejection.unknown_words(tokens, self._model.vocabulary)
        yield unknown or "no term of the grammar has these words in this order"

    def sentences(self, longest: int) -> Iterator[list[str]]:
        return generation.sentences([rule for rule, _ in self._program.typed.untyped], longest)

    def items(self, tokens: Sequence[str]) -> list[list[Any]]:
        if self._model.smallest_class not in ("CRG", "CCFG"):
            return []
        return list(session.call("server", f"items({self.module},{listing(map(atom, tokens))})"))

    def _decide(self, words: Sequence[str]) -> Use | None:
        typed = self._program.typed
        if not words:
            return empty_use(typed)
        if typed.goal is None or any(word not in self._model.vocabulary for word in words):
            return None

        def chart(budget: int | None = None) -> Use | None:
            return prolog_witness(self.module, typed, words, budget)

        def clingo() -> Use | None:
            return self._clingo.problem(words).solve()

        if self._engine != "auto":
            return (clingo if self._engine == "asp" else chart)()
        with contextlib.suppress(TooManyVectorsError):
            return chart(_VECTORS + _VECTORS_PER_WORD * len(words))
        return first_to_finish([clingo, chart])
