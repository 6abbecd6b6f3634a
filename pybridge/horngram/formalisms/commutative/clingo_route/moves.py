"""Reduces the firings to the moves whose number matters: those that lead to a bag.

Whatever can be derived without touching a bag is free, and is left out. A chain of firings that
only leads from one item to the next becomes one move.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from horngram.core.grammar.analysis import closure, justified
from horngram.formalisms.commutative.clingo_route.instances import Firing, Item


class Move(NamedTuple):
    head: Hashable
    children: tuple[Hashable, ...]
    puts: tuple[tuple[tuple[int, int], int], ...]
    """How many blocks of each bag and content it adds; fewer than none to tile the bag."""
    meaning: Any


class Sealed(NamedTuple):
    """The item that stands for tiling a bag."""

    bag: int
    kind: str = "bag"


class Link(NamedTuple):
    """A firing in which the children at `kept` are derived by moves, and the others are free."""

    firing: Firing
    kept: tuple[int, ...]
    above: "Link | None" = None
    """The link whose only kept child this one derives."""


class Moves:
    def __init__(self, firings: Sequence[Firing], goal: Item) -> None:
        quiet = [firing for firing in firings if not firing.blocks and not firing.seals]
        reasons = justified((firing.head, firing.children) for firing in quiet)
        self.free = {item: quiet[number] for item, number in reasons.items()}
        parents = defaultdict(set)
        for firing in firings:
            for child in firing.children:
                parents[child].add(firing.head)
        sources = {f.head for f in firings if f.blocks or f.seals}
        self._eventful = closure(sources, parents)
        self._links: dict[Item, list[Link]] = defaultdict(list)
        for firing in firings:
            self._links[firing.head] += self._links_of(firing)
        self.moves: list[Move] = []
        agenda, seen = ([] if goal in self.free else [goal]), {goal}
        for item in agenda:  # grows as it goes
            for move in self._moves_of(item):
                self.moves.append(move)
                new = [
                    c for c in move.meaning.firing.children if c in move.children and c not in seen
                ]
                agenda += dict.fromkeys(new)
                seen.update(new)

    def _links_of(self, firing: Firing) -> Iterator[Link]:
        choices = [
            [True] * (child in self._eventful) + [False] * (child in self.free)
            for child in firing.children
        ]
        for choice in product(*choices):
            kept = tuple(place for place, keep in enumerate(choice) if keep)
            if kept or firing.blocks or firing.seals:
                yield Link(firing, kept)

    def _moves_of(self, item: Item) -> list[Move]:
        moves: dict[Hashable, Move] = {}
        reached: dict[Item, Link | None] = {item: None}
        agenda = [item]
        for current in agenda:  # grows as it goes
            for link in self._links[current]:
                firing = link.firing
                children = [firing.children[place] for place in link.kept]
                if len(children) > 1 or firing.blocks or firing.seals:
                    puts = tuple(sorted(Counter(firing.blocks).items()))
                    key = (tuple(sorted(children)), tuple(sorted(firing.seals)), puts)
                    below = (*children, *map(Sealed, firing.seals))
                    moves.setdefault(
                        key, Move(item, below, puts, link._replace(above=reached[current]))
                    )
                elif children[0] not in reached:
                    reached[children[0]] = link._replace(above=reached[current])
                    agenda.append(children[0])
        return list(moves.values())
