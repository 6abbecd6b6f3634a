"""What each symbol could spell in one sentence, named by the words and not by their place.

It counts nothing: a bag is any tiling by blocks that could be among its members. So it keeps every
real parse, and leaves little for the solver. A *content* has a character for each word.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from horngram.core.bounds import effort
from horngram.core.grammar.analysis import closure
from horngram.core.lazy import cached_property
from horngram.formalisms.commutative.clingo_route.outlines import Outlines
from horngram.formalisms.commutative.lowering.symbols import Symbols

Spot: TypeAlias = tuple[int, int, str]
"""The start, end and content of a block."""
_DEEPEST_CALLS = 40
_MANY_BAGS, _MANY_PHRASES = 100, 2000


class Bag(NamedTuple):
    """Each time that a seal closes the same words it is another copy, with blocks of its own."""

    seal: int
    content: str
    copy: int


class _Forms(NamedTuple):
    """What some symbols may be, once all choices are made."""

    literals: frozenset[str]
    lengths: dict[str, list[int]]
    """Of the literals, by their first word."""
    composites: dict[str, list[int]]
    """Joins and seals, by the words that they can begin with."""


class _TooDeepError(Exception):
    """Carries a question that is to be answered first, with a fresh stack."""


class TooManyBagsError(Exception):
    """The sentence has many possible phrases, and a chart is likely to be quicker."""


class Candidates:
    def __init__(self, symbols: Symbols, words: Sequence[str], may_give_up: bool) -> None:
        self._may_give_up = may_give_up
        self._symbols = symbols
        self._words = list(dict.fromkeys(words))
        letters = self.letters = {word: chr(n) for n, word in enumerate(self._words)}
        self.text = "".join(map(letters.__getitem__, words))
        self.literals = {s: "".join(map(letters.__getitem__, w)) for s, w in symbols.words.items()}
        self._outlines = Outlines(symbols, self.literals)
        self._rigid = {s: symbols.below[s] for s in symbols.choices if s not in symbols.open}
        self._known: dict[tuple[int, str], list[int]] = {}
        self._forms = cache(lambda symbol: self._forms_of([symbol]))
        self._members = cache(lambda seal: self._forms_of(symbols.members(symbols.seals[seal])))
        self._spots: dict[tuple[int, str, bool], list[Spot]] = {}
        self.bags: list[Bag] = []
        self.copies = cache(self._copies)
        self.blocks = cache(self._blocks)

    def words_of(self, content: str) -> tuple[str, ...]:
        return tuple([self._words[ord(letter)] for letter in content])

    def spells(self, symbol: int, content: str, depth: int = 0) -> bool:
        return self._is_among(self._forms(symbol), content, depth)

    def cuts(self, symbol: int, content: str, depth: int = 0) -> list[int]:
        """Where a join can be split. For a seal, from 0 to the end, where no block can cross."""
        question = (symbol, content)
        if (known := self._known.get(question)) is not None:
            return known
        if depth > _DEEPEST_CALLS:
            raise _TooDeepError(question)
        pending = [question]
        if self._may_give_up and len(self._known) > _MANY_PHRASES:
            raise TooManyBagsError
        while pending:
            find = self._splits if pending[-1][0] in self._symbols.joins else self._stretch_ends
            try:
                self._known[pending[-1]] = find(*pending[-1], depth + 1)
                pending.pop()
            except _TooDeepError as error:
                if depth:
                    raise
                pending += error.args
                if self._may_give_up and len(pending) * _DEEPEST_CALLS > _MANY_PHRASES:
                    raise TooManyBagsError from None
        return self._known[question]

    def stretches(self, seal: int, content: str) -> list[tuple[str, list[Spot]]]:
        """The parts of a bag between its cuts, each with the blocks that are in some tiling."""
        parts = [content[start:end] for start, end in pairwise(self.cuts(seal, content))]
        return [(part, self._spots[seal, part, len(parts) > 1]) for part in parts]

    def _copies(self, seal: int, content: str) -> range:
        """The numbers of the bags."""
        count = self.text.count(content) if self.cuts(seal, content) else 0
        self.bags += [Bag(seal, content, copy) for copy in range(count)]
        if self._may_give_up and len(self.bags) > _MANY_BAGS:
            raise TooManyBagsError
        return range(len(self.bags) - count, len(self.bags))

    def _blocks(self, seal: int, content: str) -> dict[str, None]:
        spots = dict(self.stretches(seal, content)).values()
        return {block: None for of_part in spots for _, _, block in of_part}

    @cached_property
    def values(self) -> dict[int, list[str | int]]:
        """For each symbol, the contents or the bags that it has in some candidate parse."""
        assert self._symbols.goal is not None
        agenda = [(self._symbols.goal, self.text)]
        seen, values = set(agenda), defaultdict[int, list[str | int]](list)
        for symbol, content in agenda:  # grows as it goes
            effort.spend(200)
            values[symbol].append(content)
            if symbol in self._symbols.seals:
                for inner in self._symbols.poured(self._symbols.seals[symbol]) & self._symbols.open:
                    values[inner] += self.copies(symbol, content)
            for pair in self._below(symbol, content):
                if pair not in seen and self.spells(*pair):
                    seen.add(pair)
                    agenda.append(pair)
        return values

    def _below(self, symbol: int, content: str) -> Iterator[tuple[int, str]]:
        symbols = self._symbols
        if symbol in symbols.joins:
            for cut in self.cuts(symbol, content):
                yield from zip(symbols.joins[symbol], (content[:cut], content[cut:]), strict=True)
        elif symbol in symbols.seals:
            for member in symbols.members(symbols.seals[symbol]):
                yield from ((member, block) for block in self.blocks(symbol, content))
        else:
            yield from ((wire, content) for wire in self._rigid.get(symbol, ()))

    def _forms_of(self, roots: Iterable[int]) -> _Forms:
        reached = sorted(closure(roots, self._rigid) - self._rigid.keys())
        literals = frozenset(self.literals[s] for s in reached if s in self.literals)
        lengths, composites = defaultdict(set), defaultdict(list)
        for literal in literals:
            lengths[literal[0]].add(len(literal))
        for symbol in reached:
            for word in () if symbol in self.literals else self._outlines.ends(symbol, 0):
                composites[word].append(symbol)
        return _Forms(
            literals, {word: sorted(sizes) for word, sizes in lengths.items()}, composites
        )

    def _is_among(self, forms: _Forms, content: str, depth: int) -> bool:
        if content in forms.literals:
            return True
        outlines, size = self._outlines, len(content)
        for symbol in forms.composites.get(content[0], ()):
            fits = outlines.shortest[symbol] <= size <= outlines.longest[symbol]
            if (
                fits
                and content[-1] in outlines.ends(symbol, -1)
                and self.cuts(symbol, content, depth)
            ):
                return True
        return False

    def _splits(self, join: int, content: str, depth: int) -> list[int]:
        (left, right), outlines, size = self._symbols.joins[join], self._outlines, len(content)
        first = max(1, outlines.shortest[left], size - outlines.longest[right])
        last = min(outlines.longest[left], size - outlines.shortest[right], size - 1)
        before, after = outlines.ends(left, -1), outlines.ends(right, 0)
        return [
            cut
            for cut in range(int(first), int(last) + 1)
            if content[cut] in after
            and content[cut - 1] in before
            and self.spells(left, content[:cut], depth)
            and self.spells(right, content[cut:], depth)
        ]

    def _stretch_ends(self, seal: int, content: str, depth: int) -> list[int]:
        if content != self.text and not self._outlines.could_balance(seal, content):
            return []
        followers = self._outlines.followers(seal)
        pairs = enumerate(pairwise(content), 1)
        cuts = [0, *[n for n, (a, b) in pairs if b not in followers.get(a, ())], len(content)]
        is_divided = len(cuts) > 2
        for start, end in pairwise(cuts):
            if (key := (seal, content[start:end], is_divided)) not in self._spots:
                self._spots[key] = on_tilings(self._tiles(*key, depth), end - start)
            if not self._spots[key]:
                return []
        return cuts

    def _tiles(self, seal: int, part: str, may_be_one: bool, depth: int) -> Iterator[Spot]:
        """The blocks that a tiling from the start could use. A whole bag is never one block."""
        forms, size, reached = self._members(seal), len(part), {0}
        for start, word in enumerate(part):
            if start in reached:
                room = size - (start or not may_be_one)
                lengths = (
                    range(1, room + 1) if word in forms.composites else forms.lengths.get(word, ())
                )
                for length in lengths:
                    if length > room:
                        break
                    if self._is_among(forms, block := part[start : start + length], depth):
                        reached.add(start + length)
                        yield start, start + length, block


def on_tilings(spots: Iterable[Spot], length: int) -> list[Spot]:
    """Those that take part in some tiling, in order."""
    starts, forward = {0}, []
    for spot in sorted(spots):
        if spot[0] in starts:
            starts.add(spot[1])
            forward.append(spot)
    ends, useful = {length}, []
    for spot in reversed(forward):
        if spot[1] in ends:
            ends.add(spot[0])
            useful.append(spot)
    return useful[::-1]
