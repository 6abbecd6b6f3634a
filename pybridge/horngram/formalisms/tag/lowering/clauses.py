"""Clauses whose features are still cells, as the lowerings build them."""

from typing import NamedTuple

from horngram.core.grammar.features import NO_FEATURES, Cell, Struct, frozen
from horngram.core.grammar.rcg import Argument, Call, Clause, Goal


class OpenCall(NamedTuple):
    predicate: str
    arguments: tuple[Argument, ...]
    features: Cell


class OpenGoal(NamedTuple):
    """A goal of prolog/formalisms/pending.pl; each value comes with the name of its sort."""

    name: str
    constants: tuple[int | str, ...]
    values: tuple[tuple[str, Cell], ...]


class Draft(NamedTuple):
    head: OpenCall
    body: tuple[OpenCall, ...] = ()
    goals: tuple[OpenGoal, ...] = ()

    def clause(self) -> Clause:
        calls = (self.head, *self.body)
        # A call's own record is never shared, so that it freezes to a plain structure.
        cells = [Cell(None, call.features.find().features or {}) for call in calls]
        values = iter(frozen(cells + [cell for goal in self.goals for _, cell in goal.values]))
        head, *body = (Call(c.predicate, c.arguments, _structure(next(values))) for c in calls)
        goals = tuple(
            Goal("horngram_pending", name, constants, tuple((s, next(values)) for s, _ in pairs))
            for name, constants, pairs in self.goals
        )
        return Clause(head, tuple(body), goals=goals)


def _structure(value: object) -> Struct:
    assert isinstance(value, Struct)
    return Struct(tuple(pair for pair in value.features if pair[1] != NO_FEATURES))


def record(**cells: Cell) -> Cell:
    return Cell(None, cells)
