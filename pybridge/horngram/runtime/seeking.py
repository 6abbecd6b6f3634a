"""Next words where no grammar of all the sentences can be had: each prefix is completed anew."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from horngram.core.automaton import Automaton, Transition
from horngram.core.lazy import cached_property
from horngram.deduction.prefixes.beginnings import Beginning
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar


@dataclass(frozen=True)
class Sought(Beginning):
    grammar: LoadedGrammar
    words: Sequence[str]
    most: int | None
    tokens: tuple[str, ...] = ()

    @classmethod
    def empty(cls, grammar: LoadedGrammar, most: int | None) -> "Sought | None":
        empty = cls(grammar, sorted(grammar.model.vocabulary), most)
        return empty if empty._can_go_on(()) else None

    @property
    def vocabulary(self) -> Sequence[str]:
        return self.words

    def after(self, token: str) -> "Sought | None":
        longer = replace(self, tokens=(*self.tokens, token))
        return longer if self._can_go_on((token,)) else None

    def is_sentence(self) -> bool:
        return self.grammar.for_tokens(self.tokens).parser.recognize(self.tokens)

    def following(self) -> NDArray[np.bool_]:
        return self._following

    @cached_property
    def _following(self) -> NDArray[np.bool_]:
        automaton = self._automaton(self.tokens)
        if (forest := holes.parser_of(self.grammar, automaton).open_forest(automaton)) is None:
            return np.array([self._can_go_on((word,)) for word in self.vocabulary], np.bool_)
        used = filter(None, map(forest.transition, () if forest.is_empty else forest.labels()))
        words = {t.word for t in used if t.source == len(self.tokens)}
        return np.array([word in words for word in self.vocabulary], np.bool_)

    def _can_go_on(self, more: tuple[str, ...]) -> bool:
        tokens = (*self.tokens, *more)
        if self.most is not None and len(tokens) > self.most:
            return False
        automaton = self._automaton(tokens)
        parser = holes.parser_of(self.grammar, automaton)
        if (forest := parser.open_forest(automaton)) is not None:
            return not forest.is_empty
        return next(parser.fitting(automaton), None) is not None

    def _automaton(self, tokens: Sequence[str]) -> Automaton:
        here = len(tokens)
        last = here + 1 if self.most is None else self.most
        steps = [(n, n + 1) for n in range(here, last)] + [(last, last)] * (self.most is None)
        transitions = [Transition(n, n + 1, token, token) for n, token in enumerate(tokens)]
        transitions += (Transition(*step, word, word) for step in steps for word in self.vocabulary)
        return Automaton(transitions, range(here, last + 1))
