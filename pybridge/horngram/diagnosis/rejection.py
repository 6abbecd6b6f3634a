"""Words for why a sentence was rejected."""

from collections.abc import Callable, Collection, Sequence

from horngram.core.findings import Finding
from horngram.core.grammar.rcg import Rcg
from horngram.core.text.wording import listed, quoted, stretch, suggestion
from horngram.deduction.base import Piece
from horngram.diagnosis.reasons import (
    NO_PIECE,
    UNKNOWN,
    hint,
)

_MOST_UNKNOWN_WORDS = 5


def unknown(words: Sequence[str], vocabulary: Collection[str]) -> list[str]:
    return [word for word in dict.fromkeys(words) if word not in vocabulary]


def unknown_words(words: Sequence[str], vocabulary: Collection[str]) -> Finding | None:
    lacking = unknown(words, vocabulary)
    shown = lacking[:_MOST_UNKNOWN_WORDS]
    names = [quoted(word) + suggestion(word, vocabulary) for word in shown]
    noun = "unknown words" if len(lacking) > 1 else "unknown word"
    text = f"{noun} {listed(names + lacking[len(shown) :], len(shown))}"
    return Finding(UNKNOWN, text) if lacking else None


def longest_piece(
    words: Sequence[str], piece: Piece | None, rcg: Rcg, joined: Callable[[Sequence[str]], str]
) -> Finding:
    if not words:
        return hint("the grammar does not derive the empty sentence")
    labels = sorted(set(filter(None, map(rcg.label, piece.predicates if piece else ()))))
    if piece is None or not labels:
        return NO_PIECE
    start, end, _ = piece
    covered = joined(words[start:end]).split()
    where = f"word {end}" if end == start + 1 else f"words {start + 1}-{end}"
    where = where.replace("word", "node") if rcg.terms else where
    text = stretch(covered, [(0, len(covered))])
    return hint(f"the longest piece recognised is {text} ({where}), as {listed(labels, 3)}")
