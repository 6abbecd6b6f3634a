"""Reads the .dep notation."""

from typing import TypeVar

from lark import Token

from horngram.core.errors import GrammarError, UsageError
from horngram.core.findings import Place
from horngram.core.grammar.builder import RcgBuilder
from horngram.core.grammar.features import NO_FEATURES, Struct
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.text.source import Source
from horngram.core.text.wording import suggestion
from horngram.formalisms.base import Options
from horngram.formalisms.dependency.grammar import (
    LEFT,
    RIGHT,
    Category,
    DependencyGrammar,
    Entry,
    Root,
    Rule,
    Stop,
    Valency,
)
from horngram.formalisms.dependency.model import DependencyModel
from horngram.formalisms.shared.notation import Children, NotationReader, offset, text_of

_MOST_DEPENDENTS = 20
_Statement = TypeVar("_Statement", Entry, Rule, Root)


def read_dependency(source: Source, options: Options) -> DependencyModel:
    reader = _Reader(source)
    reader.read("dependency")
    if not reader.lines:
        raise GrammarError("there are no words and no rules", source.name)
    roots = list(reader.roots.values()) or [Root(Category(name)) for name in reader.lines]
    if start := options.start:
        if start not in reader.lines:
            raise UsageError(f"there is no category {start}{suggestion(start, reader.lines)}")
        roots = [root for root in roots if root.category.name == start] or [Root(Category(start))]
    grammar = DependencyGrammar(
        list(reader.entries.values()), list(reader.rules.values()), roots, reader.stops()
    )
    return DependencyModel(grammar, reader.lines, reader.places)


class _Reader(NotationReader):
    """What is said twice counts once, with its greater weight."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.entries: dict[object, Entry] = {}
        self.rules: dict[object, Rule] = {}
        self.roots: dict[object, Root] = {}
        self._stops: list[tuple[Token, int, float]] = []
        self.lines: dict[str, Place] = {}
        self._line = Place(None)
        self.places: dict[object, Place] = {}
        """The line of each entry, rule and root, without its weight and valency."""
        self._builder = RcgBuilder(source)

    def category(self, children: Children) -> Category:
        category = Category(self.name(children).value, *children[1:])
        self._line = self.place(children[0])
        self.lines.setdefault(category.name, self._line)
        self._check(children[0], category)
        return category

    def entry(self, children: Children) -> tuple[Token, Struct, float | None]:
        weight = _weight(children)
        return self.name(children), children[1] if children[1:] else NO_FEATURES, weight

    def words(self, children: Children) -> None:
        shared, *entries = children
        for word, features, weight in entries:
            pairs = sorted({**dict(shared.features.features), **dict(features.features)}.items())
            category = Category(shared.name, Struct(tuple(pairs)))
            if features.features:
                self._check(word, category)
            _keep_best(self.entries, (word.value, category), Entry(word.value, category, weight))
            self.places.setdefault((word.value, category), self.place(word))

    def chance(self, children: list[Token]) -> float:
        return self.weight([children[0].update(value=children[0][1:-1].strip())])

    def weighted(self, children: Children) -> Root:
        return Root(*children)

    def root(self, children: list[Root]) -> None:
        for root in children:
            _keep_best(self.roots, root.category, root)
            self.places.setdefault((root.category,), self._line)

    def rule(self, children: Children) -> None:
        weight = _weight(children)
        governor, arrow, dependent, place, *valency = children
        name = arrow[1:].removesuffix("→").removesuffix("->")
        relation = text_of(Token("STRING", name)) if name.startswith('"') else name
        signed = {"before": LEFT, "after": RIGHT}.get(place) or int(place)
        if not signed:
            raise self.error(place, "a distance is negative (before) or positive (after), not 0")
        distance = abs(signed) if place.type == "DISTANCE" else None
        self._check(arrow, governor, dependent)
        rule = Rule(governor, relation, dependent, LEFT if signed < 0 else RIGHT, distance, weight)
        _keep_best(self.rules, (*rule[:5], *valency), rule._replace(valency=[*valency, None][0]))
        self.places.setdefault(rule[:5], self.place(arrow))

    def stop(self, children: Children) -> None:
        side = LEFT if children[1] == "before" else RIGHT
        self._stops.append((self.name(children), side, children[2]))

    def stops(self) -> dict[Stop, float]:
        stops: dict[Stop, float] = {}
        for name, side, weight in self._stops:
            if name not in self.lines:
                raise self.error(name, f"there is no category {name}{suggestion(name, self.lines)}")
            stop = Stop(str(name), side)
            stops[stop] = max(weight, stops.get(stop, 0.0))
        return stops

    def valency(self, children: list[Token]) -> Valency:
        bound, number = children[0].split()[-1], int(children[1])
        if not 0 <= number <= _MOST_DEPENDENTS:
            raise self.error(children[1], f"a number of dependents is from 0 to {_MOST_DEPENDENTS}")
        return Valency(0 if bound == "most" else number, None if bound == "least" else number)

    def _check(self, at: Token, *categories: Category) -> None:
        head, *body = (Call(c.name, (), c.features) for c in categories)
        self._builder.check_features(Clause(head, tuple(body)), offset(at))


def _keep_best(known: dict[object, _Statement], key: object, new: _Statement) -> None:
    """No weight counts as 1, and yields to a written 1."""
    both = known.get(key, new), new
    known[key] = max(both, key=lambda s: (1, False) if s.weight is None else (s.weight, True))


def _weight(children: Children) -> float | None:
    weight: float | None = children.pop() if isinstance(children[-1], float) else None
    return weight
