"""The part of a grammar that can matter to some words, so that the lexicon's size costs nothing."""

from collections import Counter, defaultdict
from collections.abc import Set

from horngram.core.grammar.analysis import derivable
from horngram.core.lazy import cached_property
from horngram.formalisms.commutative.grammar import CommutativeGrammar, word_counts, words_in
from horngram.formalisms.commutative.lowering.specialization import Refined, refine
from horngram.formalisms.commutative.meanings import has_meanings, without_meanings


class Restriction:
    def __init__(self, grammar: CommutativeGrammar) -> None:
        self.grammar, self.has_meanings = grammar, has_meanings(grammar)
        self.rules = without_meanings(grammar) if self.has_meanings else grammar.rules
        self._words = [
            frozenset(words_in(written.rule.wires.values())) for written in grammar.rules
        ]
        self.frequencies = Counter(word for own in self._words for word in own)
        self._by_rarest_word: dict[str | None, list[int]] = defaultdict(list)
        for number, own in enumerate(self._words):
            rarest = min(own, key=self.frequencies.__getitem__, default=None)
            self._by_rarest_word[rarest].append(number)

    @cached_property
    def whole(self) -> Refined:
        return refine(self.rules, self.grammar.start, self.grammar.root, self.grammar.erasing)

    @cached_property
    def examples(self) -> set[str]:
        """The words of one rule of each kind, as far as heads and calls tell."""
        kinds: dict[object, frozenset[str]] = {}
        for (rule, features, *_), words in zip(self.rules, self._words, strict=True):
            kinds.setdefault((rule.head, rule.children, features, len(words)), words)
        return set().union(*kinds.values())

    def to(self, words: Set[str]) -> Refined:
        """The rules that show no other words. Those that are erased may have any."""
        if self.grammar.erasing:
            rules = [rule for rule in self.whole.rules if word_counts(rule).keys() <= words]
            productive = derivable((rule.head, rule.children) for rule in rules)
            return self.whole._replace(
                rules=[rule for rule in rules if productive.issuperset(rule.children)]
            )
        near = (number for word in (None, *words) for number in self._by_rarest_word.get(word, ()))
        written = [self.rules[n] for n in sorted(near) if self._words[n] <= words]
        return refine(written, self.grammar.start, self.grammar.root, erasing=False)
