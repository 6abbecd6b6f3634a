"""A logical grammar or an ACG, seen from one of its linearizations."""

import logging
import math
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import Self

from horngram.core.errors import LimitError, UsageError
from horngram.core.grammar import analysis
from horngram.core.grammar.rcg import Rcg
from horngram.core.parse import Parse
from horngram.core.semantics.normalization import nameless
from horngram.core.semantics.term_text import spellings, term_text
from horngram.core.text.source import Excerpt, Source
from horngram.core.text.wording import listed, suggestion
from horngram.core.tree import Tree
from horngram.core.walk import fold
from horngram.formalisms.base import Analysis, AnyModel, Compiled, Model, Options, Report
from horngram.formalisms.capabilities import (
    Callee,
    Converts,
    DecidesEmptiness,
    HasCategories,
    Linearizes,
    Translated,
    featureless,
    offered,
)
from horngram.formalisms.logical.evaluation import Evaluation
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Rule
from horngram.formalisms.logical.logic.automata import Automata
from horngram.formalisms.logical.lowering import clauses as lowering
from horngram.formalisms.logical.lowering.refinement import refine
from horngram.formalisms.logical.parsers import (
    Inverse,
    Refusal,
    StringParser,
    StructureParser,
    Structures,
    TermParser,
    structure_parse,
)
from horngram.formalisms.logical.structures import Structure, read_structures
from horngram.formalisms.rtg.grammar import TreeLanguage, term_tree
from horngram.formalisms.shared.core_model import BareModel

Inverses = dict[str, Inverse | str]
"""For each string linearization, its grammar or what prevents one."""
_MOST_NODES = 10_000


