"""An atomic dependency grammar (Kahane, section 2), with features, distances and weights."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import NamedTuple

from horngram.core.grammar.features import NO_FEATURES, Struct, are_unifiable
from horngram.core.lazy import cached_property
from horngram.core.tables import grouped
from horngram.formalisms.dependency.tagging import token
from horngram.formalisms.shared import writing

LEFT, RIGHT = -1, 1
SIDES = (LEFT, RIGHT)
SIDE_NAMES = {LEFT: "before", RIGHT: "after"}


class Category(NamedTuple):
    name: str
    features: Struct = NO_FEATURES

    def __str__(self) -> str:
        return writing.plain_name(self.name) + writing.features(self.features)


class Entry(NamedTuple):
    word: str
    category: Category
    weight: float | None = None


class Root(NamedTuple):
    category: Category
    weight: float | None = None


class Stop(NamedTuple):
    """That a word of a category takes no more dependents on one side."""

    category: str
    side: int

    def __str__(self) -> str:
        return f"stop {writing.plain_name(self.category)} {SIDE_NAMES[self.side]}"


class Valency(NamedTuple):
    """How many dependents with one relation a word has, on both sides together."""

    least: int
    most: int | None

    def allows(self, number: int) -> bool:
        return self.least <= number and (self.most is None or number <= self.most)

    @property
    def can_be_met(self) -> bool:
        return self.allows(self.least)

    def less_one(self) -> "Valency | None":
        """What remains after one more dependent; None if there is no room for it."""
        if self.most == 0:
            return None
        return Valency(max(self.least - 1, 0), self.most and self.most - 1)

    def __str__(self) -> str:
        if self.least and self.most is not None and self.least != self.most:
            return f"at least {self.least} and at most {self.most}"
        if self.most is None:
            return f"at least {self.least}"
        return f"{'exactly' if self.least == self.most else 'at most'} {self.most}"


class Rule(NamedTuple):
    governor: Category
    relation: str
    dependent: Category
    side: int
    distance: int | None = None
    weight: float | None = None
    valency: Valency | None = None

    def __str__(self) -> str:
        place = SIDE_NAMES[self.side]
        place = f"at {self.side * self.distance:+d}" if self.distance else place
        place += f" {self.valency}" if self.valency else ""
        relation = self.relation
        relation = relation if relation.replace(":", "").isalnum() else writing.string(relation)
        return f"{self.governor} -{relation}-> {self.dependent} {place}"


class Move(NamedTuple):
    """Dependents attach from the governor outwards. A reach is the greatest distance so far."""

    rule: Rule
    side: int
    reach: int
    next_reach: int


@dataclass(frozen=True)
class DependencyGrammar:
    entries: Sequence[Entry]
    rules: Sequence[Rule]
    roots: Sequence[Root]
    stops: Mapping[Stop, float] = field(default_factory=dict)

    def weight_of(self, entry: Entry) -> float | None:
        """With its stops, as each word stops once on each side."""
        if not self.stops:
            return entry.weight
        stops = (self.stops.get(Stop(entry.category.name, side), 1.0) for side in SIDES)
        return prod(stops, start=1.0 if entry.weight is None else entry.weight)

    @cached_property
    def categories(self) -> list[str]:
        return list(dict.fromkeys(category.name for category in self._mentions()))

    @cached_property
    def feature_names(self) -> dict[str, list[str]]:
        names: dict[str, dict[str, None]] = {category: {} for category in self.categories}
        for category in self._mentions():
            names[category.name].update((key, None) for key, _ in category.features.features)
        return {category: list(keys) for category, keys in names.items()}

    @cached_property
    def lexicon(self) -> dict[str, list[Entry]]:
        return dict(grouped((entry.word, entry) for entry in self.entries))

    @cached_property
    def weighted(self) -> bool:
        parts: list[Entry | Rule | Root] = [*self.entries, *self.rules, *self.roots]
        return bool(self.stops) or any(part.weight is not None for part in parts)

    @cached_property
    def overlaps(self) -> bool:
        """Whether two rules that differ in their features alone may license one tree."""
        shapes = {(r.governor, r.relation, r.dependent, r.side) for r in self.rules}
        arcs = Counter((g.name, relation, d.name, side) for g, relation, d, side in shapes)
        roots = Counter(root.category.name for root in self.roots)
        return max([*arcs.values(), *roots.values()], default=0) > 1

    @cached_property
    def moves(self) -> dict[tuple[str, int], dict[int, list[Move]]]:
        """By governor, side and reach. Of rules that differ in distance, the nearest applies."""
        alike: dict[tuple[str, int], dict[object, list[Rule]]] = {
            (category, side): defaultdict(list) for category in self.categories for side in SIDES
        }
        for rule in self.rules:
            alike[rule.governor.name, rule.side][rule[:3]].append(rule)
        moves = {}
        for key, groups in alike.items():
            reaches = sorted({0, *(r.distance or 0 for rules in groups.values() for r in rules)})
            moves[key] = {
                reach: [move for rules in groups.values() if (move := _nearest(rules, reach))]
                for reach in reaches
            }
        return moves

    def valencies(self, category: Category) -> dict[str, Valency]:
        """By relation, for an entry: all that the rules whose governor it fits demand."""
        found: dict[str, Valency] = {}
        for rule in self._counting.get(category.name, ()):
            if not are_unifiable(category.features, rule.governor.features):
                continue
            bounds = list(filter(None, [rule.valency, found.get(rule.relation)]))
            most = min((bound.most for bound in bounds if bound.most is not None), default=None)
            found[rule.relation] = Valency(max(bound.least for bound in bounds), most)
        return found

    def valency_fault(self, category: Category, relations: Sequence[str]) -> str | None:
        for relation, valency in self.valencies(category).items():
            if not valency.allows(number := relations.count(relation)):
                return f"takes {valency} {relation}, but has {number}"
        return None

    @cached_property
    def _counting(self) -> dict[str, list[Rule]]:
        return grouped((rule.governor.name, rule) for rule in self.rules if rule.valency)

    def with_tags(self) -> "DependencyGrammar":
        """Adds `word/TAG` for each entry of an ambiguous word, and `/TAG` for any word at all."""
        ambiguous = (e for entries in self.lexicon.values() if entries[1:] for e in entries)
        known = [entry._replace(word=token(entry.word, entry.category.name)) for entry in ambiguous]
        unknown = [Entry(token("", name), Category(name)) for name in self.categories]
        return replace(self, entries=[*self.entries, *known, *unknown])

    def _mentions(self) -> list[Category]:
        ends = [end for rule in self.rules for end in (rule.governor, rule.dependent)]
        return [*(e.category for e in self.entries), *ends, *(r.category for r in self.roots)]


def _nearest(rules: list[Rule], reach: int) -> Move | None:
    def preference(rule: Rule) -> tuple[int, float]:
        return rule.distance or reach, -1 if rule.weight is None else -rule.weight

    fitting = (r for r in rules if (r.distance or reach) >= reach)
    rule = min(fitting, key=preference, default=None)
    return rule and Move(rule, rule.side, reach, rule.distance or reach)
