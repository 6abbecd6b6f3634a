"""A commutative grammar: its class, and the route by which it is decided."""

from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import groupby

from horngram.compile.targets.standalone import standalone_text
from horngram.core.errors import UsageError
from horngram.core.findings import Finding
from horngram.core.grammar.features import Struct, names_in
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.core.rules import PlacedRule
from horngram.core.text.source import Source
from horngram.diagnosis.outline import Statement, clause_statement, start_statement
from horngram.diagnosis.reasons import (
    GAVE_UP,
    Explainer,
    hint,
    sought,
)
from horngram.diagnosis.report import Examination, Facts
from horngram.diagnosis.usefulness import ruled_out, useless_symbols
from horngram.formalisms.base import Model
from horngram.formalisms.capabilities import Converts, HasCategories, TakesAsp, TakesRootFeatures
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.callees import calling, features_of
from horngram.formalisms.commutative.clingo_route.route import Problem
from horngram.formalisms.commutative.constraints import Constraints, read_constraints
from horngram.formalisms.commutative.grammar import (
    HEAD,
    CommutativeGrammar,
    word_counts,
)
from horngram.formalisms.commutative.lowering.restriction import Restriction
from horngram.formalisms.commutative.meanings import wordless
from horngram.formalisms.commutative.parikh import parikh_image
from horngram.formalisms.commutative.parser import (
    CHART_CLASSES,
    CommutativeParser,
    Found,
    reasons,
    typed_for,
)
from horngram.formalisms.commutative.prolog_route import Chart
from horngram.parsing.base import Parser
from horngram.parsing.callees import Callee

# Table 5.1: for a fixed grammar; for any grammar without erasing; for any with erasing.
_COMPLEXITIES = {
    "CRG": ("NL", "NP-complete", "NP-complete"),
    "CCFG": ("LOGCFL-complete", "NP-complete", "NP-complete"),
    "CMG": ("NP-complete", "PSPACE-hard", "in EXPTIME"),
    "CMREG": ("NP-complete", "PSPACE-complete", "EXPTIME-complete"),
    "CMCFG": ("NP-complete", "PSPACE-hard", "EXPTIME-complete"),
}
_CHARTS = {
    name: f", or Prolog's chart (figure {figure}) for a sentence with many bags"
    for name, figure in (("CRG", "5.12"), ("CCFG", "5.14"))
}


class CommutativeModel(
    Model[str, Found | None], Converts, HasCategories, TakesAsp, TakesRootFeatures
):
    """Its program is only the engine's name, since each sentence gets a grammar of its own."""

    def __init__(self, grammar: CommutativeGrammar) -> None:
        self.grammar = grammar
        self.restriction = Restriction(grammar)

    @property
    def vocabulary(self) -> Collection[str]:
        return self.restriction.frequencies

    @property
    def is_weighted(self) -> bool:
        return self.grammar.is_weighted

    def with_root(self, features: Struct) -> "CommutativeModel":
        return CommutativeModel(replace(self.grammar, root=features))

    def with_asp(self, program: Source | None, options: Sequence[str]) -> "CommutativeModel":
        return self._under(read_constraints(program, options))

    def _under(self, constraints: Constraints) -> "CommutativeModel":
        model = copy(self)
        model.restriction = copy(self.restriction)
        model.grammar = model.restriction.grammar = replace(self.grammar, constraints=constraints)
        return model

    def size(self, words: Sequence[str]) -> int:
        """A run of one word is taken as a number."""
        return sum(1 for _ in groupby(words))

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

    def compile(self, engine: str) -> str:
        if engine == "tabled":
            raise UsageError("free word order is no RCG, so it has no tabled clauses")
        if engine == "prolog" and self.smallest_class not in CHART_CLASSES:
            raise UsageError(
                f"Prolog decides only CRGs and CCFGs, and this is a {self.smallest_class}"
            )
        if engine == "prolog" and self.is_weighted:
            raise UsageError("Prolog's charts know no weights; leave the engine to clingo")
        if engine == "prolog" and any(self.grammar.constraints):
            raise UsageError("Prolog's charts take no ASP; leave the engine to clingo")
        return "asp" if any(self.grammar.constraints) else engine

    def parser(self, program: str) -> Parser[Found | None]:
        return CommutativeParser(self.restriction, self.smallest_class, program)

    def explainer(self, parser: Parser[Found | None], program: str) -> Explainer:
        if not self.grammar.constraints.program:
            return partial(reasons, self.restriction)
        plain = self._under(Constraints())

        def under_constraints(tokens: Sequence[str]) -> Iterator[Finding]:
            yield hint("no derivation satisfies your constraints")
            known = hint("without them the sentence is accepted")
            found = sought(lambda: [known] * plain.parser(program).recognize(tokens))
            if found != [GAVE_UP]:
                yield from found or reasons(plain.restriction, tokens)

        return under_constraints

    def category_of(self, predicate: str) -> str | None:
        return predicate

    def categories(self) -> Sequence[tuple[str, int]]:
        return [(name, len(own)) for name, own in self.grammar.types.items()]

    def callee(self, name: str, arity: int) -> Callee:
        grammar = calling(self.grammar, name)
        names = {
            n for written in grammar.rules for part in written.features for n in names_in(part)
        }
        return Callee(
            name, lambda: CommutativeModel(grammar).parser("auto"), (), features_of, names
        )

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if form in ("rcg", "acg"):
            from horngram.formalisms.commutative.conversion import ordered_text

            return ordered_text(self.restriction, form)
        if form == "prolog":
            self.compile("prolog")
            chart = Chart(self.restriction.whole, self.smallest_class)
            return standalone_text(chart.text(), self.vocabulary)
        if form != "asp" or words is None:
            raise self.unknown_form(form)
        return Problem(typed_for(self.restriction, words), words, self.grammar).program()

    def examined(self) -> Examination:
        grammar, name = self.grammar, self.smallest_class
        fixed, *universal = _COMPLEXITIES[name]
        for_any = universal[grammar.erasing]
        facts: Facts = {
            "class": name + (", erasing" if grammar.erasing else ""),
            "start": grammar.start,
            "rules": len(grammar.rules),
            "words": len(self.vocabulary),
            "types": ", ".join(f"{n}: [{', '.join(own)}]" for n, own in grammar.types.items()),
            "complexity": f"at worst {fixed} for a fixed {name}; {for_any} for any",
            "route": "clingo" + _CHARTS.get(name, ""),
        }
        if image := parikh_image(self.restriction):
            facts["Parikh image"] = image
        return Examination(facts, self.findings())

    def findings(self) -> list[Finding]:
        grammar = self.grammar
        rules = [
            (str(w.rule.head), list(map(str, w.rule.children)), w.place) for w in grammar.rules
        ]
        findings = useless_symbols(rules, [grammar.start])
        if any(own.features for written in grammar.rules for own in written.features):
            clauses = tuple(map(wordless, grammar.rules))
            names = [(f"the rule for {head}", place) for head, _, place in rules]
            findings += ruled_out(Rcg(clauses, (grammar.start,)), grammar.start, names)
        return findings

    def rules(self) -> Iterator[PlacedRule]:
        return (PlacedRule(w.text, w.place, w.weight) for w in self.grammar.rules)

    def outline(self) -> Iterator[Statement]:
        for written in self.grammar.rules:
            statement = clause_statement(wordless(written), written.place)
            yield statement._replace(words=word_counts(written.rule))
        yield start_statement(self.grammar.start)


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
