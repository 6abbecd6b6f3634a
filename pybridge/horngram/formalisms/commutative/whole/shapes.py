"""Terms, with each part whose words are settled reduced to the spans of the input that it fits.

A derivation has just one such shape, however many ways it has to fit. So a forest whose nodes are
shapes holds each derivation once.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import TypeAlias

from horngram.core.bounds import effort
from horngram.core.tables import Numbering, grouped
from horngram.core.walk import fold
from horngram.formalisms.commutative.algebra import Kind, Port, Term

Spans: TypeAlias = tuple[tuple[int, int], ...]
"""For each distance, a bit for each state from which a block can lead so far."""
_Order: TypeAlias = "tuple[int, _Order] | None"
_EMPTY, _BLOCK, _HOLE, _SEQUENCE, _BAG = Kind
_KEY = attrgetter("key")


class MisfitError(Exception):
    """The input has no place for a block."""


class Shape:
    """`key` is the number of a block's spans. It is negative for whatever has a hole.

    A block has the kind WORD. It has `parts` only when it is traced, and they are then `made` into
    it in order or as a bag; or it has the `tag` that it was given.
    """

    __slots__ = ("key", "kind", "made", "parts", "port", "tag")

    def __init__(self, kind: Kind, key: int, parts: tuple["Shape", ...] = ()) -> None:
        self.kind, self.key, self.parts = kind, key, parts
        self.made = kind
        self.port: Port = (0, 0)
        self.tag: object = None


class Blocks:
    """Numbers the sets of spans, and works out those of blocks that stand together."""

    def __init__(self, words: Mapping[str, Spans]) -> None:
        self._numbers = Numbering[Spans]()
        self.spans = self._numbers.agenda
        self.words = {word: self._numbers[spans] for word, spans in words.items()}
        self._known: dict[tuple[bool, tuple[int, ...]], int | None] = {}

    def together(self, is_bag: bool, keys: tuple[int, ...]) -> int:
        if (is_bag, keys) not in self._known:
            if is_bag:
                spans = self._tiled(keys, self._possible_starts(keys))[0]
            else:
                spans = self.spans[keys[0]]
                for key in keys[1:]:
                    spans = _joined(spans, self.spans[key])
            self._known[is_bag, keys] = self._numbers[spans] if spans else None
        if (found := self._known[is_bag, keys]) is None:
            raise MisfitError
        return found

    def length(self, key: int) -> int:
        """In a sentence."""
        return self.spans[key][0][0]

    def tiling(self, keys: Sequence[int], start: int) -> list[int]:
        """The places in `keys` of a bag's members, in an order that fits there; always the same."""
        places = grouped((key, place) for place, key in enumerate(keys))
        order, found = self._tiled(keys, 1 << start)[1], []
        while order:
            key, order = order
            found.append(places[key].pop())
        return found[::-1]

    def _possible_starts(self, keys: Sequence[int]) -> int:
        """Where a stretch of the bag's length begins that its members can cover."""
        if any(self.spans[key][1:] for key in keys):
            return -1
        covered, starts = 0, -1
        for [(distance, sources)] in map(self.spans.__getitem__, set(keys)):
            for step in range(distance):
                covered |= sources << step
        for step in range(sum(map(self.length, keys))):
            starts &= covered >> step
        return starts

    def _tiled(self, keys: Sequence[int], starts: int) -> tuple[Spans, _Order]:
        """Lays one member after another. What is left of the bag is a number, a digit a kind."""
        base, kinds = len(keys) + 1, dict.fromkeys(keys)
        digits = {key: base**place for place, key in enumerate(kinds)}
        layer: dict[int, tuple[Spans, _Order]] = {}
        if starts:
            layer[sum([digits[key] for key in keys])] = ((0, starts),), None
        for _ in keys:
            effort.spend(10 * len(layer) * len(kinds))
            before, layer = layer, {}
            for left, (spans, order) in before.items():
                for key, digit in digits.items():
                    if left // digit % base and (longer := _joined(spans, self.spans[key])):
                        known, first = layer.get(left - digit, ((), (key, order)))
                        layer[left - digit] = merged(known + longer) if known else longer, first
        return layer.get(0, ((), None))


