"""Masks over a language model's tokens, whose bytes need not end where words do.

Each word is *spelled* with a space before it. A word may hold spaces, so a text may be at several
*places* at once: after some words, and some bytes into the next.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from horngram.deduction.prefixes.beginnings import Beginning

_SPACE = b" "
_BEGUN_WORDS_KEPT = 20_000


class Place(NamedTuple):
    beginning: Beginning
    begun: bytes
    """Of the next word's spelling."""


class _Fits(NamedTuple):
    """What can follow some begun bytes. Words go by their number in the vocabulary."""

    words: NDArray[np.intp]
    tokens: NDArray[np.intp]
    """Each stays within the word that has the same place in `words`."""
    beyond: list[tuple[int, int, bytes]]
    """A word, a token that finishes it, and the rest of that token."""


class Spelling:
    def __init__(self, words: Sequence[str], tokens: Sequence[bytes | None], end: int) -> None:
        self.tokens, self.end, self._words = tokens, end, words
        spelled = (_SPACE + word.encode(errors="surrogatepass") for word in words)
        self._numbers = {text: number for number, text in enumerate(spelled)}
        self._sorted = sorted(self._numbers)
        self._by_text: dict[bytes, list[int]] = defaultdict(list)
        self._by_word_end: dict[bytes, list[tuple[int, bytes]]] = defaultdict(list)
        for token, text in enumerate(tokens):
            if text is not None and token != end:
                self._by_text[text].append(token)
                cut = 0
                while (cut := text.find(_SPACE, cut + 1)) > 0:
                    self._by_word_end[text[:cut]].append((token, text[cut:]))
        self._longest = max(map(len, self._by_text), default=0)
        self._fits = lru_cache(_BEGUN_WORDS_KEPT)(self._worked_out)

    def first_places(self, empty: Beginning | None) -> list[Place]:
        """The text may leave out its first space."""
        if empty is None:
            return []
        return [Place(empty, b""), *[Place(empty, _SPACE)] * bool(empty.following().any())]

    def after(self, places: Sequence[Place], text: bytes) -> list[Place]:
        found: dict[tuple[int, bytes], Place] = {}
        agenda = [(place.beginning, place.begun + text, len(place.begun)) for place in places]
        for beginning, rest, seen in agenda:  # grows as it goes
            following = beginning.following()
            if not rest or any(
                following[self._numbers[word]] for word in self._beginning_with(rest)
            ):
                found[id(beginning), rest] = Place(beginning, rest)
            # A word that the last token finished was taken then.
            for cut in range(seen + 1, len(rest) + 1):
                if rest[cut : cut + 1] in (b"", _SPACE):
                    number = self._numbers.get(rest[:cut])
                    if number is not None and (longer := beginning.after(self._words[number])):
                        agenda.append((longer, rest[cut:], 0))
        return list(found.values())

    def mask(self, places: Sequence[Place]) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.tokens), np.bool_)
        for beginning, begun in places:
            following, fits = beginning.following(), self._fits(begun)
            mask[fits.tokens[following[fits.words]]] = True
            longer: dict[int, Beginning | None] = {}
            for word, token, rest in fits.beyond:
                if following[word] and not mask[token]:
                    if word not in longer:
                        longer[word] = beginning.after(self._words[word])
                    if onward := longer[word]:
                        mask[token] = bool(self.after([Place(onward, b"")], rest))
        mask[self._by_text.get(b"", [])] = bool(places)
        mask[self.end] = self.can_end(places)
        return mask

    def can_end(self, places: Sequence[Place]) -> bool:
        return any(not begun and beginning.is_sentence() for beginning, begun in places)

    def _beginning_with(self, begun: bytes) -> Iterator[bytes]:
        for place in range(bisect_left(self._sorted, begun), len(self._sorted)):
            if not self._sorted[place].startswith(begun):
                return
            yield self._sorted[place]

    def _worked_out(self, begun: bytes) -> _Fits:
        within, beyond = [], []
        for spelled in self._beginning_with(begun):
            word, rest = self._numbers[spelled], spelled[len(begun) :]
            for size in range(1, min(len(rest), self._longest) + 1):
                within += [(word, token) for token in self._by_text.get(rest[:size], ())]
            beyond += [(word, *pair) for pair in self._by_word_end.get(rest, ())]
        words, tokens = np.array(within, np.intp).reshape(-1, 2).T.copy()
        return _Fits(words, tokens, beyond)
