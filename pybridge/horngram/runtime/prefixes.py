"""Prefixes of sentences: which engine reads them, and the user's words as that engine's tokens."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, Literal, TypeAlias

from horngram.core.automaton import Automaton, Transition
from horngram.core.errors import UsageError
from horngram.deduction.prefixes.beginnings import Beginning, Bounded, Parsed, Weighed
from horngram.deduction.prefixes.rules import Rules
from horngram.forest.open import OpenForest
from horngram.parsing.base import Parser
from horngram.parsing.completions import Completions
from horngram.parsing.core_parser import CoreParser
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.seeking import Sought

Sums: TypeAlias = Literal["weights", "entropies"]
_Words: TypeAlias = "tuple[_Words, str] | None"


@dataclass(frozen=True, slots=True)
class Read:
    """Words that have been read."""

    grammar: LoadedGrammar
    max_length: int | None
    sums: Sums
    beginning: Beginning | None
    """None if no sentence begins so."""
    has_tags: bool = False
    linked: _Words = None

    def words(self) -> list[str]:
        words, linked = [], self.linked
        while linked:
            linked, word = linked
            words.append(word)
        return words[::-1]

    def after(self, word: str) -> "Read":
        grammar, read = self.grammar, self
        # A grammar may read the first word of a sentence in a way of its own.
        token = grammar.tokens([word, word] if self.linked else [word])[-1]
        if self.beginning and not self.has_tags and _is_tag(grammar, token):
            first = _empty(grammar.for_tokens([token]), grammar, self.max_length, self.sums, True)
            read = replace(self, beginning=first, has_tags=True, linked=None)
            for earlier in self.words():
                read = read.after(earlier)
        beginning = read.beginning and read.beginning.after(token)
        return Read(
            grammar, self.max_length, self.sums, beginning, read.has_tags, (self.linked, word)
        )

    def next_words(self) -> dict[str, float | None]:
        return self.beginning.next_words() if self.beginning else {}

    def logprob(self) -> float | None:
        if self.max_length is not None or not self.grammar.model.is_weighted:
            return None
        if isinstance(self.beginning, Weighed):
            return self.beginning.weight()[0]
        return (
            holes.beginning_with(self.grammar, self.words()).logprob()
            if self.beginning
            else -math.inf
        )


def empty(grammar: LoadedGrammar, max_length: int | None = None, sums: Sums = "weights") -> Read:
    holes.require_sentences(grammar)
    holes.require_closed_vocabulary(grammar.model)
    return Read(grammar, max_length, sums, _empty(grammar, grammar, max_length, sums, False))


def read(grammar: LoadedGrammar, words: Sequence[str], max_length: int | None = None) -> Read:
    """What the last call has read is not read again, as an editor or a decoder would want."""
    grammar.require_length(words)
    last: list[tuple[int | None, list[str], list[Read]]] = grammar.kept(read, list)
    most, known, reads = last[0] if last else (None, [], [])
    if not reads or most != max_length:
        known, reads = [], [empty(grammar, max_length)]
    # A tagged word equals its form, so only plain strings are compared.
    shared = len(known) if set(map(type, words)) <= {str} else 0
    if list(words[:shared]) != known[:shared]:
        shared = next((n for n, word in enumerate(words) if word != known[n]), len(words))
    reads = [*reads[:shared], *accumulate(words[shared:], Read.after, initial=reads[shared])]
    if set(map(type, words[shared:])) <= {str}:
        last[:] = [(max_length, list(words), reads)]
    return reads[-1]


def _is_tag(grammar: LoadedGrammar, token: str) -> bool:
    """A token that a sentence may have, but that is no word of the grammar's."""
    model = grammar.model
    return token not in model.vocabulary and not model.for_tokens([token]).unknown([token])


def _empty(
    tagged: LoadedGrammar, grammar: LoadedGrammar, most: int | None, sums: Sums, has_tags: bool
) -> Beginning | None:
    def rules() -> Rules | UsageError | None:
        try:
            return _rules(tagged, grammar, has_tags)
        except UsageError as refusal:
            return refusal.with_traceback(None)

    found = tagged.kept((Rules, has_tags), rules)
    if found is None:
        return None
    if isinstance(found, UsageError) and most is None:
        raise UsageError(f"{found}. Next words work with max_length (--max-length)")
    if isinstance(found, UsageError) or not found.needs_no_tags:
        return Sought.empty(grammar, most)
    if most is not None:
        return Bounded.within(
            found, tagged.kept((Bounded, found), lambda: Bounded.parser_of(found)), most
        )
    if grammar.model.is_weighted and found.has_each_parse_once:
        return tagged.kept((sums, found), lambda: Weighed.of(found, entropies=sums == "entropies"))
    return tagged.kept((Parsed, found), lambda: Parsed.empty(found))


def _rules(tagged: LoadedGrammar, grammar: LoadedGrammar, has_tags: bool) -> Rules | None:
    """None if there is no sentence."""
    parser: Parser[Any] = tagged.parser
    words = grammar.model.vocabulary
    transitions = [Transition(0, 0, word, word) for word in sorted(words)]
    if isinstance(parser, CoreParser):
        parser = parser.plain
        tags = sorted(parser.lowered.rcg.vocabulary.difference(words)) if has_tags else []
        transitions += (Transition(0, 0, tag, None, 0.0) for tag in tags)
    # Without a cycle, a grammar that has no words would be spared the refusal of an open end.
    forest = holes.open_forest(parser, Automaton(transitions or [Transition(0, 0, "", None)], {0}))
    assert isinstance(forest, OpenForest)
    if forest.is_empty:
        return None
    parses = parser.completions(forest) if grammar.model.is_weighted else None
    return Rules(parses.forest, True) if isinstance(parses, Completions) else Rules(forest, False)
