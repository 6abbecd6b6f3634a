"""From words as people type them to words as a grammar has them."""

import unicodedata
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from horngram.core.tables import grouped
from horngram.core.text.source import composed
from horngram.core.text.wording import visible

_APOSTROPHES = str.maketrans("’ʼ", "''")


class Tokenizer:
    def __init__(self, vocabulary: Collection[str]) -> None:
        self._vocabulary = vocabulary
        self._folded = grouped((_folded(word), word) for word in sorted(vocabulary))

    def __call__(self, words: Sequence[str]) -> list[str]:
        """A word that the grammar knows stays as it is. Punctuation that it lacks is dropped."""
        return [piece for word in words for piece in self._pieces(composed(word))]

    def spellings(self, word: str) -> Sequence[str]:
        """The grammar's words that differ from this one in nothing but case."""
        return self._folded.get(_folded(word), ())

    def _known(self, text: str) -> str | None:
        return text if text in self._vocabulary else next(reversed(self.spellings(text)), None)

    def _negation(self, text: str) -> tuple[str, str] | None:
        """English treebanks cut `don't` before the n."""
        host, clitic = self._known(text[:-3]), self._known(text[-3:])
        return (host, clitic) if host and clitic and _folded(clitic) == "n't" else None

    def _pieces(self, word: str) -> Iterator[str]:
        atoms = _atoms(word if word in self._vocabulary else visible(word))
        while atoms:
            lengths = range(min(len(atoms), 8), 0, -1)
            found = ((n, known) for n in lengths if (known := self._known("".join(atoms[:n]))))
            length, piece = next(found, (1, None))
            if piece is None and (host_and_clitic := self._negation("".join(atoms[:3]))):
                yield from host_and_clitic
                del atoms[:3]
                continue
            if piece or not _is_punctuation(atoms[0][0]):
                yield piece or atoms[0]
            del atoms[:length]


def _folded(word: str) -> str:
    return visible(word).casefold().translate(_APOSTROPHES)


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character)[0] == "P"


def _is_sign(character: str) -> bool:
    return unicodedata.category(character)[0] in "PS"


def _atoms(word: str) -> list[str]:
    runs = [(is_mark, list(run)) for is_mark, run in groupby(word, _is_sign)]
    return [atom for is_mark, run in runs for atom in (run if is_mark else ["".join(run)])]
