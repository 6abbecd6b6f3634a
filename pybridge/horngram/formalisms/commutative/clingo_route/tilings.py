"""The ways to tile a bag's words with blocks, as moves that take those blocks out of the bag.

Where every tiling must pass a position, the words are cut into stretches. Equal stretches are one
item, which removes the symmetry between them. A stretch with few different multisets of blocks
has a move for each; any other has a move for each block in each place.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from horngram.core.tables import Numbering
from horngram.formalisms.commutative.clingo_route.candidates import Bag, Spot, on_tilings
from horngram.formalisms.commutative.clingo_route.moves import Move, Sealed

_Stretch = tuple[Spot, ...]


class Rest(NamedTuple):
    """The item for tiling a stretch from a position on."""

    bag: int
    stretch: int
    position: int
    kind: str = "stretch"


class Letter(NamedTuple):
    """The block that stands for one word of a bag, in whichever block it is."""

    bag: int
    letter: str
    kind: str = "letter"


def with_letters(moves: Sequence[Move], bags: Sequence[Bag]) -> list[Move]:
    """The words that are put into a bag add up to its own, which often fixes how often to loop."""
    blocks: list[list[Any]] = [[put for put in move.puts if put[1] > 0] for move in moves]
    mixed = {bag for puts in blocks for (bag, content), _ in puts if len(content) > 1}
    counted = list(moves)
    for m, move in enumerate(moves if mixed else ()):
        letters = Counter[Hashable]()
        if isinstance(move.head, Sealed):
            blocks[m] = [((move.head.bag, bags[move.head.bag].content), -1)]
        for (bag, content), times in blocks[m]:
            for letter, n in Counter(content).items() if bag in mixed else ():
                letters[Letter(bag, letter)] += times * n
        if letters:
            counted[m] = move._replace(puts=(*move.puts, *letters.items()))
    return counted


def tiling_moves(
    bag: int, parts: Sequence[tuple[str, list[Spot]]], offered: Container[Hashable]
) -> Iterator[Move]:
    """A move's meaning lists contents in order, with None where a child's tiling goes."""
    numbers = Numbering[_Stretch]()
    divided = {}
    for part, spots in dict(parts).items():
        usable = on_tilings((spot for spot in spots if (bag, spot[2]) in offered), len(part))
        divided[part] = [numbers[stretch] for stretch in _stretches(usable)]
    if not all(divided.values()):
        return
    tilings = [_multisets(stretch) or _partitions(stretch) for stretch in numbers]
    layout: list[str | None] = []
    children = []
    for number in (number for part, _ in parts for number in divided[part]):
        if len(tilings[number]) == 1:
            layout += tilings[number][0]
        else:
            layout.append(None)
            children.append(Rest(bag, number, 0))
    yield _move(Sealed(bag), bag, layout, children)._replace(most=1)
    for number, (stretch, found) in enumerate(zip(numbers, tilings, strict=True)):
        if len(found) > 1:
            yield from (_move(Rest(bag, number, 0), bag, tiling, []) for tiling in found)
        elif not found:
            end = max(spot[1] for spot in stretch)
            for start, stop, content in stretch:
                rest = [Rest(bag, number, stop)] if stop < end else []
                yield _move(Rest(bag, number, start), bag, [content, *[None] * len(rest)], rest)


def tiling(bag: int, stock: Mapping[Hashable, list[Move]]) -> Iterator[str]:
    """The contents of a bag's blocks in order. It uses up the moves that the solver chose."""
    agenda: list[Hashable] = [Sealed(bag)]
    while agenda:
        if isinstance(item := agenda.pop(), str):
            yield item
        else:
            move = stock[item].pop()
            children = iter(move.children)
            agenda += reversed([content or next(children) for content in move.meaning])


def _move(head: Hashable, bag: int, layout: Sequence[str | None], children: list[Rest]) -> Move:
    taken = Counter(content for content in layout if content is not None)
    return Move(head, tuple(children), tuple(((bag, c), -n) for c, n in taken.items()), layout)


def _stretches(spots: Sequence[Spot]) -> list[_Stretch]:
    stretches: list[list[Spot]] = []
    origin = reach = 0
    for start, end, content in spots:
        if start >= reach:
            origin = start
            stretches.append([])
        reach = max(reach, end)
        stretches[-1].append((start - origin, end - origin, content))
    return list(map(tuple, stretches))


def _partitions(stretch: _Stretch) -> list[tuple[str, ...]]:
    """The multisets of a run of one word, whose blocks fit in any order; none if they are many."""
    blocks = sorted({content for _, _, content in stretch}, key=len, reverse=True)
    if len(set("".join(blocks))) > 1:
        return []
    ends, found, work = {0} | {end for _, end, _ in stretch}, [], 0
    agenda: list[tuple[tuple[str, ...], int, int]] = [((), 0, max(ends))]
    while agenda:
        tiling, first, left = agenda.pop()
        times, odd = divmod(left, len(blocks[-1]))
        if not odd:
            found.append(tiling + (blocks[-1],) * times)
        for n, block in enumerate(blocks[first:-1], first):
            if left - len(block) in ends:
                agenda.append(((*tiling, block), n, left - len(block)))
        if (work := work + 1 + len(tiling)) > 30 * len(stretch):
            return []
    return found


def _multisets(stretch: _Stretch) -> list[tuple[str, ...]]:
    """One tiling for each multiset of blocks; none if they would be larger than the stretch."""
    tilings: dict[int, dict[tuple[str, ...], tuple[str, ...]]] = defaultdict(dict, {0: {(): ()}})
    work = 0
    for start, end, content in stretch:
        for tiling in tilings[start].values():
            tilings[end].setdefault(tuple(sorted((*tiling, content))), (*tiling, content))
            work += 1 + len(tiling)
        if work > 30 * len(stretch):
            return []
    found = list(tilings[max(tilings)].values())
    return found if sum(len(set(tiling)) for tiling in found) <= 3 * len(stretch) else []
