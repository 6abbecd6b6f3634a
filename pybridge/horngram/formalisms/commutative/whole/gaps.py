"""Holds back an open bag until the words between its members can be members too.

So words are not gathered across the edge of a clause. This is sound where each member of a bag is
some words or a whole phrase: the phrases that fill a gap are then derived without that bag.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Generic, TypeVar

from horngram.formalisms.commutative.algebra import Kind
from horngram.formalisms.commutative.whole.shapes import Blocks, Shape

Item = TypeVar("Item")


class Gaps(Generic[Item]):
    """For a sentence. Only the blocks that have just one place in it are taken to bound a gap."""

    def __init__(self, blocks: Blocks, length: int) -> None:
        self._blocks = blocks
        self._reach = [1 << position for position in range(length + 1)]
        """From each position, a bit for each that a row of members leads to."""
        self._members: set[int] = set()
        self._waiting: dict[tuple[int, int], list[Item]] = defaultdict(list)

    def holds_back(self, shape: Shape, item: Item) -> bool:
        bag = shape.parts[0] if len(shape.parts) == 1 else shape
        if bag.kind is not Kind.BAG:
            return False
        spans = (self._blocks.spans[member.key][0] for member in bag.parts if member.key >= 0)
        places = sorted((bit.bit_length() - 1, size) for size, bit in spans if not bit & bit - 1)
        for (start, size), (following, _) in pairwise(places):
            if not self._reach[start + size] >> following & 1:
                self._waiting[start + size, following].append(item)
                return True
        return False

    def released_by(self, member: Shape) -> list[Item]:
        """Notes what may be a member of a bag."""
        if member.kind is not Kind.WORD or member.key in self._members:
            return []
        self._members.add(member.key)
        reach, [(size, starts)] = self._reach, self._blocks.spans[member.key]
        for start in (n for n in range(starts.bit_length()) if starts >> n & 1):
            for position in range(start + 1):
                if reach[position] >> start & 1:
                    reach[position] |= reach[start + size]
        filled = [(start, end) for start, end in self._waiting if reach[start] >> end & 1]
        return [item for gap in filled for item in self._waiting.pop(gap)]
