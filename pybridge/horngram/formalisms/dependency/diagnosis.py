"""What `check` and a rejection say of a dependency grammar, in its own terms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from horngram.core.bounds import effort
from horngram.core.findings import START_SYMBOL, Finding, Place, symbol_finding
from horngram.core.grammar.analysis import closure
from horngram.core.grammar.features import NO_FEATURES, Struct, Value
from horngram.core.lazy import cached_property
from horngram.core.text.wording import quoted
from horngram.diagnosis.clashes import CYCLIC, Child, blame, refined
from horngram.diagnosis.outline import Mention, Role, Statement
from horngram.diagnosis.reasons import (
    hint,
)
from horngram.diagnosis.report import Examination, Facts
from horngram.diagnosis.usefulness import ruled_out
from horngram.formalisms.dependency.grammar import LEFT, SIDES, DependencyGrammar, Entry, Root, Rule
from horngram.formalisms.dependency.lowering import halves
from horngram.formalisms.dependency.lowering.clauses import Lowering
from horngram.formalisms.dependency.read_back import Reading
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.lowered import Lowered

_MOST_RULES_MOVED, _MOST_ENTRIES, _PRICE = 100, 2000, 1e-9


class Diagnosis:
    def __init__(self, grammar: DependencyGrammar, places: dict[object, Place]) -> None:
        self._grammar = grammar
        self.places = places

    def place(self, statement: Entry | Rule | Root) -> Place:
        if place := self.places.get(statement[: 5 if isinstance(statement, Rule) else -1]):
            return place
        return START_SYMBOL if isinstance(statement, Root) else Place(None, name="its tag")

    def _named(self, statement: Entry | Rule | Root) -> str:
        return f"{_name(statement)} at {self.place(statement)}"

    def clash(self, reading: Reading, words: Sequence[str]) -> str:
        """A word's features grow with each of its arcs."""
        given: dict[int, Value] = {n: e.category.features for n, e in reading.entries.items()}

        def part(n: int, asked: Struct) -> Child:
            entry = reading.entries[n]._replace(word=words[n])
            name = f"{entry.category.name} {quoted(words[n])}"
            return Child(name, asked, given[n], self.place(entry))

        arcs = sorted(reading.arcs.items(), key=lambda arc: abs(arc[0] - arc[1][0]))
        for dependent, (governor, rule) in arcs:
            asked = sorted({dependent: rule.dependent, governor: rule.governor}.items())
            parts = [part(n, category.features) for n, category in asked]
            if cause := blame(self._named(rule), NO_FEATURES, parts):
                return cause
            given |= dict(zip((n for n, _ in asked), refined(parts), strict=True))
        root, top = reading.root, next(n for n in given if n not in reading.arcs)
        assert root is not None
        return blame(self._named(root), NO_FEATURES, [part(top, root.category.features)]) or CYCLIC

    def misplaced(self, tokens: Sequence[str], words: Sequence[str]) -> Iterator[Finding]:
        """What is wrong with the nearest tree, if places and valencies are all that it breaks."""
        lowering, parser, origins = self._loosened
        found = []
        for derivation in islice(parser.forest(halves.Doubling().tokens(tokens)), 50):
            reading = halves.reading(lowering, derivation)
            faults = [
                f"{words[n] or 'the word'} (word {n + 1}) {fault}"
                for n, fault in reading.valency_faults(self._grammar)
            ]
            moved = {rule: (n, governor) for n, (governor, rule) in reading.arcs.items()}
            for rule, (dependent, governor) in moved.items():
                if written := origins.get(rule):
                    faults.append(
                        self._wrongplace(written, rule, words[dependent], words[governor])
                    )
            found.append((len(faults), len(moved.keys() & origins), faults))
        size, moves, faults = min(found, default=(0, 0, []))
        if size == moves == 1:
            yield hint(
                ", or ".join(sorted({tree[2][0] for tree in found if tree[:2] == (1, 1)})[:3])
            )
        elif moves <= 1:
            yield from map(hint, faults)

    def _wrongplace(self, written: Rule, used: Rule, dependent: str, governor: str) -> str:
        if written.governor != used.governor:
            return (
                f"{self._named(written)} would have {quoted(dependent)} govern {quoted(governor)}"
            )
        opening = f"{self._named(written)} would put {quoted(dependent)}"
        if written.side == used.side:
            return f"{opening} at another distance from {quoted(governor)}"
        return f"{opening} {'before' if written.side == LEFT else 'after'} {quoted(governor)}"

    @cached_property
    def _loosened(self) -> tuple[Lowering, CoreParser, dict[Rule, Rule]]:
        """At a price, a rule also applies elsewhere or backwards; the dictionary has those."""
        grammar = self._grammar
        rules = {rule._replace(valency=None, weight=None): rule for rule in grammar.rules}
        is_small = len(rules) <= _MOST_RULES_MOVED and len(grammar.entries) <= _MOST_ENTRIES
        if not is_small and not any(rule.valency for rule in grammar.rules):
            raise effort.EffortError
        moved = {
            rule._replace(side=side, distance=None, weight=_PRICE): written
            for rule, written in rules.items()
            for side in SIDES
            if is_small and (side != rule.side or rule.distance)
        }
        for rule, written in rules.items() if is_small else ():
            if rule.governor.name != rule.dependent.name:
                turned = rule._replace(governor=rule.dependent, dependent=rule.governor)
                moved.setdefault(turned._replace(weight=_PRICE), written)
        lowering = halves.lower(replace(grammar.with_tags(), rules=[*rules, *moved], stops={}))
        return lowering, CoreParser(Lowered.of(lowering.rcg)), moved

    def outline(self) -> Iterator[Statement]:
        for entry in self._grammar.entries:
            yield Statement(self.place(entry), [Mention(Role.GIVES, *entry.category)], [entry.word])
        for rule in self._grammar.rules:
            asked = [Mention(Role.ASKS, *end) for end in (rule.governor, rule.dependent)]
            yield Statement(self.place(rule), asked)
        for root in self._grammar.roots:
            if root[:-1] in self.places:
                yield Statement(self.place(root), [Mention(Role.ASKS, *root.category)])

    def examined(self, lines: dict[str, Place]) -> Examination:
        """`lines` has the first of each category."""
        grammar = self._grammar
        below: dict[str, set[str]] = {name: set() for name in grammar.categories}
        for rule in grammar.rules:
            below[rule.governor.name].add(rule.dependent.name)
        reachable = closure([root.category.name for root in grammar.roots], below)
        worded = {entry.category.name for entry in grammar.entries}
        extras = {
            "features": any(grammar.feature_names.values()),
            "distances": any(rule.distance for rule in grammar.rules),
            "valencies": any(rule.valency for rule in grammar.rules),
            "weights": grammar.weighted,
        }
        present = ", ".join(extra for extra, has in extras.items() if has)
        facts: Facts = {
            "class": "atomic dependency grammar" + (f" with {present}" if present else ""),
            "start": ", ".join(str(root.category) for root in grammar.roots),
            "categories": len(below),
            "rules": len(grammar.rules),
            "words": len(grammar.lexicon),
            "complexity": "O(n^3)" + ", times the feature values that occur" * extras["features"],
        }
        findings = [
            symbol_finding(kind, opening + category, lines[category])
            for kind, opening, sound in (
                ("undefined", "no word is a ", worded),
                ("unreachable", "", reachable),
            )
            for category in below
            if category not in sound
        ]
        if extras["features"]:
            rcg, origins = halves.lower(grammar)
            named = [
                (_name(o), self.place(o)) if isinstance(o, Entry | Rule | Root) else None
                for o in origins
            ]
            findings += ruled_out(rcg, rcg.entries[0], named)
        return Examination(facts, findings)


def _name(statement: Entry | Rule | Root) -> str:
    if isinstance(statement, Rule):
        return f"the rule for {statement.relation}"
    is_root = isinstance(statement, Root)
    return (
        f"the root {statement.category.name}"
        if is_root
        else f"the word {quoted(str(statement[0]))}"
    )
