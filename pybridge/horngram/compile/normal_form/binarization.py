"""Splits the clauses of a simple RCG into rules of at most two parts; a word counts as a part.

Merging two parts is safe when the result has no more components than the wider of the two, and
safe merges keep the fan-out at 2 wherever that can be done (Gómez-Rodríguez and Satta, "An
optimal-time binarization algorithm for linear context-free rewriting systems with fan-out two").
Equal beginnings of different clauses share their rules.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple, TypeAlias

from horngram.compile.features.slimming import NO_TERM, ClauseTerms, FeatureTerms
from horngram.core.grammar.analysis import derivable
from horngram.core.grammar.rcg import Clause, Symbol, coalesced
from horngram.core.prolog.text import Term, term_variables, write_terms

Yield: TypeAlias = tuple[tuple[tuple[int, int], ...], ...]
"""For each component of the head, its pieces: which part, and which of that part's components."""
Interval: TypeAlias = tuple[int, int]


class Category(NamedTuple):
    """A word, a predicate, or (neither) a piece of a clause."""

    word: str | None = None
    predicate: str | None = None
    arguments: tuple[int, ...] = ()
    """Which of the predicate's arguments its components are; the others are always empty."""


class Rule(NamedTuple):
    head: int
    parts: tuple[int, ...]
    pieces: Yield
    unification: int
    """A number in `BinaryGrammar.unifications`, or 0 for none."""
    clause: int | None = None
    order: tuple[int, ...] = ()
    """As in `Step`."""


@dataclass
class BinaryGrammar:
    categories: list[Category] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    unifications: dict[tuple[str, ...], int] = field(default_factory=dict)
    """The features of the two parts and of the head, then the goals, as Prolog text."""


class _Placed(NamedTuple):
    category: int
    intervals: tuple[Interval, ...]
    """Where its components lie, with the head's symbols set out along a line."""
    calls: tuple[int, ...]
    features: Term


def binarize(clauses: Mapping[int, Clause], terms: FeatureTerms) -> BinaryGrammar:
    binarizer = _Binarizer(_arguments_with_words(clauses))
    for number, clause in clauses.items():
        binarizer.add(number, clause, terms.clauses[number])
    return binarizer.grammar


def _arguments_with_words(clauses: Mapping[int, Clause]) -> set[tuple[str, int]]:
    reasons: set[tuple[tuple[str, int], tuple[tuple[str, int], ...]]] = set()
    for clause in clauses.values():
        owners = {a[0]: (c.predicate, n) for c in clause.body for n, a in enumerate(c.arguments)}
        for place, argument in enumerate(clause.head.arguments):
            slot = (clause.head.predicate, place)
            reasons.update((slot, (owners[s],) if s in owners else ()) for s in argument)
    return derivable(reasons)


