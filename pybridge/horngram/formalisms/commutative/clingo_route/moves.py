"""From rule instances to the moves whose number the solver chooses.

An instance is *quiet* if it neither puts a block into a bag nor seals one. An item is *free* if
quiet instances derive it, and *eventful* if others can take part.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from horngram.core.grammar.analysis import cheapest, closure, derivable, strong_components
from horngram.core.tables import Numbering, grouped
from horngram.formalisms.commutative.clingo_route.instances import Instance


class Move(NamedTuple):
    head: Hashable
    children: tuple[Hashable, ...]
    puts: tuple[tuple[Hashable, int], ...]
    """How many of each block it adds to its bag; fewer than none to tile the bag."""
    meaning: Any
    most: float = math.inf
    """A bound on its uses. Each cycle of moves has one that is finite."""
    cost: float = 0.0


class Sealed(NamedTuple):
    """The item that stands for tiling a bag."""

    bag: int
    kind: str = "bag"


class Link(NamedTuple):
    """An instance whose children at `kept` are derived by moves; the others are free."""

    instance: Instance
    kept: tuple[int, ...]
    above: "Link | None" = None
    """The link whose only kept child this one derives."""


def _is_quiet(instance: Instance) -> bool:
    return not instance.blocks and not instance.seals


class Moves:
    def __init__(self, instances: Iterable[Instance], goal: Hashable, length: int) -> None:
        self._goal = goal
        # At most 3n instances are not quiet, as many have two children that are not, and between
        # these lie at most 6n chains. A smallest derivation has no instance twice in one chain.
        self._most = 9 * (length + 1)
        every = list(instances)
        productive = derivable((instance.head, instance.children) for instance in every)
        every = [instance for instance in every if productive.issuperset(instance.children)]
        self._instances = grouped((instance.head, instance) for instance in every)
        parents = grouped((child, i.head) for i in every for child in i.children)
        self._eventful = closure((i.head for i in every if not _is_quiet(i)), parents)
        quiet = list(filter(_is_quiet, every))
        best = cheapest([(instance.head, instance.children, instance.cost) for instance in quiet])
        self.free = {item: quiet[number] for item, (_, number) in best.items()}
        self._free_costs = {item: cost for item, (cost, _) in best.items()}

    def essential(self) -> list[Move]:
        """Enough for a cheapest derivation. Of those that have the same effect, one is kept."""
        moves, items = [], Numbering([self._goal])
        for item in items.agenda:
            for move in self._essential_of(item):
                moves.append(move)
                items.add(child for child in move.children if not isinstance(child, Sealed))
        return moves

    def _essential_of(self, item: Hashable) -> Iterable[Move]:
        """A chain of quiet instances that only leads to the next item is part of the next move."""
        moves: dict[Hashable, Move] = {}
        if item in self.free:
            moves[None] = Move(item, (), (), None, cost=self._free_costs[item])
        chains: list[tuple[Hashable, Link | None]] = [(item, None)]
        heap, done = [(0.0, 0)], set()
        while heap:
            spent, number = heapq.heappop(heap)
            current, above = chains[number]
            if current in done:
                continue
            done.add(current)
            for instance in self._instances[current]:
                children = instance.children
                kept = tuple([n for n, child in enumerate(children) if child in self._eventful])
                cost = spent + instance.cost
                cost += sum([self._free_costs[c] for c in children if c not in self._eventful])
                link = Link(instance, kept, above)
                if len(kept) > 1 or not _is_quiet(instance):
                    move = _move(item, link, self._most, cost)
                    key = (frozenset(Counter(move.children).items()), frozenset(move.puts))
                    if key not in moves or cost < moves[key].cost:
                        moves[key] = move
                elif kept:
                    heapq.heappush(heap, (cost, len(chains)))
                    chains.append((children[kept[0]], link))
        return moves.values()

    def every(self) -> Iterator[tuple[Move, bool]]:
        """A move for each instance, and whether it lies on a cycle that adds nothing."""
        settled = set[Hashable]()
        for item, instance in self.free.items():  # Children come first.
            if len(self._instances[item]) == 1 and settled.issuperset(instance.children):
                settled.add(item)
        idle: dict[Hashable, list[Hashable]] = defaultdict(list)
        instances = [instance for of_item in self._instances.values() for instance in of_item]
        for instance in instances:
            idle[instance.head] += self._idle_children(instance)
        components = enumerate(strong_components(list(idle), idle))
        places = {item: number for number, component in components for item in component}
        for instance in instances:
            children = instance.children
            kept = tuple([n for n, child in enumerate(children) if child not in settled])
            is_cyclic = places[instance.head] in map(places.get, self._idle_children(instance))
            is_silent = _is_quiet(instance) and all(child in self.free for child in children)
            most = math.inf if is_silent and not is_cyclic else self._most
            cost = instance.cost + sum([self._free_costs[c] for c in children if c in settled])
            yield _move(instance.head, Link(instance, kept), most, cost), is_cyclic

    def shortcuts(self, items: Iterable[Hashable]) -> list[Move]:
        """Moves to the cheapest free derivations. With them, a cheapest one needs no idle cycle."""
        free = [item for item in dict.fromkeys(items) if item in self.free]
        return [Move(item, (), (), None, cost=self._free_costs[item]) for item in free]

    def _idle_children(self, instance: Instance) -> Sequence[Hashable]:
        """Those that can be all that the instance has to show."""
        needed = [child for child in instance.children if child not in self.free]
        return (needed or instance.children) if _is_quiet(instance) and len(needed) < 2 else ()


def _move(item: Hashable, link: Link, most: float, cost: float) -> Move:
    instance = link.instance
    children = [instance.children[n] for n in link.kept]
    children += [Sealed(bag) for _, bag in instance.seals]
    return Move(item, tuple(children), tuple(Counter(instance.blocks).items()), link, most, cost)
