"""What `check` finds in any formalism, and which of that bears on a rejection."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from horngram.api.repairs import repairs
from horngram.diagnosis.clashes import CAUSE
from horngram.diagnosis.rejection import NO_PIECE
from horngram.diagnosis.report import Examination
from horngram.diagnosis.slips import category_slips, feature_slips
from horngram.formalisms.base import AnyModel

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar


def examined(model: AnyModel) -> Examination:
    found, outline = model.examined(), list(model.outline())
    found.findings.extend(dict.fromkeys([*category_slips(outline), *feature_slips(outline)]))
    return found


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