class _Binarizer:
    def __init__(self, arguments_with_words: set[tuple[str, int]]) -> None:
        self.grammar = BinaryGrammar()
        self._with_words = arguments_with_words
        self._numbers: dict[Hashable, int] = {}

    def add(self, number: int, clause: Clause, terms: ClauseTerms) -> None:
        head = self._predicate(clause.head.predicate, len(clause.head.arguments))
        parts, components = self._set_out(clause, head, terms)
        goals = list(terms.goals)
        while len(parts) > 2:
            first, second = _choose(parts)
            right = parts.pop(second)
            left = parts.pop(first)
            parts.insert(first, self._merge(left, right, parts, terms.calls[0], goals))
        found = [call for part in parts for call in part.calls]
        self.grammar.rules.append(
            Rule(
                head,
                tuple([part.category for part in parts]),
                _pieces(parts, components),
                self._unification(parts, terms.calls[0], goals),
                number,
                tuple(sorted(range(len(found)), key=found.__getitem__)),
            )
        )

    def _set_out(
        self, clause: Clause, head: int, terms: ClauseTerms
    ) -> tuple[list[_Placed], list[Interval]]:
        """The parts from left to right, but for the lead; and the head's components."""
        categories = [self._predicate(c.predicate, len(c.arguments)) for c in clause.body]
        variables = [
            [call.arguments[n][0] for n in self.grammar.categories[category].arguments]
            for call, category in zip(clause.body, categories, strict=True)
        ]
        visible = {variable for of_call in variables for variable in of_call}
        parts, components, position = [], [], 0
        places: dict[Symbol, Interval] = {}
        for place in self.grammar.categories[head].arguments:
            start = position
            for symbol in clause.head.arguments[place]:
                interval = (position, position + 1)
                if isinstance(symbol, str):
                    word = self._category(("word", symbol), Category(word=symbol))
                    parts.append(_Placed(word, (interval,), (), NO_TERM))
                elif symbol in visible:
                    places[symbol] = interval
                else:
                    continue
                position += 1
            components.append((start, position))
            position += 1
        for n, (category, passed) in enumerate(zip(categories, variables, strict=True)):
            intervals = tuple([places[variable] for variable in passed])
            parts.append(_Placed(category, intervals, (n,), terms.calls[n + 1]))
        parts.sort(key=lambda p: (p.calls != (clause.lead,), not p.intervals, sorted(p.intervals)))
        return parts, components

    def _merge(
        self, left: _Placed, right: _Placed, others: list[_Placed], head: Term, goals: list[Term]
    ) -> _Placed:
        """One part for two. It runs, and removes from `goals`, those that need no other part."""
        features, ready = NO_TERM, []
        if left.features is not NO_TERM or right.features is not NO_TERM:
            awaited = set(term_variables(tuple(part.features for part in others)))
            for goal in list(goals):
                if awaited.isdisjoint(term_variables(goal)):
                    goals.remove(goal)
                    ready.append(goal)
                else:
                    awaited.update(term_variables(goal))
            needed = awaited.union(term_variables(head))
            inside = dict.fromkeys(term_variables((left.features, right.features, *ready)))
            if exported := [variable for variable in inside if variable in needed]:
                features = ("f", *exported)
        intervals = coalesced(left.intervals + right.intervals)
        key = (
            (left.category, right.category),
            _pieces([left, right], intervals),
            self._unification([left, right], features, ready),
        )
        if key not in self._numbers:
            self.grammar.rules.append(Rule(self._category(key, Category()), *key))
        return _Placed(self._numbers[key], tuple(intervals), left.calls + right.calls, features)

    def _unification(self, parts: list[_Placed], head: Term, goals: list[Term]) -> int:
        terms = [*[part.features for part in parts], NO_TERM, NO_TERM][:2]
        if not goals and head is NO_TERM and terms == [NO_TERM, NO_TERM]:
            return 0
        known = self.grammar.unifications
        return known.setdefault(tuple(write_terms([*terms, head, *goals])), len(known) + 1)

    def _predicate(self, name: str, arity: int) -> int:
        if name in self._numbers:
            return self._numbers[name]
        arguments = tuple(n for n in range(arity) if (name, n) in self._with_words)
        return self._category(name, Category(predicate=name, arguments=arguments))

    def _category(self, key: Hashable, category: Category) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.grammar.categories)
            self.grammar.categories.append(category)
        return self._numbers[key]


def _choose(parts: list[_Placed]) -> tuple[int, int]:
    """Grows the first part if a merge with it is safe, else makes any safe merge."""
    first, second = parts[0].intervals, parts[1].intervals
    if len(first) == len(second) == 1 and first[0][1] == second[0][0] and parts[-1].intervals:
        return 0, 1

    def fan_out(pair: tuple[int, int]) -> int:
        return len(coalesced(parts[pair[0]].intervals + parts[pair[1]].intervals))

    def safe(pair: tuple[int, int]) -> bool:
        return fan_out(pair) <= max(len(parts[n].intervals) for n in pair)

    growing = sorted(((0, n) for n in range(1, len(parts))), key=fan_out)
    others = combinations(range(1, len(parts)), 2)
    return next(filter(safe, growing), None) or next(filter(safe, others), growing[0])


def _pieces(parts: list[_Placed], components: list[Interval]) -> Yield:
    placed = sorted(
        (start, side, n)
        for side, part in enumerate(parts)
        for n, (start, _) in enumerate(part.intervals)
    )
    return tuple(
        [tuple([(s, n) for at, s, n in placed if start <= at < end]) for start, end in components]
    )
