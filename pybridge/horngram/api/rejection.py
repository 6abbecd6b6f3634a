"""Says why a sentence was rejected, as far as that is known."""

from collections.abc import Sequence

from horngram.compile.prolog_parser import PrologParser
from horngram.core.errors import LimitError
from horngram.core.wording import listed, quoted, suggestion
from horngram.engine.session import Deadline
from horngram.formalisms.base import Model

_MOST_UNKNOWN_WORDS = 5
_MOST_QUOTED_WORDS = 12


def why_rejected(
    model: Model, parser: PrologParser, words: Sequence[str], deadline: Deadline
) -> str:
    reasons = []
    if unknown := [word for word in dict.fromkeys(words) if word not in model.vocabulary]:
        reasons.append(_unknown_words(unknown, model))
    try:
        reasons.append(_longest_piece(model, parser, words, deadline))
    except LimitError:
        reasons.append("no parse")
    return "; ".join(reasons)


def _unknown_words(unknown: list[str], model: Model) -> str:
    shown = unknown[:_MOST_UNKNOWN_WORDS]
    names = [quoted(word) + suggestion(word, model.vocabulary) for word in shown]
    noun = "unknown words" if len(unknown) > 1 else "unknown word"
    return f"{noun} {listed(names + unknown[len(shown) :], _MOST_UNKNOWN_WORDS)}"


def _longest_piece(
    model: Model, parser: PrologParser, words: Sequence[str], deadline: Deadline
) -> str:
    if not words:
        return "the grammar does not derive the empty sentence"
    piece = parser.longest_piece(words, deadline)
    if piece is None:
        return "no stretch of the sentence is recognised by itself"
    start, end, predicates = piece
    covered = list(words[start:end])
    if len(covered) > _MOST_QUOTED_WORDS:
        covered[_MOST_QUOTED_WORDS // 2 : -_MOST_QUOTED_WORDS // 2] = ["..."]
    where = f"word {end}" if end == start + 1 else f"words {start + 1}-{end}"
    labels = listed(sorted({model.core.label(p) or p for p in predicates}), 3)
    return f"the longest piece recognised is {quoted(' '.join(covered))} ({where}), as {labels}"
