"""The ways to tile a bag's words with blocks, as moves that take those blocks out of the bag.

Where every tiling must pass a position, the words are cut into stretches. Equal stretches are one
item, which removes the symmetry between them. A stretch with few different multisets of blocks
has a move for each; any other has a move for each block in each place.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple, TypeAlias

from horngram.core.grammar.analysis import closure
from horngram.formalisms.commutative.clingo_route.moves import Move, Sealed

Spot: TypeAlias = tuple[int, int, int]
"""The start, end and content of a block."""
_MOST_MULTISETS = 2000


class _Rest(NamedTuple):
    """The item for tiling a stretch from a position on."""

    bag: int
    stretch: int
    position: int
    kind: str = "stretch"


def tiling_moves(bag: int, length: int, spots: Collection[Spot]) -> Iterator[Move]:
    """A move's meaning lists contents in order, with None where a child's tiling goes."""
    stretches = _stretches(length, spots)
    if not stretches:
        return
    numbers = {stretch: number for number, stretch in enumerate(dict.fromkeys(stretches))}
    tilings = {stretch: _multisets(stretch) for stretch in numbers}
    layout: list[int | None] = []
    children = []
    for stretch in stretches:
        found = tilings[stretch]
        if found is not None and len(found) == 1:
            layout += found[0]
        else:
            layout.append(None)
            children.append(_Rest(bag, numbers[stretch], 0))
    yield _move(Sealed(bag), bag, layout, children)
    for stretch, found in tilings.items():
        number, end = numbers[stretch], max(spot[1] for spot in stretch)
        if found is None:
            for start, stop, content in stretch:
                rest = [_Rest(bag, number, stop)] if stop < end else []
                yield _move(_Rest(bag, number, start), bag, [content, *[None] * len(rest)], rest)
        elif len(found) > 1:
            yield from (_move(_Rest(bag, number, 0), bag, list(tiling), []) for tiling in found)


def _move(head: object, bag: int, layout: list[int | None], children: list[_Rest]) -> Move:
    taken = Counter(content for content in layout if content is not None)
    return Move(head, tuple(children), tuple(((bag, c), -n) for c, n in taken.items()), layout)


def _stretches(length: int, spots: Collection[Spot]) -> list[tuple[Spot, ...]]:
    forward, backward = defaultdict(list), defaultdict(list)
    for start, end, _ in spots:
        forward[start].append(end)
        backward[end].append(start)
    on_a_tiling = closure([0], forward) & closure([length], backward)
    stretches: list[list[Spot]] = []
    origin = reach = 0
    for start, end, content in sorted(spots):
        if start in on_a_tiling and end in on_a_tiling:
            if start >= reach:
                origin = start
                stretches.append([])
            reach = max(reach, end)
            stretches[-1].append((start - origin, end - origin, content))
    return list(map(tuple, stretches))


def _multisets(stretch: tuple[Spot, ...]) -> list[tuple[int, ...]] | None:
    """One tiling for each multiset of blocks; None if they are too many."""
    tilings: dict[int, dict[tuple[int, ...], tuple[int, ...]]] = defaultdict(dict, {0: {(): ()}})
    for start, end, content in stretch:
        for tiling in tilings[start].values():
            tilings[end].setdefault(tuple(sorted((*tiling, content))), (*tiling, content))
        if len(tilings[end]) > _MOST_MULTISETS:
            return None
    return list(tilings[max(tilings)].values())
