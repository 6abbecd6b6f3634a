"""A feature RTG as a context-free grammar over its terms' symbols in prefix order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from horngram.core.findings import START_SYMBOL, Finding, Place, warning
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.features import Cell, Struct
from horngram.core.grammar.plain import plain
from horngram.core.grammar.rcg import Call, Clause, Range, Rcg
from horngram.core.parse import Parse
from horngram.core.rules import PlacedRule
from horngram.core.text.wording import listed, quoted
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold
from horngram.diagnosis.outline import (
    Statement,
    clause_statement,
    start_statement,
)
from horngram.diagnosis.report import Examination, Facts
from horngram.diagnosis.usefulness import doubts, emptiness_text, usefulness, useless_symbols
from horngram.forest.derivation import Derivation, log_probability
from horngram.formalisms.capabilities import TakesRootFeatures
from horngram.formalisms.rtg.grammar import Category, Rule, term_symbols, term_text
from horngram.formalisms.rtg.trace import trace
from horngram.formalisms.shared.core_model import CoreModel
from horngram.parsing.read_back import derivation_text, resolved_features


class RtgModel(CoreModel, TakesRootFeatures):
    def __init__(self, written: WrittenRcg, start: Category) -> None:
        self._rules = written
        self._start = start
        has_features = bool(start.features.features)
        axiom = Call(start.name, ((0,),), start.features)
        rcg = (written.under_new_start([axiom]) if has_features else written).rcg
        self._rcg = replace(rcg, terms=True)

    def with_root(self, features: Struct) -> "RtgModel":
        return RtgModel(self._rules, Category(self._start.name, features))

    @property
    def core(self) -> Rcg:
        return self._rcg

    @property
    def notices(self) -> tuple[str, ...]:
        clauses = self._rules.rcg.clauses
        called = {call.predicate for clause in clauses for call in clause.body}
        undefined = listed(sorted(called - {clause.head.predicate for clause in clauses}))
        notice = f"no rule rewrites {undefined}; a terminal's arguments are nonterminals"
        return (notice,) if undefined else ()

    @property
    def lacks_sentences(self) -> str:
        return "a tree grammar has terms"

    def tokens(self, words: Sequence[str]) -> list[str]:
        return term_symbols(" ".join(words))

    def tokenizer(self) -> Callable[[Sequence[str]], list[str]]:
        return list

    def sentence(self, words: Sequence[str]) -> str:
        return term_text(words)

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        """The tree has each nonterminal over its rule's terminal and its children."""
        rcg = self.core
        cells: dict[Derivation, Cell] = resolved_features(rcg, list(derivation.nodes()))
        root = derivation.children[0] if self._start.features.features else derivation

        def combine(node: Derivation, below: list[Tree]) -> Tree:
            clause = rcg.clauses[node.clause]
            terminal = Word(_terminal(clause), node.ranges[0][0])
            return Tree(clause.head.predicate, [terminal, *below], plain(cells[node]))

        tree = fold(root, lambda node: node.children, combine)
        return Parse(
            tree=tree,
            derivation=derivation_text(rcg, root),
            features=tree.features if rcg.has_features else None,
            logprob=log_probability(rcg, derivation),
            trace=trace(rcg, self._start, root),
        )

    def place(self, clause: int) -> Place:
        places = self._rules.places
        return places[clause] if clause < len(places) else START_SYMBOL

    def stretch(self, tokens: Sequence[str], ranges: Sequence[Range]) -> str:
        return quoted(term_text(tokens[slice(*ranges[0])]))

    def rules(self) -> Iterable[PlacedRule]:
        for clause, place in zip(self._rules.rcg.clauses, self._rules.places, strict=True):
            head, *children = (Category(call.predicate, call.features) for call in clause.calls())
            rule = Rule(head, _terminal(clause), tuple(children), clause.weight)
            yield PlacedRule(str(rule), place, clause.weight)

    def rule_of(self, rcg: Rcg, clause: int) -> int | None:
        return clause if clause < len(self._rules.places) else None

    def outline(self) -> Iterable[Statement]:
        yield from map(clause_statement, self._rules.rcg.clauses, self._rules.places)
        yield start_statement(*self._start)

    def examined(self) -> Examination:
        rcg = self._rules.rcg
        pairs = list(zip(rcg.clauses, self._rules.places, strict=True))
        rules = [(c.head.predicate, [call.predicate for call in c.body], at) for c, at in pairs]
        found = usefulness(self.core, self.start)
        facts: Facts = {
            "class": "feature regular tree grammar" if rcg.has_features else "regular tree grammar",
            "start": str(self._start),
            "rules": len(rcg.clauses),
            "nonterminals": len(rcg.arities),
            "terminals": len(rcg.vocabulary),
            "complexity": "O(n)" + (", times the feature values that occur" * rcg.has_features),
            "empty": emptiness_text(found),
        }
        findings = [*useless_symbols(rules, rcg.entries), *doubts(found, "rules")]
        findings += self._rules.warnings
        for number, (clause, place) in enumerate(pairs):
            terminal = _terminal(clause)
            if found.clauses is not None and number not in found.clauses:
                rule = f"the rule for {clause.head.predicate} -> {terminal} at {place}"
                findings.append(Finding("unusable", rule, place))
            if not clause.body and terminal in rcg.arities:
                findings.append(warning(place, f"{terminal} is a terminal here"))
        return Examination(facts, findings, gave_up=found.empty is None and bool(found.limit))


def _terminal(clause: Clause) -> str:
    return str(clause.head.arguments[0][0]).rpartition("/")[0]
