"""A long sequence that is unpickled a piece at a time, as its items are asked for.

A sentence needs a few dozen of a lexicon's 200,000 clauses, and reading them all from the cache
would take most of a command's time.
"""

import pickle
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar, overload

Item = TypeVar("Item")
_PIECE = 128
_FEWEST_SHELVED = 2000


def _same(item: Any) -> Any:
    return item


class Shelf(Sequence[Item]):
    def __init__(
        self, items: Sequence[Item], pack: Callable[[Item], object], unpack: Callable[..., Item]
    ) -> None:
        self._length = len(items)
        self._unpack = unpack
        self._pickled = [
            pickle.dumps(list(map(pack, items[start : start + _PIECE])), pickle.HIGHEST_PROTOCOL)
            for start in range(0, len(items), _PIECE)
        ]
        self._pieces: dict[int, list[Item]] = {}

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...

    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        if isinstance(index, slice):
            return [self[place] for place in range(self._length)[index]]
        number, place = divmod(range(self._length)[index], _PIECE)
        return self._piece(number)[place]

    def __iter__(self) -> Iterator[Item]:
        for number in range(len(self._pickled)):
            yield from self._piece(number)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_pieces": {}}

    def _piece(self, number: int) -> list[Item]:
        if number not in self._pieces:
            piece = list(map(self._unpack, pickle.loads(self._pickled[number])))
            self._pieces.setdefault(number, piece)
        return self._pieces[number]


def shelved(
    items: Sequence[Item],
    pack: Callable[[Item], object] = _same,
    unpack: Callable[..., Item] = _same,
) -> Sequence[Item]:
    """For `__getstate__`. The items must be values: two of them no longer share any object."""
    is_short = len(items) < _FEWEST_SHELVED
    return items if is_short or isinstance(items, Shelf) else Shelf(items, pack, unpack)
