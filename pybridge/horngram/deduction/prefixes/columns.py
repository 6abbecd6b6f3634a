"""Parses a word at a time.

This follows Angelov, "Incremental parsing with parallel multiple context-free grammars".
When a category's component is complete, what remains of it becomes a fresh category, which has
just the rules that matched. Its later components are predicted from that. Every category can be
finished, so whatever is predicted can come next.

The grammar's own categories are predicted as a set, and their rules begin only when the first
child has been found. A column never changes, so any number of later ones can share it.
"""

import math
from collections import defaultdict
from typing import TypeAlias

import numpy as np

from horngram.core.bounds import effort
from horngram.deduction.prefixes.closure import Vector
from horngram.deduction.prefixes.rules import DROP, JOIN, SAME, Plan, Rules
from horngram.deduction.prefixes.weights import Semiring, Weight
from horngram.forest.hypergraph import NOTHING


class _Rest:
    """What remains of a category after one of its components. It has no rules after the last."""

    __slots__ = ("mass", "rules")

    def __init__(self, mass: Weight) -> None:
        self.mass = mass
        self.rules: list[tuple[_Category, Plan, _Category, Weight]] = []
        """Each has the child that it reads first, its plan, the other child, and a weight."""


_Category: TypeAlias = int | _Rest
_Item: TypeAlias = "tuple[_Category, Column | None, Plan, _Category, Weight]"
"""The head; where its component began, unless that is here; the plan; the other child; a weight."""
_Cell: TypeAlias = dict[_Category, _Rest]
"""The categories that have a component over one span."""


class Column:
    __slots__ = (
        "closing", "ending", "forward", "fresh_forward", "leaps", "position", "predicted", "waiting"
    )  # fmt: skip

    def __init__(self, position: int) -> None:
        self.position = position
        self.waiting: dict[_Category, list[_Item]] = defaultdict(list)
        """By the category that they wait for."""
        self.closing: dict[_Category, list[_Item]] = defaultdict(list)
        """Those of them that begin here, and whose component has nothing else."""
        self.predicted = b""
        """For each of the grammar's categories, whether it can begin here."""
        self.forward: Vector = _NO_WEIGHTS
        self.fresh_forward: dict[_Category, Weight] = {}
        self.ending: Weight | None = None
        """The weight of the words so far as a sentence, if they are one."""
        self.leaps: dict[_Category, tuple[Column, _Category, Weight]] = {}


_NO_WEIGHTS = np.zeros(0)
_STEPS_OF_A_CATEGORY = 100