class LogicalModel(Model[Inverses, object], Converts, DecidesEmptiness, Linearizes, HasCategories):
    def __init__(self, grammar: LogicalGrammar) -> None:
        self.grammar = grammar
        _ = grammar.ranked_rules
        self._is_acg = all(rule.label for rule in grammar.rules)
        self._view = next(iter(grammar.is_string), "")
        self._callees: dict[tuple[str, str], LogicalModel] = {}
        self._words: dict[str, Collection[str]] = {}

    def viewed(self, linearization: str | None) -> Self:
        model = copy(self)
        model._view = self._known(linearization or next(iter(self.grammar.is_string), ""))
        return model

    def tokenizer(self) -> Callable[[Sequence[str]], list[str]]:
        return super().tokenizer() if self.grammar.is_string.get(self._view, True) else list

    def _known(self, name: str) -> str:
        known = self.grammar.is_string
        if name and name not in known:
            advice = suggestion(name, known) or f"; there are: {listed(list(known))}"
            raise UsageError(f"there is no linearization {name}{advice}")
        return name

    @property
    def vocabulary(self) -> Collection[str]:
        return self._words.get(self._view, ())

    @property
    def lacks_sentences(self) -> str | None:
        return (
            None if self.grammar.is_string.get(self._view, True) else "this linearization has terms"
        )

    def compile(self, engine: str) -> Inverses:
        inverses: Inverses = {}
        for name, found in self._inverses().items():
            if isinstance(found, str):
                inverses[name] = found
            else:
                model, origins = _string_model(found), [rule.origin for rule in found]
                inverses[name] = Inverse(Compiled(model, model.compile(engine)), origins)
                self._words[name] = model.vocabulary
        return inverses

    def _inverses(self) -> dict[str, list[lowering.StringRule] | str]:
        """Also checks the types of every linearization, in every valid structure."""
        grammar, automata = self.grammar, Automata()
        inverses: dict[str, list[lowering.StringRule] | str] = {}
        for name, is_string in grammar.is_string.items():
            refined = refine(grammar, name, automata)
            cause = f"{name} cannot be parsed because of"
            for fault in refined.faults()[:1]:
                if fault.is_error:
                    raise grammar.source.error(fault.at, fault.message)
                inverses[name] = (
                    f"{cause} the rule at line {grammar.source.line_at(fault.at)}: {fault.message}"
                )
            try:
                if is_string and name not in inverses:
                    inverses[name] = lowering.string_rules(refined)
            except lowering.CopyError as error:
                inverses[name] = f"{cause} {grammar.located(error.rule)}: it copies words"
        return inverses

    def parser(self, program: Inverses) -> StructureParser:
        found = program.get(self._view)
        if isinstance(found, Inverse):
            return StringParser(self.grammar, found, self._view)
        if found is None and self._is_acg and self._view:
            try:
                return TermParser(self.grammar, self._view)
            except UsageError as error:
                found = str(error)
        strings = [name for name, is_string in self.grammar.is_string.items() if is_string]
        advice = f"try --from {strings[0]}" if strings else 'declare one, as in "strings en."'
        cause = f"a logical grammar is parsed from a string linearization; {advice}"
        return Refusal(self.grammar, found or cause)

    def categories(self) -> Sequence[tuple[str, int]]:
        return [(head, 1) for head in dict.fromkeys(rule.head for rule in self.grammar.rules)]

    def callee(self, name: str, arity: int) -> Callee:
        """The grammar with this start symbol, whose constraints are then those of a whole."""
        if (name, self._view) not in self._callees:
            own = {self._view: self.grammar.is_string.get(self._view, True)}
            self._callees[name, self._view] = LogicalModel(
                replace(self.grammar, start=name, is_string=own)
            )
        return Callee(self._callees[name, self._view], (), featureless)

    def _inverse(self, program: Inverses) -> Inverse:
        found = program.get(self._view, "this needs a string linearization")
        if isinstance(found, str):
            raise UsageError(found)
        return found

    def is_empty(self) -> bool:
        return not self._tree_language().rules

    def converted(self, form: str, words: Sequence[str] | None = None) -> str:
        if form == "rtg":
            return str(self._tree_language())
        if form == "acg":
            return self.grammar.source.text if self._is_acg else self._acg_text()
        model = self._inverse(self.compile("auto")).compiled.model
        return offered(model, Converts).converted(form, words)

    def _acg_text(self) -> str:
        rules = self._inverses().get(self._view, "this needs a string linearization")
        if isinstance(rules, str):
            raise UsageError(rules)
        return lowering.acg_text(rules, self._view)

    def _tree_language(self) -> TreeLanguage:
        return lowering.tree_language(self.grammar, refine(self.grammar, None, Automata()))

    def structures(self, most_nodes: int) -> Iterator[Parse]:
        grammar, language = self.grammar, self._tree_language()
        leaves = {grammar.entry_text(entry): entry for entry in grammar.entries}

        def structure(term: Tree, below: list[Structure]) -> Structure:
            if self._is_acg:
                return Structure(term.label, tuple((str(n), s) for n, s in enumerate(below, 1)))
            edges = filter(None, term.label.split("+")) if below else ()
            return Structure(
                leaves.get(term.label, "") if not below else "",
                tuple(zip(edges, below, strict=True)),
            )

        if language.rules:
            model = BareModel(
                Rcg(tuple(rule.clause() for rule in language.rules), (grammar.start,))
            )
            for symbols in model.parser(model.compile("auto")).sentences(most_nodes):
                term = term_tree(symbols)
                found = fold(
                    term, lambda node: [c for c in node.children if isinstance(c, Tree)], structure
                )
                yield structure_parse(grammar, found)

    def translated(self, analysis: Analysis, target: str) -> Translated:
        self._known(target)
        total = analysis.count()
        structures = analysis.structures if isinstance(analysis, Structures) else ()
        reason = f"its structures have no realization in {target}"
        if total is None:
            logging.getLogger("horngram").warning(
                "with free order one structure is found, so other readings are not translated"
            )

        def bounded() -> Iterator[Evaluation]:
            nodes = 0
            for number, structure in enumerate(structures):
                nodes += structure.size() if total == math.inf else 0
                if number and nodes > _MOST_NODES:
                    raise LimitError(f"gave up after {number} of infinitely many structures")
                yield Evaluation(self.grammar, structure)

        return Translated(self._texts(bounded(), target), lambda: reason)

    def linearized(self, structure: Excerpt, target: str | None) -> Translated:
        name = self._known(target or self._view)
        structures, faults = read_structures(self.grammar, *structure.place), list[str]()

        def valid() -> Iterator[Evaluation]:
            for own in structures:
                evaluation = Evaluation(self.grammar, own)
                faults.append(evaluation.fault() or "")
                if not faults[-1]:
                    yield evaluation

        def why_none() -> str:
            return faults[0] if all(faults) else f"it is valid, but has no realization in {name}"

        return Translated(self._texts(valid(), name), why_none)

    def violation(self, structure: Excerpt) -> str | None:
        structures = read_structures(self.grammar, *structure.place)
        faults = (Evaluation(self.grammar, own).fault() for own in structures)
        first = next(faults)
        return first if first and all(faults) else None

    def _texts(self, evaluations: Iterator[Evaluation], name: str) -> Iterator[str]:
        seen: set[Hashable] = set()
        try:
            for term in (t for own in evaluations if name for t in own.realizations(name)):
                is_string = self.grammar.is_string[name]
                for key in spellings(term) if is_string else [nameless(term)]:
                    if key not in seen:
                        seen.add(key)
                        yield (
                            " ".join(key)
                            if is_string and isinstance(key, tuple)
                            else term_text(term)
                        )
        except RecursionError:
            raise LimitError("gave up: the realization nests too deeply") from None

    def report(self) -> Report:
        grammar, inverses = self.grammar, self._inverses()
        kinds = (f"{n} ({'strings' if s else 'terms'})" for n, s in grammar.is_string.items())
        is_free = any(
            not isinstance(r, str) and lowering.has_free_order(r) for r in inverses.values()
        )
        used = {p.origin for p in refine(grammar, None, Automata()).productions}
        facts: dict[str, str | int] = {
            "class": "second-order ACG" if self._is_acg else "logical grammar",
            "start": grammar.start,
            "rules": len(grammar.rules),
            "entries": len(grammar.entries),
            "linearizations": ", ".join(kinds),
            "complexity": "that of a commutative grammar" if is_free else "polynomial",
        }
        rules = [
            (
                r.head,
                [
                    c.symbol
                    for c in r.children
                    if c.symbol in grammar.nonterminals and not c.optional
                ],
                f"line {grammar.source.line_at(r.at)}",
            )
            for r in grammar.rules
        ]
        parts: list[Rule | Entry] = [*grammar.rules, *grammar.entries]
        unused = (part for part in parts if part not in used)
        findings = {
            "unproductive": analysis.useless_symbols(rules, [grammar.start]).get(
                "unproductive", []
            ),
            "unusable": list(
                dict.fromkeys(f"{grammar.located(part)} fits no valid structure" for part in unused)
            ),
            "warning": [
                *(found for found in inverses.values() if isinstance(found, str)),
                *(gap for name in grammar.is_string for gap in grammar.missing_terms(name)),
            ],
        }
        return Report(facts, findings)


def _string_model(rules: list[lowering.StringRule]) -> AnyModel:
    if not lowering.has_free_order(rules):
        return BareModel(lowering.core(rules))
    from horngram.formalisms.commutative.reader import read_commutative

    return read_commutative(
        Source.of_text("<free order>", lowering.commutative_text(rules)), Options()
    )
