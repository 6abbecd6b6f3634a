"""The tables that passes over grammars keep: groups, numbers, and names that are taken."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import count
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Item = TypeVar("Item")


def grouped(pairs: Iterable[tuple[Key, Item]]) -> defaultdict[Key, list[Item]]:
    groups = defaultdict(list)
    for key, item in pairs:
        groups[key].append(item)
    return groups


class Numbering(dict[Key, int]):
    """Looking up a new key numbers it. A loop over `agenda` also meets the keys that it adds."""

    def __init__(self, keys: Iterable[Key] = ()) -> None:
        self.agenda: list[Key] = []
        self.add(keys)

    def __missing__(self, key: Key) -> int:
        self[key] = number = len(self.agenda)
        self.agenda.append(key)
        return number

    def add(self, keys: Iterable[Key]) -> None:
        for key in keys:
            self[key]


def fresh_name(stem: str, taken: set[str], suffix: Callable[[int], str]) -> str:
    """Takes the stem, or else the stem with the first free `suffix` of 2, 3 and so on."""
    names = (stem + suffix(n) if n > 1 else stem for n in count(1))
    taken.add(name := next(name for name in names if name not in taken))
    return name
