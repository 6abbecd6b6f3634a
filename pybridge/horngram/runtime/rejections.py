"""Puts together what is said of a sentence that was not accepted."""

from collections.abc import Iterator, Sequence
from copy import copy

from horngram.core.errors import HorngramError, LimitError
from horngram.core.findings import Finding
from horngram.diagnosis.notes import Notes
from horngram.diagnosis.reasons import CLASH, GAVE_UP, NO_PIECE, UNKNOWN, hint
from horngram.parsing.base import Rejected
from horngram.runtime.checking import is_wanted
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.outcomes import Outcome
from horngram.runtime.repairs import repairs


def message(grammar: LoadedGrammar, outcome: Outcome) -> str | None:
    """None for a sentence that was accepted."""
    words, analysis, budget = outcome
    if isinstance(analysis, HorngramError):
        return str(analysis)
    if not isinstance(analysis, Rejected):
        return None
    if analysis.reason is not None:
        return analysis.reason
    found: list[Finding] = []
    try:
        copy(budget).run(lambda: found.extend(_reasons(grammar, words)))
    except LimitError:
        found += [hint("no parse")] * (not found) + [GAVE_UP]
    has_cause = any(reason.kind in (UNKNOWN, CLASH) for reason in found)
    found.sort(key=GAVE_UP.__eq__)
    return "; ".join(dict.fromkeys(r.text for r in found if r != GAVE_UP or not has_cause))


def _reasons(grammar: LoadedGrammar, words: Sequence[str]) -> Iterator[Finding]:
    """The quick ones come first, in case time runs out."""
    model, tokens = grammar.model, grammar.tokens(words)
    found = grammar.for_tokens(tokens).explainer(tokens)
    while (first := next(found)) == GAVE_UP:
        yield first
    if first != NO_PIECE:
        yield first
    checked = grammar.kept(Notes, lambda: Notes(model.outline(), model.findings))
    notes = checked.bearing(tokens, grammar.unknown(words), first.kind == CLASH, is_wanted(grammar))
    if notes or first == NO_PIECE:
        yield hint(f"`check` finds: {'; and '.join(notes)}") if notes else first
    yield from [GAVE_UP] * checked.has_given_up
    yield from found
    known = model.vocabulary.__contains__
    if not all(map(known, words)) and all(map(known, grammar.tokenizer(words))):
        yield hint("try --tokenize, which splits off punctuation and ignores case")
    elif not notes:
        yield from repairs(grammar, words)
