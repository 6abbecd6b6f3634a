"""Reduces the rule instances to the moves whose number matters: those that lead to a bag.

Whatever can be derived without touching a bag is free, and is left out. A chain of instances that
only leads from one item to the next becomes one move.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from horngram.core.grammar.analysis import closure, justified
from horngram.formalisms.commutative.clingo_route.instances import Item, RuleInstance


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
    """A rule instance whose children at `kept` are derived by moves; the others are free."""

    instance: RuleInstance
    kept: tuple[int, ...]
    above: "Link | None" = None
    """The link whose only kept child this one derives."""


class Moves:
    def __init__(self, instances: Sequence[RuleInstance], goal: Item) -> None:
        quiet = [instance for instance in instances if not instance.blocks and not instance.seals]
        reasons = justified((instance.head, instance.children) for instance in quiet)
        self.free = {item: quiet[number] for item, number in reasons.items()}
        parents = defaultdict(set)
        for instance in instances:
            for child in instance.children:
                parents[child].add(instance.head)
        sources = {f.head for f in instances if f.blocks or f.seals}
        self._eventful = closure(sources, parents)
        self._links: dict[Item, list[Link]] = defaultdict(list)
        for instance in instances:
            self._links[instance.head] += self._links_of(instance)
        self.moves: list[Move] = []
        agenda, seen = ([] if goal in self.free else [goal]), {goal}
        for item in agenda:  # grows as it goes
            for move in self._moves_of(item):
                self.moves.append(move)
                new = [
                    c
                    for c in move.meaning.instance.children
                    if c in move.children and c not in seen
                ]
                agenda += dict.fromkeys(new)
                seen.update(new)

    def _links_of(self, instance: RuleInstance) -> Iterator[Link]:
        choices = [
            [True] * (child in self._eventful) + [False] * (child in self.free)
            for child in instance.children
        ]
        for choice in product(*choices):
            kept = tuple(place for place, keep in enumerate(choice) if keep)
            if kept or instance.blocks or instance.seals:
                yield Link(instance, kept)

    def _moves_of(self, item: Item) -> list[Move]:
        moves: dict[Hashable, Move] = {}
        reached: dict[Item, Link | None] = {item: None}
        agenda = [item]
        for current in agenda:  # grows as it goes
            for link in self._links[current]:
                instance = link.instance
                children = [instance.children[place] for place in link.kept]
                if len(children) > 1 or instance.blocks or instance.seals:
                    puts = tuple(sorted(Counter(instance.blocks).items()))
                    key = (tuple(sorted(children)), tuple(sorted(instance.seals)), puts)
                    below = (*children, *map(Sealed, instance.seals))
                    moves.setdefault(
                        key, Move(item, below, puts, link._replace(above=reached[current]))
                    )
                elif children[0] not in reached:
                    reached[children[0]] = link._replace(above=reached[current])
                    agenda.append(children[0])
        return list(moves.values())
