"""Says why a sentence was rejected, as far as that is known."""

from collections.abc import Sequence
from functools import cached_property

from horngram.compile.prolog_parser import PrologParser
from horngram.core.errors import LimitError
from horngram.core.wording import listed, quoted, suggestion
from horngram.engine.session import Deadline
from horngram.formalisms.base import Model
from horngram.formalisms.compiled import Compiled

_MOST_UNKNOWN_WORDS = 5
_MOST_QUOTED_WORDS = 12


class Diagnosis:
    def __init__(self, compiled: Compiled, parser: PrologParser) -> None:
        self._model = compiled.model
        self._relaxed_program = compiled.relaxed_program
        self._parser = parser

    def why_rejected(self, words: Sequence[str], deadline: Deadline) -> str:
        model = self._model
        reasons = []
        if unknown := [word for word in dict.fromkeys(words) if word not in model.vocabulary]:
            open_ended = {"erasing", "negation", "built-in tests"} & model.core.extensions.keys()
            caveat = ", which may not be the cause" if open_ended else ""
            reasons.append(_unknown_words(unknown, model) + caveat)
        try:
            if not unknown and (clash := self._clash(words, deadline)):
                return f"it fails only because of features: {clash}"
            reasons.append(_longest_piece(model, self._parser, words, deadline))
        except LimitError:
            reasons.append("no parse")
        return "; ".join([*reasons, *model.rejection_notes()])

    @cached_property
    def _relaxed_parser(self) -> PrologParser | None:
        core, program = self._model.relaxed_core, self._relaxed_program
        return PrologParser(core, program, self._model.start) if core and program else None

    def _clash(self, words: Sequence[str], deadline: Deadline) -> str | None:
        parser = self._relaxed_parser
        return self._model.clash(parser.forest(parser.packed(words, deadline))) if parser else None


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
    labels = sorted(filter(None, map(model.core.label, piece.predicates if piece else ())))
    if piece is None or not labels:
        return "no stretch of the sentence is recognised by itself"
    start, end, _ = piece
    covered = list(words[start:end])
    if len(covered) > _MOST_QUOTED_WORDS:
        covered[_MOST_QUOTED_WORDS // 2 : -_MOST_QUOTED_WORDS // 2] = ["..."]
    where = f"word {end}" if end == start + 1 else f"words {start + 1}-{end}"
    names = listed(list(dict.fromkeys(labels)), 3)
    return f"the longest piece recognised is {quoted(' '.join(covered))} ({where}), as {names}"
