"""Finds the slots whose values can reject something. All others only build or pass on a meaning.

Where a caller and a clause meet in a slot, unification cannot fail if one of them always has a
plain variable there, which *takes* the value that the other *gives*. In

    S[sem=?m](X Y) -> NP[sem=?x](X) VP[subj=?x, sem=?m](Y).
    VP[subj=?x, sem=sleep(?x)](sleeps).

heads give `sem`, callers give `subj`, and each variable is taken at most once. So a side gives if
it has more than a variable, or a variable that is taken elsewhere in its clause. A slot in which
both sides give is tested. So is one through which a value could come to hold itself.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from horngram.compile.features.encoding import EncodedClause, Path
from horngram.core.grammar.analysis import closure, strong_components
from horngram.core.grammar.rcg import Clause
from horngram.core.prolog.text import term_variables

Slot: TypeAlias = tuple[str, Path]
_Side: TypeAlias = tuple[Slot, bool]
"""A slot as heads have it (True), or as callers do."""


class _Use(NamedTuple):
    """Of a variable. Call 0 is the head."""

    call: int
    slot: Slot

    @property
    def side(self) -> _Side:
        return self.slot, self.call == 0

    @property
    def other_side(self) -> _Side:
        return self.slot, self.call != 0


_Variable: TypeAlias = tuple[_Use, ...]


def tested_slots(
    clauses: Sequence[tuple[Clause, EncodedClause]],
    asked: Collection[Slot],
    nesting: Collection[Slot],
) -> set[Slot]:
    """A caller from outside may give the `asked` slots. Only `nesting` ones can have cycles."""
    giving: set[_Side] = {(slot, False) for slot in asked}
    makes_give: dict[_Side, set[_Side]] = defaultdict(set)
    shapes: set[tuple[_Variable, ...]] = set()
    for clause, encoded in clauses:
        uses: dict[int, list[_Use]] = defaultdict(list)
        for number, (call, slots) in enumerate(zip(clause.calls(), encoded.calls, strict=True)):
            for path, term in slots.items():
                slot = call.predicate, path
                if not isinstance(term, int):
                    giving.add((slot, number == 0))
                for variable in term_variables(term):
                    uses[variable].append(_Use(number, slot))
        for variable in (variable for goal in encoded.goals for variable in term_variables(goal)):
            giving.update(use.side for use in uses[variable])
        shapes.add(tuple(tuple(shared) for shared in uses.values() if shared[1:]))
    for shared in {variable for shape in shapes for variable in shape}:
        for place, use in enumerate(shared):
            makes_give[use.other_side].update(u.side for u in shared[:place] + shared[place + 1 :])
    while True:
        giving = closure(giving, makes_give)
        tested = {slot for slot, in_head in giving if in_head and (slot, False) in giving}
        if not (circular := _circular(shapes, giving, set(nesting) - tested)):
            return tested
        giving.update((slot, in_head) for slot in circular for in_head in (False, True))


def _circular(
    shapes: set[tuple[_Variable, ...]], giving: set[_Side], slots: set[Slot]
) -> set[Slot]:
    """Those of the `slots` on a cycle, by the test for strongly non-circular attribute grammars."""
    flows = [flow for shape in shapes if slots and (flow := list(_flow(shape, giving, slots)))]
    through: dict[Slot, set[Slot]] = defaultdict(set)
    """For a slot that callers give, those that heads may build from it."""
    circular: set[Slot] = set()
    size = -1
    while size != (size := sum(map(len, through.values()))):
        for flow in flows:
            onward: dict[_Use, list[_Use]] = defaultdict(list)
            for taken, given in flow:
                onward[taken].append(given)
                if given.call:
                    onward[given] += (_Use(given.call, slot) for slot in through[given.slot])
            for part in strong_components(list(onward), onward):
                circular.update(use.slot for use in part if part[1:] or use in onward.get(use, ()))
            for taken in {taken for taken, _ in flow if not taken.call}:
                reached = closure(onward[taken], onward)
                through[taken.slot].update(use.slot for use in reached if not use.call)
    return circular


def _flow(
    shape: Sequence[_Variable], giving: set[_Side], slots: set[Slot]
) -> Iterator[tuple[_Use, _Use]]:
    """From where a clause takes a value to where it gives that."""
    for variable in shape:
        uses = [use for use in variable if use.slot in slots]
        for taken in (use for use in uses if use.other_side in giving):
            yield from ((taken, given) for given in uses if given != taken)
