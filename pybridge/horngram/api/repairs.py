"""What would mend a rejected sentence: where it went wrong, and a sentence one edit away."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING
from weakref import WeakSet

from horngram.api import holes
from horngram.core.automaton import ANY_WORDS, Automaton, Transition
from horngram.core.bounds.budget import Budget
from horngram.core.errors import LimitError, UsageError
from horngram.core.text.wording import listed, quoted
from horngram.forest.open import OpenForest, words_of
from horngram.formalisms.shared.completions import Completions

if TYPE_CHECKING:
    from horngram.api.grammar import Grammar

_SECONDS, _LONGEST, _WORDS_SHOWN = 1, 40, 6
_too_slow: "WeakSet[Grammar]" = WeakSet()
"""A batch would lose that time again for each sentence that these grammars reject."""


def repairs(grammar: "Grammar", words: Sequence[str]) -> list[str]:
    found: list[str] = []
    if len(words) <= _LONGEST and grammar not in _too_slow and not grammar._model.lacks_sentences:
        try:
            Budget(_SECONDS).run(lambda: found.extend(_repairs(grammar, words)))
        except LimitError:
            _too_slow.add(grammar)
        except UsageError:  # The grammar takes no holes.
            pass
    return found


def _repairs(grammar: "Grammar", words: Sequence[str]) -> Iterator[str]:
    def is_hopeless(length: int) -> bool:
        return not _forest(grammar, holes.automaton_of(grammar, [*words[:length], ANY_WORDS]))

    sound = len(words)
    with suppress(UsageError):  # Without open ends, an edit can still be sought.
        sound = bisect_left(range(len(words) + 1), True, key=is_hopeless) - 1
        if sound < 0:
            return
        following = holes.next_words(grammar, words[:sound], with_probabilities=False)
        names = [quoted(word) if word else "the end" for word in following]
        expected = listed(names, _WORDS_SHOWN)
        if sound == len(words):
            yield f"it is only the start of a sentence, and next could come {expected}"
        else:
            stop = f"it stops being the start of a sentence at word {sound + 1}"
            yield f"{stop}, {quoted(words[sound])}, where there could come {expected}"
    if forest := _forest(grammar, _edits(grammar, words, sound)):
        yield f"one edit gives {quoted(' '.join(words_of(forest.path(next(forest.singles())))))}"


def _forest(grammar: "Grammar", automaton: Automaton) -> OpenForest | None:
    found = grammar._parser.completions(automaton)
    if not isinstance(found, Completions):
        raise UsageError("trying each sentence would be too slow")
    return None if found.forest.is_empty else found.forest


def _edits(grammar: "Grammar", words: Sequence[str], sound: int) -> Automaton:
    """One word is added, changed or dropped, after at most `sound` others.

    State N comes after N words, and `edited` + N does once the edit is made.
    """
    tokens, edited = grammar._tokens(words), len(words) + 1
    moves = [Transition(n, n + 1, *pair) for n, pair in enumerate(zip(tokens, words, strict=True))]
    transitions = moves[:sound] + [
        t._replace(source=edited + t.source, target=edited + t.target) for t in moves
    ]
    vocabulary = sorted(grammar._model.vocabulary)
    for n in range(sound + 1):
        targets = range(edited + n, edited + min(n + 1, len(words)) + 1)
        transitions += (Transition(n, target, w, w) for target in targets for w in vocabulary)
        transitions += (
            t._replace(source=n, target=edited + t.target) for t in moves[n + 1 : n + 2]
        )
    return Automaton(transitions, {edited + len(words), *([len(words) - 1] if words else [])})
