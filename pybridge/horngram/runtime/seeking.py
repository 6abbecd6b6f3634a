"""Next words where no grammar of all the sentences can be had: each prefix is completed anew."""

import logging
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, combinations_with_replacement, count, islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from horngram.compile.lexicon import Lexicon, split_lexicon
from horngram.core.automaton import Automaton, Transition
from horngram.core.bounds import effort
from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError, UsageError
from horngram.core.lazy import cached_property
from horngram.core.tables import grouped
from horngram.deduction.prefixes.beginnings import Beginning, Bounded
from horngram.forest.open import OpenForest
from horngram.parsing.base import Parser
from horngram.parsing.core_parser import CoreParser

Tokens: TypeAlias = tuple[str, ...]
_STEPS_FOR_COMPLETIONS, _SORTED_ENDINGS = 3_000_000, 500
_MOST_LISTED, _SECONDS_TO_LIST = 50_000, 1
_ADVICE = "--approximate (exact=False in Python) quickly gives the next words and perhaps some more"


@dataclass(frozen=True, eq=False)
class Sought(Beginning):
    search: "Search"
    wider: Beginning | None
    """The same tokens in a grammar that has more sentences. It proposes the next words."""
    tokens: Tokens = ()

    @classmethod
    def empty(cls, search: "Search", wider: Beginning | None = None) -> "Sought | None":
        empty = cls(search, wider)
        return empty if empty.is_sentence() or empty._has_one_of(empty._proposed()) else None

    @property
    def vocabulary(self) -> Sequence[str]:
        return self.search.vocabulary

    def after(self, token: str) -> "Sought | None":
        wider = self.wider and self.wider.after(token)
        if (self.wider and not wider) or not self._has_one_of([token]):
            return None
        return Sought(self.search, wider, (*self.tokens, token))

    def is_sentence(self) -> bool:
        return self.search.parser.recognize(self.tokens)

    def following(self) -> NDArray[np.bool_]:
        return np.array([word in self._following for word in self.vocabulary], np.bool_)

    @cached_property
    def _following(self) -> frozenset[str]:
        return frozenset(self.search.among(self, self._proposed()))

    def _proposed(self) -> Sequence[str]:
        if self.wider is None:
            return self.vocabulary
        return [word for word in _next_words(self.wider) if word in self.search.words]

    def _has_one_of(self, tokens: Sequence[str]) -> bool:
        is_cheap = self.search.finds_all_at_once or "_following" in vars(self)
        if is_cheap and self.search.words.issuperset(tokens):
            return not self._following.isdisjoint(tokens)
        return next(self.search.among(self, tokens), None) is not None


def _next_words(beginning: Beginning) -> list[str]:
    return [beginning.vocabulary[place] for place in beginning.following().nonzero()[0].tolist()]


class Search(ABC):
    finds_all_at_once = is_loose = False

    def __init__(self, parser: Parser[Any], words: Collection[str]) -> None:
        self.parser, self.words, self.vocabulary = parser, frozenset(words), sorted(words)

    @abstractmethod
    def among(self, prefix: Sought, candidates: Sequence[str]) -> Iterator[str]:
        """Those that can come next."""

    def _transitions(self, tokens: Tokens, *holes: Sequence[str]) -> list[Transition]:
        """Each hole takes one of its words."""
        places = enumerate([*zip(tokens), *holes])
        return [Transition(n, n + 1, word, word) for n, words in places for word in words]


def _words_at(forest: OpenForest, state: int) -> set[str]:
    used = filter(None, map(forest.transition, () if forest.is_empty else forest.labels()))
    return {transition.token for transition in used if transition.source == state}


class InOpenEnd(Search):
    """A loose end ignores the features of later words, so it may let too many come next."""

    finds_all_at_once = True

    def __init__(self, parser: Parser[Any], words: Collection[str], is_loose: bool) -> None:
        super().__init__(parser, words)
        self.is_loose = is_loose

    def among(self, prefix: Sought, candidates: Sequence[str]) -> Iterator[str]:
        last = len(prefix.tokens) + 1
        # What lies in the open end is kept, so it takes in the next word wherever it can.
        is_open = bool(prefix.tokens) and self.words.issuperset(candidates)
        transitions = self._transitions(prefix.tokens, self.vocabulary if is_open else candidates)
        transitions += (Transition(last, last, word, word) for word in self.vocabulary)
        forest = self.parser.open_forest(Automaton(transitions, {last}, 1 + is_open, self.is_loose))
        assert forest is not None
        return filter(_words_at(forest, last - 1).__contains__, candidates)


class InList(Search):
    """Has all the sentences up to a length."""

    finds_all_at_once = True

    def __init__(
        self, parser: Parser[Any], words: Collection[str], every: Iterable[Tokens]
    ) -> None:
        super().__init__(parser, words)
        self._every = sorted(every)

    @classmethod
    def if_few(cls, parser: Parser[Any], words: Collection[str], most: int) -> "InList | None":
        """Time may decide this, since any other search has the same answers."""

        def listed() -> list[Tokens]:
            return list(map(tuple, islice(parser.sentences(most), _MOST_LISTED + 1)))

        try:
            every = Budget(_SECONDS_TO_LIST).run(listed)
        except (LimitError, UsageError):
            return None
        return cls(parser, words, every) if len(every) <= _MOST_LISTED else None

    def among(self, prefix: Sought, candidates: Sequence[str]) -> Iterator[str]:
        for word in candidates:
            place = bisect_left(self._every, longer := (*prefix.tokens, word))
            if place < len(self._every) and self._every[place][: len(longer)] == longer:
                yield word


