"""How the ranges of two items make the ranges of a third, and how one item finds the other.

The part that holds a rule's last word is its trigger; the other, found earlier, waits for it.
Boundaries are numbered from 1, as Prolog's arg/3 counts them.
"""

from functools import cache
from itertools import count
from typing import NamedTuple

from horngram.core.prolog.text import Term, write_terms
from horngram.forest.derivation import Shape


class Meeting(NamedTuple):
    trigger_side: int
    component: int
    """The trigger's first component after the waiting part's last."""
    touching: bool
    """Whether that component starts just where the waiting part ends."""
    trigger_boundary: int
    waiting_boundary: int
    """One more boundary that the two share, to narrow the search; both 0 if there is none."""


@cache
def meeting(shape: Shape) -> Meeting:
    trigger = shape[-1][-1]
    taken = [0, 0]
    shared = []
    component, touching = 0, False
    for sides in shape:
        for place, side in enumerate(sides):
            taken[side] += 1
            followed = place + 1 < len(sides) and sides[place + 1] != side
            if side != trigger:
                component, touching = taken[trigger], followed
            if followed:
                end, start = 2 * taken[side], 2 * taken[1 - side] + 1
                shared.append((end, start) if side == trigger else (start, end))
    if touching:
        shared.pop(shared.index((2 * component + 1, 2 * taken[1 - trigger])))
    return Meeting(trigger, component, touching, *(shared[0] if shared else (0, 0)))


def boundaries(shape: Shape) -> tuple[list[int], list[int], list[int]]:
    """The positions of the two parts and of the head, numbered from left to right."""
    parts: tuple[list[int], list[int]] = ([], [])
    head: list[int] = []
    fresh = count()
    for sides in shape:
        position = next(fresh)
        head.append(position)
        for side in sides:
            parts[side].append(position)
            position = next(fresh)
            parts[side].append(position)
        head.append(position)
    return *parts, head


def ranges_text(shape: Shape) -> str:
    """The arguments of shape/6 after its number; they share a variable for each position."""
    *parts, head = boundaries(shape)
    trigger, form = shape[-1][-1], head[-1] + 1
    terms: list[Term] = [("r", *row) for row in (parts[1 - trigger], parts[trigger], head)]
    return ",".join(write_terms([*terms, form, ("k", form, *head[:-1])]))
