"""A logical grammar once it is read: definitions expanded, and macros in normal form."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from horngram.core.findings import Finding, Place
from horngram.core.lazy import cached_property
from horngram.core.semantics.lambdas import Lambda
from horngram.core.tables import grouped
from horngram.core.text.source import Source
from horngram.diagnosis.outline import Mention, Role, Statement, start_statement
from horngram.formalisms.logical.logic.formulas import Formula
from horngram.formalisms.shared import writing

BARE_NAME = r"[\w'’-]+"


class Option(NamedTuple):
    """A pure term, under conditions."""

    term: Lambda
    conditions: tuple[Formula, ...] = ()
    requests: tuple[tuple[tuple[str, ...], Formula], ...] = ()
    """Variables that stand for nodes further down, with what those nodes must satisfy together."""
    stray: Formula | None = None
    """Holds where a request finds a node that is not further down."""
    answered: tuple[Formula, ...] = ()
    """These hold where every request finds its nodes."""


Options = dict[str, list[Option]]
"""By linearization."""


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    properties: frozenset[str]
    options: Options
    at: int
    labels: frozenset[str]
    """What rules and formulas may call it: its properties, and its name unless that is one."""


class Child(NamedTuple):
    edge: str
    """Empty in a rule that rewrites to its one child and builds no node."""
    variable: str
    symbol: str
    """A nonterminal, or else a property of words."""
    optional: bool = False


class Constraint(NamedTuple):
    formula: Formula
    text: str
    at: int


@dataclass(frozen=True, eq=False)
class Rule:
    head: str
    variable: str
    children: tuple[Child, ...]
    constraints: tuple[Constraint, ...]
    options: Options
    at: int
    label: str = ""
    """An ACG's nodes are labelled by its constants."""

    @property
    def is_chain(self) -> bool:
        return bool(self.children) and not self.children[0].edge


@dataclass(frozen=True)
class LogicalGrammar:
    source: Source
    start: str
    entries: list[Entry]
    rules: list[Rule]
    is_string: dict[str, bool]
    """For each linearization, in the order of declaration."""
    absent: Options
    tested: frozenset[str]
    """The properties and names that formulas ask about."""
    notices: tuple[str, ...] = ()
    is_typed: bool = False
    """Whether its reader has checked the types of its terms."""

    @cached_property
    def edges(self) -> list[str]:
        return list(dict.fromkeys(c.edge for rule in self.rules for c in rule.children if c.edge))

    @cached_property
    def nonterminals(self) -> set[str]:
        return {rule.head for rule in self.rules}

    @cached_property
    def lexicon(self) -> dict[str, list[Entry]]:
        return dict(grouped((entry.name, entry) for entry in self.entries))

    def entry_text(self, entry: Entry) -> str:
        """With the properties that tell it from the other entries of its name."""
        namesakes = self.lexicon[entry.name]
        telling = entry.properties - frozenset.intersection(*(e.properties for e in namesakes))
        name = entry.name if re.fullmatch(BARE_NAME, entry.name) else writing.string(entry.name)
        return f"{name}[{','.join(sorted(telling))}]" if namesakes[1:] else name

    @cached_property
    def numbers(self) -> dict[Rule | Entry, int]:
        parts: list[Rule | Entry] = [*self.rules, *self.entries]
        return {part: number for number, part in enumerate(parts)}

    def numbers_of(self, parts: Iterable[object]) -> list[int | None]:
        return [self.numbers.get(p) if isinstance(p, Rule | Entry) else None for p in parts]

    def text_of(self, part: Rule | Entry) -> str:
        """Without its constraints and its terms."""
        if isinstance(part, Entry):
            return self.entry_text(part)
        children = (
            f"{c.edge}{': ' * bool(c.edge)}{c.symbol}{'?' * c.optional}" for c in part.children
        )
        return f"{part.head} -> {part.label}({', '.join(children)})"

    def missing_terms(self, linearization: str) -> list[Finding]:
        silent = (rule for rule in self.rules if not rule.options[linearization])
        return [
            Finding(
                "warning", f"{self.located(rule)} has no term in {linearization}", self.place(rule)
            )
            for rule in silent
        ]

    def located(self, part: Rule | Entry) -> str:
        name = (
            f"the word {self.entry_text(part)}"
            if isinstance(part, Entry)
            else f"the rule for {part.label or part.head}"
        )
        return f"{name} at {self.place(part)}"

    def place(self, part: Rule | Entry) -> Place:
        return self.source.place(part.at)

    def outline(self, vocabulary: Collection[str]) -> Iterator[Statement]:
        """The properties of words count as their categories."""
        for rule in self.rules:
            asked = (
                Mention(Role.LABELS if c.optional else Role.ASKS, c.symbol) for c in rule.children
            )
            mentions = [Mention(Role.GIVES, rule.head), *asked]
            yield Statement(self.place(rule), mentions)
        for entry in self.entries:
            mentions = [Mention(Role.GIVES, name) for name in sorted(entry.properties)]
            words = [entry.name] if entry.name in vocabulary else []
            yield Statement(self.place(entry), mentions, words)
        yield start_statement(self.start)
        yield Statement(
            Place(None, name="a formula"),
            [Mention(Role.LABELS, name) for name in sorted(self.tested)],
        )

    def has_requests(self, linearization: str) -> bool:
        return any(option.requests for r in self.rules for option in r.options[linearization])
