"""What each symbol could spell in one sentence, named by the words and not by their place."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from horngram.engine import asp
from horngram.formalisms.commutative.lowering.symbols import Symbols


class Bag(NamedTuple):
    """A closed bag. Each time that one is sealed it is another copy, with blocks of its own."""

    content: int
    copy: int


class Candidates:
    """A content is the number of a string of words."""

    def __init__(self, symbols: Symbols, words: Sequence[str]) -> None:
        letters: dict[str, str] = {}
        self._text = "".join(
            letters.setdefault(word, chr(0x10000 + len(letters))) for word in words
        )
        self._numbers: dict[str, int] = {}
        self._spans: list[tuple[int, int]] = []
        self._words = words
        self.whole = self._content(0, len(words))
        self.values: set[tuple[int, int]] = set()
        self.joins: set[tuple[int, int, int, int]] = set()
        self.bags: dict[Bag, int] = {}
        self.sealed: set[tuple[int, int, int]] = set()
        """A seal, a bag that it could close, and the bag's content."""
        self.spots: dict[int, set[tuple[int, int, int]]] = defaultdict(set)
        """For a bag's content: the start, end and content of each block that could tile it."""
        literals = []
        for symbol, literal in symbols.words.items():
            pattern = "".join(letters.get(word, " ") for word in literal)
            found = [(symbol, at, at + len(pattern)) for at in _occurrences(pattern, self._text)]
            literals += found
            self.values.update((symbol, self._content(i, j)) for _, i, j in found[:1])
        program = (
            asp.encoding("candidates")
            + _facts(symbols, len(words))
            + asp.facts("literal", literals)
        )
        self._read(symbols, sorted(asp.model(program, "matching words") or ()))

    def words_of(self, content: int) -> tuple[str, ...]:
        start, end = self._spans[content]
        return tuple(self._words[start:end])

    def _content(self, start: int, end: int) -> int:
        number = self._numbers.setdefault(self._text[start:end], len(self._numbers))
        if number == len(self._spans):
            self._spans.append((start, end))
        return number

    def _read(self, symbols: Symbols, rows: list[list[int]]) -> None:
        tiles: dict[tuple[int, int], list[int]] = defaultdict(list)
        sealed: dict[tuple[int, int], tuple[int, int]] = {}
        places: dict[int, set[tuple[int, int]]] = defaultdict(set)
        for kind, symbol, start, *rest in rows:
            if kind == 0:
                content = self._content(start, rest[0])
                self.values.add((symbol, content))
                if symbol in symbols.seals:
                    sealed.setdefault((symbol, content), (start, rest[0]))
                    places[content].add((start, rest[0]))
            elif kind == 1:
                middle, end = rest
                pieces = ((start, middle), (middle, end), (start, end))
                left, right, whole = (self._content(*piece) for piece in pieces)
                self.joins.add((symbol, left, right, whole))
            else:
                tiles[symbol, start].append(rest[0])
        for (symbol, content), (start, end) in sealed.items():
            self.spots[content].update(
                (i - start, j - start, self._content(i, j))
                for i in range(start, end)
                for j in tiles.get((symbol, i), ())
                if j <= end and j - i < end - start
            )
            for copy in range(_disjoint(places[content])):
                number = self.bags.setdefault(Bag(content, copy), len(self.bags))
                self.sealed.add((symbol, number, content))

    def facts(self) -> str:
        blocks = {(n, spot[2]) for bag, n in self.bags.items() for spot in self.spots[bag.content]}
        tables: dict[str, Iterable[tuple[int, ...]]] = {
            "value": self.values,
            "join": self.joins,
            "seal": self.sealed,
            "block": blocks,
        }
        return "".join(asp.facts(name, sorted(rows)) for name, rows in tables.items())


def _facts(symbols: Symbols, length: int) -> str:
    longest = symbols.most({symbol: len(words) for symbol, words in symbols.words.items()})
    rigid = (symbol for symbol in symbols.choices if symbol not in symbols.open)
    seals = [seal for seal in symbols.seals if seal in symbols.shortest]
    return "".join(
        [
            f"goal({symbols.goal},{length}).\n",
            asp.facts("choice", ((s, wire) for s in rigid for _, wire in symbols.choices[s])),
            asp.facts("join", ((symbol, *pair) for symbol, pair in symbols.joins.items())),
            asp.facts("seal", ((s, symbols.shortest[s], min(longest[s], length)) for s in seals)),
            asp.facts("member", ((s, m) for s in seals for m in symbols.members(symbols.seals[s]))),
        ]
    )


def _occurrences(pattern: str, text: str) -> Iterator[int]:
    at = text.find(pattern)
    while at >= 0:
        yield at
        at = text.find(pattern, at + 1)


def _disjoint(spans: set[tuple[int, int]]) -> int:
    """How many of these spans, all of one length, can be used together."""
    count = free_from = 0
    for start, end in sorted(spans):
        if start >= free_from:
            count, free_from = count + 1, end
    return count
