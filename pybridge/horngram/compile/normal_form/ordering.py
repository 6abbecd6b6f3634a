"""Splits categories into forms whose components are all non-empty and in sentence order.

A form is a category with the list of those components that hold words, from left to right. On
forms, a parser can work through the sentence once and never guess where an empty range lies.
Each derivation corresponds to exactly one derivation over forms.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeAlias

from horngram.compile.normal_form.binarization import BinaryGrammar, Rule, Yield
from horngram.core.tables import Numbering
from horngram.forest.derivation import Shape

Filled: TypeAlias = int
"""A bit for each component that holds words."""

_SPARE_RULES = 100_000
_RULES_PER_RULE = 30


class Form(NamedTuple):
    category: int
    components: tuple[int, ...]


class OrderedRule(NamedTuple):
    head: int
    parts: tuple[int, ...]
    shape: Shape
    origin: Rule


@dataclass
class OrderedGrammar:
    forms: list[Form]
    rules: list[OrderedRule]


class TooManyFormsError(Exception):
    """Forms can be exponentially many in the fan-out; such a grammar is left to tabling."""


def order(grammar: BinaryGrammar, entries: Iterable[int]) -> OrderedGrammar:
    budget = _SPARE_RULES + _RULES_PER_RULE * len(grammar.rules)
    ways = _ways_to_fill(grammar, budget)
    forms = Numbering(
        Form(entry, components)
        for entry in entries
        for filled, components in ((0, ()), (1, (0,)))
        if (entry, filled) in ways
    )
    ordered = OrderedGrammar(forms.agenda, [])
    for head, (category, components) in enumerate(forms.agenda):
        for rule, fillings in ways[category, sum(1 << n for n in components)]:
            pieces = [
                [(side, n) for side, n in rule.pieces[component] if fillings[side] >> n & 1]
                for component in components
            ]
            parts = []
            for side, part in enumerate(rule.parts):
                form = Form(part, tuple([n for row in pieces for s, n in row if s == side]))
                parts.append(forms[form])
            shape = tuple([tuple([side for side, _ in row]) for row in pieces])
            ordered.rules.append(OrderedRule(head, tuple(parts), shape, rule))
        if len(ordered.rules) > budget:
            raise TooManyFormsError
    return ordered


def _ways_to_fill(
    grammar: BinaryGrammar, budget: int
) -> dict[tuple[int, Filled], list[tuple[Rule, tuple[Filled, ...]]]]:
    """For a category and its filled components: the rules and the parts' fillings."""
    ways: dict[tuple[int, Filled], list[tuple[Rule, tuple[Filled, ...]]]] = {
        (number, 1): [] for number, c in enumerate(grammar.categories) if c.word is not None
    }
    users: dict[int, list[tuple[Rule, int]]] = defaultdict(list)
    for rule in grammar.rules:
        for side, part in enumerate(rule.parts):
            users[part].append((rule, side))
        if not rule.parts:
            ways.setdefault((rule.head, 0), []).append((rule, ()))
    agenda = list(ways)
    done: dict[int, list[Filled]] = defaultdict(list)
    for category, filled in agenda:  # grows as it goes
        done[category].append(filled)
        for rule, side in users[category]:
            choices = [done[part] for part in rule.parts]
            choices[side] = [filled]
            for fillings in product(*choices):
                if side == 1 and rule.parts[0] == category and fillings[0] == filled:
                    continue  # Already met with the new filling on the left.
                key = (rule.head, _filled(rule.pieces, fillings))
                if key not in ways:
                    agenda.append(key)
                ways.setdefault(key, []).append((rule, fillings))
                budget -= 1
            if budget < 0:
                raise TooManyFormsError
    return ways


def _filled(pieces: Yield, fillings: tuple[Filled, ...]) -> Filled:
    filled = 0
    for component, row in enumerate(pieces):
        for side, n in row:
            if fillings[side] >> n & 1:
                filled |= 1 << component
                break
    return filled