def merged(spans: Iterable[tuple[int, int]]) -> Spans:
    by_distance: dict[int, int] = {}
    for distance, sources in spans:
        if sources:
            by_distance[distance] = by_distance.get(distance, 0) | sources
    return tuple(sorted(by_distance.items()))


def _joined(first: Spans, second: Spans) -> Spans:
    if len(first) == 1 == len(second):
        (near, sources), (far, middles) = first[0], second[0]
        return ((near + far, both),) if (both := sources & middles >> near) else ()
    return merged((near + far, a & b >> near) for near, a in first for far, b in second)


class Shapes:
    """Builds shapes in normal form. Equal ones are one object, unless they are traced."""

    def __init__(self, blocks: Blocks, is_traced: bool = False) -> None:
        self.blocks, self._is_traced = blocks, is_traced
        self._empty = Shape(_EMPTY, 0)
        self._holes: dict[Port, Shape] = {}
        self._blocks: dict[int, Shape] = {}
        self._sequences: dict[tuple[Shape, ...], Shape] = {}
        self._bags: dict[tuple[Shape, ...], Shape] = {}

    def of(self, term: Term, tag: object = None) -> Shape:
        """Traced words are tagged with `tag` and their text."""

        def combine(part: Term, below: list[Shape]) -> Shape:
            if part.kind is Kind.WORD:
                return self.block(self.blocks.words[part.word], (tag, part.word))
            return self._hole(part.holes[0]) if part.kind is _HOLE else self._of(part.kind, below)

        return fold(term, lambda part: part.parts, combine)

    def block(self, key: int, tag: object = None) -> Shape:
        if self._is_traced:
            block = Shape(_BLOCK, key)
            block.tag = tag
            return block
        return self._blocks.get(key) or self._blocks.setdefault(key, Shape(_BLOCK, key))

    def filled(self, shape: Shape, value: Callable[[Shape], Shape]) -> Shape:
        """`value` is given each hole."""
        if shape.key >= 0:
            return shape
        if shape.kind is _HOLE:
            return value(shape)
        parts = [part if part.key >= 0 else self.filled(part, value) for part in shape.parts]
        return self._of(shape.kind, parts)

    def _hole(self, port: Port) -> Shape:
        if port not in self._holes:
            # The key orders the members of a bag, and must not depend on what was built before.
            owner, number = port
            hole = self._holes[port] = Shape(_HOLE, -1 - ((owner + 1) << 32) - number)
            hole.port = port
        return self._holes[port]

    def _of(self, kind: Kind, given: Sequence[Shape]) -> Shape:
        parts: list[Shape] = []
        for part in given:
            if part.kind is kind:
                parts += part.parts
            elif part.kind is not _EMPTY:
                parts.append(part)
        if not parts:
            return self._empty
        if kind is _BAG:
            parts.sort(key=_KEY)
            return self._node(_BAG, self._bags, tuple(parts)) if parts[1:] else parts[0]
        settled: list[Shape] = []
        for part in parts:
            last = self._settled(_BAG, part.parts) if part.kind is _BAG and part.key >= 0 else part
            if last.key >= 0 and settled and settled[-1].key >= 0:
                last = self._settled(_SEQUENCE, (settled.pop(), last))
            settled.append(last)
        if len(settled) == 1 and settled[0].key >= 0:
            return settled[0]
        return self._node(_SEQUENCE, self._sequences, tuple(settled))

    def _node(
        self, kind: Kind, known: dict[tuple[Shape, ...], Shape], parts: tuple[Shape, ...]
    ) -> Shape:
        if (node := known.get(parts)) is None:
            node = Shape(kind, min(map(_KEY, parts)), parts)
            if not self._is_traced:
                known[parts] = node
        return node

    def _settled(self, kind: Kind, parts: tuple[Shape, ...]) -> Shape:
        block = self.block(self.blocks.together(kind is _BAG, tuple(map(_KEY, parts))))
        if self._is_traced:
            block.made, block.parts = kind, parts
        return block