class SparseParser:
    """Without a semiring, the weights are numbers that mean nothing."""

    def __init__(self, rules: Rules, semiring: Semiring | None = None) -> None:
        self._rules, self._semiring = rules, semiring
        self._zero = semiring.zero if semiring else 0.0
        self._one = semiring.one if semiring else 1.0
        self._masses = semiring.masses if semiring else [1.0] * rules.size
        # The rules by their first child: context-free pairs, those that have only it in their
        # first component, and the others.
        self._pairs: dict[_Category, list[tuple[int, int, Weight]]] = defaultdict(list)
        self._closing: dict[_Category, list[_Item]] = defaultdict(list)
        self._going: dict[_Category, list[_Item]] = defaultdict(list)
        weights = semiring.of_rules if semiring else [1.0] * len(rules.rules)
        for (head, first, other, plan, _), weight in zip(rules.rules, weights, strict=True):
            if plan == JOIN:
                self._pairs[first].append((head, other, weight))
            else:
                table = self._closing if plan is None or plan[0] else self._going
                table[first].append((head, None, plan, other, weight))
        starts = semiring.of_starts if semiring else defaultdict(float)
        self._root = _Rest(self._one)
        self._root.rules = [(node, None, NOTHING, starts[node]) for node in rules.starts]
        self.first = self._predicted(Column(0), {self._root: self._one})
        if rules.empty_starts:
            each = (starts[node] * self._masses[node] for node in rules.empty_starts)
            self.first.ending = sum(
                (weight for weight in each if not _is_nothing(weight)), self._zero
            )

    def after(self, last: Column, word: int, weight: Weight) -> Column:
        """The word, which `last` has predicted, counts with this weight."""
        column = Column(last.position + 1)
        spans: dict[int, tuple[Column, _Cell]] = {last.position: (last, {word: _Rest(weight)})}
        while spans:
            origin, cell = spans.pop(max(spans))
            if len(cell) == 1 and self._has_leapt(origin, cell, spans):
                continue
            self._close(origin, cell)
            if self._root in cell:
                column.ending = cell[self._root].mass
            self._advance(origin, cell, column, spans)
            effort.spend(_STEPS_OF_A_CATEGORY * len(cell))
        return self._predicted(column, self._awaited(column))

    def _mass(self, category: _Category) -> Weight:
        return self._masses[category] if isinstance(category, int) else category.mass

    def _closing_items(self, origin: Column, category: _Category) -> list[_Item]:
        predicted = origin.predicted
        items = [item for item in self._closing.get(category, ()) if predicted[item[0]]]  # type: ignore[index]
        return items + origin.closing[category] if category in origin.closing else items

    def _close(self, origin: Column, cell: _Cell) -> None:
        """Adds the categories whose component is just that of another in the cell."""
        agenda, used = list(cell), []
        for category in agenda:  # grows as it goes
            for item in self._closing_items(origin, category):
                if item[0] not in cell:
                    cell[item[0]] = _Rest(self._zero)
                    agenda.append(item[0])
                used.append((category, item))
        if self._semiring and used:
            links = ((child, item[0], item[4] * self._mass(item[3])) for child, item in used)
            masses = self._semiring.solved({c: rest.mass for c, rest in cell.items()}, links)
            for category, rest in cell.items():
                rest.mass = masses[category]
        for category, (head, _, plan, other, weight) in used:
            if plan:
                cell[head].rules.append(_moved(cell[category], plan, other, weight))

    def _advance(
        self, origin: Column, cell: _Cell, column: Column, spans: dict[int, tuple[Column, _Cell]]
    ) -> None:
        """Moves on all the other items that wait for a category of the cell."""
        predicted, waiting, masses = origin.predicted, column.waiting, self._masses
        is_weighted = self._semiring is not None
        for category, rest in cell.items():
            mass = rest.mass
            for parent, second, weight in self._pairs.get(category, ()):
                if predicted[parent]:
                    waiting[second].append((parent, origin, None, NOTHING, weight * mass))
            items = origin.waiting.get(category, [])
            if category in self._going:
                items = items + [item for item in self._going[category] if predicted[item[0]]]  # type: ignore[index]
            for head, start, plan, other, weight in items:
                start = start or origin
                if plan and not plan[0]:
                    child, plan, other, weight = _moved(rest, plan, other, weight)
                    waiting[child].append((head, start, plan, other, weight))
                    continue
                if start.position not in spans:
                    spans[start.position] = start, {}
                longer = spans[start.position][1]
                if (found := longer.get(head)) is None:
                    found = longer[head] = _Rest(self._zero)
                if plan:
                    found.rules.append(_moved(rest, plan, other, weight))
                if is_weighted:
                    share = (
                        weight * mass * (masses[other] if isinstance(other, int) else other.mass)
                    )
                    if share == share:
                        found.mass += share

    def _has_leapt(
        self, origin: Column, cell: _Cell, spans: dict[int, tuple[Column, _Cell]]
    ) -> bool:
        """Over a chain of items that can only finish, so that right recursion is linear (Leo)."""
        [(category, rest)] = cell.items()
        chain: list[tuple[Column, _Category, Weight]] = []
        column, factor = origin, self._one
        while category not in column.leaps and (item := self._only_item(column, category)):
            chain.append((column, category, item[4]))
            column, category = item[1] or column, item[0]
        column, category, factor = column.leaps.get(category, (column, category, factor))
        for passed, awaited, weight in reversed(chain):
            factor *= weight
            if passed is not column:  # A column that held itself would wait for the collector.
                passed.leaps[awaited] = column, category, factor
        if column is origin:
            return False
        longer = spans.setdefault(column.position, (column, {}))[1]
        found = longer.setdefault(category, _Rest(self._zero))
        if not _is_nothing(share := rest.mass * factor):
            found.mass += share
        return True

    def _only_item(self, column: Column, category: _Category) -> "_Item | None":
        """That which waits for the category, if there is just one and it then finishes."""
        waiting = column.waiting.get(category, [])
        if waiting[1:]:
            return None
        items, predicted = waiting + self._closing_items(column, category), column.predicted
        if len(items) != 1 or items[0][2]:
            return None
        rivals = [*self._pairs.get(category, ()), *self._going.get(category, ())]
        return None if any(predicted[rule[0]] for rule in rivals) else items[0]

    def _awaited(self, column: Column) -> dict[_Category, Weight]:
        if not self._semiring:
            return dict.fromkeys(column.waiting)
        awaited, masses = {}, self._masses
        for category, items in column.waiting.items():
            total = self._zero
            for head, start, _, other, weight in items:
                assert start is not None
                around = (
                    start.forward.item(head) if isinstance(head, int) else start.fresh_forward[head]
                )
                share = around * weight * (masses[other] if isinstance(other, int) else other.mass)
                if share == share:
                    total += share
            awaited[category] = total
        return awaited

    def _predicted(self, column: Column, awaited: dict[_Category, Weight]) -> Column:
        fresh = [category for category in awaited if isinstance(category, _Rest)]
        for head in fresh:  # grows as it goes
            for child, plan, other, weight in head.rules:
                if child not in awaited:
                    awaited[child] = self._zero
                    if isinstance(child, _Rest):
                        fresh.append(child)
                table = column.closing if plan is None or plan[0] else column.waiting
                table[child].append((head, None, plan, other, weight))
        static = [category for category in awaited if isinstance(category, int)]
        column.predicted = self._rules.corners.reached(static).tobytes()
        if self._semiring:
            links = (
                (head, child, weight * self._mass(other))
                for head in fresh
                for child, _, other, weight in head.rules
            )
            forward = self._semiring.solved(awaited, links) if fresh else awaited
            column.fresh_forward = {category: forward[category] for category in fresh}
            column.forward = self._semiring.predicted({c: forward[c] for c in static})
        return column


def _moved(
    rest: _Rest, plan: tuple[bool, int, Plan], other: _Category, weight: Weight
) -> tuple[_Category, Plan, _Category, Weight]:
    """A rule after one component of a child, of which `rest` remains."""
    _, which, following = plan
    if which == DROP:
        return other, following, NOTHING, weight * rest.mass
    return (rest, following, other, weight) if which == SAME else (other, following, rest, weight)


def _is_nothing(weight: Weight) -> bool:
    return math.isnan(weight.real)