class ByLength(Search):
    """Seeks one sentence for each candidate, the shortest first, up to `most` words."""

    def __init__(self, parser: Parser[Any], words: Collection[str], most: int | None) -> None:
        super().__init__(parser, words)
        self._most = most

    def among(self, prefix: Sought, candidates: Sequence[str]) -> Iterator[str]:
        undecided = list(candidates)
        for later in count() if self._most is None else range(self._most - len(prefix.tokens)):
            if not undecided:
                return
            for word in self._before(later, prefix.tokens, tuple(undecided)):
                undecided.remove(word)
                yield word

    def _before(self, later: int, tokens: Tokens, candidates: Sequence[str]) -> Iterator[str]:
        """Those after which a sentence has just so many `later` words."""
        while candidates:
            transitions = self._transitions(tokens, candidates, *[self.vocabulary] * later)
            automaton = Automaton(transitions, {len(tokens) + 1 + later})
            if (forest := self.parser.open_forest(automaton)) is not None:
                yield from _words_at(forest, len(tokens))
                return
            if (path := next(self.parser.fitting(automaton), None)) is None:
                return
            yield (found := path[len(tokens)].token)
            candidates = [word for word in candidates if word != found]


class WithoutLength(ByLength):
    """Short sentences prove most candidates. Only the whole open end can refute the others."""

    def __init__(self, parser: Parser[Any], words: Collection[str]) -> None:
        super().__init__(parser, words, None)
        self._open_end, self._has_open_end = InOpenEnd(parser, words, False), False

    def among(self, prefix: Sought, candidates: Sequence[str]) -> Iterator[str]:
        proved = self._proved(prefix, candidates)
        yield from proved
        if undecided := [word for word in candidates if word not in proved]:
            if not self._has_open_end:
                _advise_once()
            try:
                others = self._open_end.among(prefix, undecided)
            except LimitError as error:
                raise type(error)(f"{error}; {_ADVICE}") from None
            self._has_open_end = True
            yield from others

    def _proved(self, prefix: Sought, candidates: Sequence[str]) -> set[str]:
        proved, found = set[str](), super().among(prefix, candidates)
        if not self._has_open_end:
            with suppress(LimitError):
                effort.within(_STEPS_FOR_COMPLETIONS, lambda: proved.update(found))
        return proved


@cache
def _advise_once() -> None:
    logging.getLogger("horngram.progress").info(_ADVICE)


class ByTrial(Search):
    """Parses the sentences of the wider grammar, with one word for all those that are alike."""

    def __init__(self, parser: CoreParser, words: Collection[str], most: int) -> None:
        super().__init__(parser, words)
        lowered, self._most = parser.lowered, most
        tests = {test.name for clause in lowered.rcg.phrasal for test in clause.tests}
        tells_words_apart = lowered.sieve or "eq" in tests
        self._lexicon = Lexicon() if tells_words_apart else split_lexicon(lowered.rcg)[1]
        self._typical = dict.fromkeys(alike[0] for alike in self._classes(self.vocabulary))

    def _classes(self, words: Sequence[str]) -> Collection[list[str]]:
        return grouped((self._lexicon.stand_in(word), word) for word in words).values()

    def among(self, prefix: Sought, candidates: Sequence[str]) -> Iterator[str]:
        assert prefix.wider is not None
        for alike in self._classes(candidates):
            tokens, wider = (*prefix.tokens, alike[0]), prefix.wider.after(alike[0])
            assert isinstance(wider, Bounded)
            sizes = range(self._most - len(tokens) + 1)
            every = (self._endings(replace(wider, most=len(tokens) + n), n) for n in sizes)
            endings = chain(self._sorted_endings(wider, sizes), *every)
            if any(self.parser.recognize(tokens + ending) for ending in endings):
                yield from alike

    def _sorted_endings(self, wider: Beginning, sizes: range) -> Iterator[Tokens]:
        """Where only the words' counts matter, one of these few will do."""
        bags = (combinations_with_replacement(self._typical, size) for size in sizes)
        for ending in islice(chain.from_iterable(bags), _SORTED_ENDINGS):
            longer: Beginning | None = wider
            if all(longer := longer and longer.after(word) for word in ending):
                yield from [ending] if longer and longer.is_sentence() else []

    def _endings(self, wider: Beginning, size: int) -> Iterator[Tokens]:
        stack: list[tuple[Beginning | None, Tokens]] = [(wider, ())]
        while stack:
            shorter, ending = stack.pop()
            if not (here := shorter and (shorter.after(ending[-1]) if ending else shorter)):
                continue
            if len(ending) < size:
                words = reversed(_next_words(here))
                stack += ((here, (*ending, word)) for word in words if word in self._typical)
            elif here.is_sentence():
                yield ending
