"""What `check` finds in any formalism, and which of that bears on a rejection."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from horngram.api.repairs import repairs
from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError
from horngram.core.grammar.outline import Role, within_reach
from horngram.core.grammar.slips import category_slips, feature_slips
from horngram.core.lazy import cached_property
from horngram.formalisms.base import AnyModel, Report
from horngram.formalisms.shared.clashes import CAUSE
from horngram.formalisms.shared.rejection import NO_PIECE

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar

_MOST_WORDS, _MOST_STATEMENTS, _SECONDS, _MOST_NOTES = 2000, 600, 3, 3
_KINDS = {
    "undefined": "",
    "unreachable": ", to which nothing leads from the start symbol",
    "unproductive": ", which can never be completed",
}


def report(model: AnyModel) -> Report:
    found, outline = model.report(), list(model.outline())
    slips = [*category_slips(outline), *feature_slips(outline)]
    if slips:
        found.findings["warning"] = [*found.findings.get("warning", ()), *dict.fromkeys(slips)]
    return found


def line_of(finding: str) -> int | None:
    found = re.search(r"(?:^|at |\()line (\d+)", finding)
    return int(found[1]) if found else None


class Findings:
    """Those of a grammar that is small enough to be checked at its first rejection."""

    def __init__(self, model: AnyModel) -> None:
        self._model = model
        is_small = len(model.vocabulary) <= _MOST_WORDS
        outline = list(islice(model.outline(), _MOST_STATEMENTS + 1)) if is_small else []
        self._outline = outline if len(outline) <= _MOST_STATEMENTS else []

    @cached_property
    def _all(self) -> list[tuple[str, bool]]:
        """The most telling first, each with whether it is about features."""
        found = [(text, False) for text in category_slips(self._outline)]
        found += [(text, True) for text in feature_slips(self._outline)]
        with suppress(LimitError):
            own = Budget(_SECONDS).run(self._model.findings) if self._outline else {}
            found = [*((text, False) for text in own.get("warning", ())), *found]
            for kind, gloss in _KINDS.items():
                found += [(f"{kind}: {t}{gloss}", False) for t in own.get(kind, ())]
        return found

    def bearing(self, tokens: Sequence[str], unknown: Sequence[str], is_clash: bool) -> list[str]:
        """Symbols that are of no use are often so because of a slip, so a slip stands alone."""
        places = within_reach(self._outline, tokens) if self._all else ()
        notes = [
            text
            for text, is_of_features in self._all
            if f"line {line_of(text)}" in places and is_of_features <= is_clash
            if not unknown or any(f'"{word}"' in text for word in unknown)
        ]
        notes += (
            f"{own.place}: {word} is read as a category, and not as a word, which may need quotes"
            for word in unknown
            for own in islice(
                (own for own in self._outline if word in own.categories(Role.ASKS)), 1
            )
        )
        by_kind = ([text for text in notes if text.startswith(kind)] for kind in ("line", *_KINDS))
        return next(filter(None, by_kind), [])[:_MOST_NOTES]


def reasons(grammar: "Grammar", words: Sequence[str]) -> Iterator[str]:
    """Why a sentence was rejected. The quick ones come first, in case time runs out."""
    tokens = grammar._tokens(words)
    found = grammar._parser.reasons(tokens)
    if (first := next(found)) != NO_PIECE:
        yield first
    notes = grammar._findings.bearing(tokens, grammar._unknown(words), first.startswith(CAUSE))
    if notes or first == NO_PIECE:
        yield f"`check` finds: {'; and '.join(notes)}" if notes else first
    yield from found
    known = grammar._model.vocabulary.__contains__
    if not all(map(known, words)) and all(map(known, grammar.tokenize(words))):
        yield "try --tokenize, which splits off punctuation and ignores case"
    elif not notes:
        yield from repairs(grammar, words)
