"""Keeps the size of the lexicon out of compiling: of the words that are alike, one is compiled.

With `N(dog). N(cat) [0.2]. V(cat). N(cow) [0.1].`, "cow" has the same categories as "dog", which
stands in for it. Prolog parses "dog", and the forest then gets the clause of "cow" back, with its
number and its weight. A word that occurs in any other kind of clause stands for itself.
"""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from horngram.core.grammar.rcg import Clause, Rcg


class Lexicon:
    """It is flat, so that a cached one of many words is read in no time."""

    def __init__(self) -> None:
        self._stand_ins: list[tuple[str, Sequence[int]]] = []
        """Each with the numbers of its clauses."""
        self._places: dict[str, int] = {}
        """Where `_numbers` has a word's stand-in, and then the word's own clauses."""
        self._numbers = array("i")

    def add(self, word: str, kind: int, clauses: Sequence[int]) -> bool:
        """Whether the word is the first of its kind, and so the stand-in for the others."""
        if is_first := kind == len(self._stand_ins):
            self._stand_ins.append((word, clauses))
        else:
            self._places[word] = len(self._numbers)
            self._numbers.extend((kind, *clauses))
        return is_first

    def stand_in(self, word: str) -> str:
        place = self._places.get(word)
        return word if place is None else self._stand_ins[self._numbers[place]][0]

    def own_clauses(self, word: str) -> dict[int, int]:
        """For each clause of the word's stand-in, its own; nothing if it needs no stand-in."""
        place = self._places.get(word)
        if place is None:
            return {}
        theirs = self._stand_ins[self._numbers[place]][1]
        return dict(zip(theirs, self._numbers[place + 1 : place + 1 + len(theirs)], strict=True))

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __bool__(self) -> bool:
        return bool(self._places)


def split_lexicon(rcg: Rcg) -> tuple[dict[int, Clause], Lexicon]:
    """The clauses to compile, by number, and the words that they leave out."""
    lexicon, clauses = Lexicon(), rcg.clauses
    if any(clause.goals for clause in rcg.phrasal):  # A goal may look at the words themselves.
        return dict(enumerate(clauses)), lexicon
    special = {word for clause in rcg.phrasal for word in clause.words()}
    kept: list[int] = []
    entries: dict[str, list[int]] = defaultdict(list)
    kinds: dict[str, list[Hashable]] = defaultdict(list)
    for number, (clause, word) in enumerate(zip(clauses, rcg.lone_words, strict=True)):
        if word is None or word in special:
            kept.append(number)
        else:
            entries[word].append(number)
            kinds[word] += (clause.head.predicate, clause.head.features, clause.label)
    classes: dict[Hashable, int] = {}
    for word, numbers in entries.items():
        if lexicon.add(word, classes.setdefault(tuple(kinds[word]), len(classes)), numbers):
            kept += numbers
    return {number: clauses[number] for number in sorted(kept)}, lexicon
