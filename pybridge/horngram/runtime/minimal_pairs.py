"""Sentences with a twin that differs in one word, and that only one feature rules out.

That is: the grammar rejects the twin, and would accept it if no rule had the feature.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import cache
from itertools import chain
from random import Random
from typing import Any, TypeAlias

from horngram.core.automaton import ONE_WORD, Automaton
from horngram.core.errors import LimitError, UsageError
from horngram.core.grammar.features import (
    Struct,
    Tagged,
    Value,
    are_unifiable,
    frozen,
)
from horngram.core.grammar.rcg import Call, Clause
from horngram.core.lazy import cached_property
from horngram.core.text.wording import quoted, suggestion
from horngram.forest.derivation import Derivation
from horngram.parsing.base import Parser
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.lowered import Lowered
from horngram.parsing.read_back import resolved_features
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar
from horngram.runtime.sampling import Drawn, Length, Words, dice_of, urn_of

_Slot: TypeAlias = tuple[int, int]
"""An argument of a head, and a place in it."""
_Swap: TypeAlias = tuple[Derivation, _Slot, int]
"""A leaf, one of its words, and the clause that has another word there."""
_QUICK_TRIES = 100
"""So many cost about as much as one complete search."""
_MOST_MISSES_IN_A_ROW, _MOST_FORMS = 100, 200


def minimal_pairs(
    grammar: LoadedGrammar, n: int, feature: str, length: Length, seed: int | None, distinct: bool
) -> list[tuple[Drawn, Words]]:
    """A sentence for which no twin is found is passed over."""
    if not isinstance(feature, str):
        raise UsageError(f"give the name of a feature as a string, not as {feature!r}")
    twins = grammar.kept((_Twins, feature), lambda: _Twins(grammar, feature))
    dice, urn = dice_of(seed), urn_of(grammar, length)
    pairs: list[tuple[Drawn, Words]] = []
    passed_over: list[Drawn] = []
    lacking: set[Words] = set()

    def add(drawn: Drawn, twin: Words | None) -> bool:
        pairs.extend([(drawn, twin)] if twin else [])
        return bool(twin)

    def search(drawn: Drawn) -> bool:
        if drawn.words not in lacking and not add(drawn, twins.any_word(drawn.words, dice)):
            lacking.add(drawn.words)
        return drawn.words not in lacking

    misses = quick = 0
    draws = urn.distinct(n, dice) if distinct else urn.draws(dice)
    while len(pairs) < n and (drawn := next(draws, None)):
        if add(drawn, twins.other_form(drawn, dice)):
            misses, quick = 0, quick + 1
        elif drawn.single and len(passed_over) < _QUICK_TRIES * (quick + 2):
            passed_over.append(drawn)
        elif (misses := 0 if search(drawn) else misses + 1) > _MOST_MISSES_IN_A_ROW + len(pairs):
            raise LimitError(
                f"gave up: of {misses} sentences in a row, none has a twin that only {feature}"
                " rules out"
            )
    while len(pairs) < n and passed_over:
        search(passed_over.pop())
    if len(pairs) < n:
        raise urn.too_few(len(pairs), n, f" with a twin that only {feature} rules out")
    return pairs


class _Twins:
    def __init__(self, grammar: LoadedGrammar, feature: str) -> None:
        self._grammar, self._feature = grammar, feature
        parser = grammar.parser
        if not isinstance(parser, CoreParser) or parser.lowered.spelled_out:
            raise UsageError("minimal pairs need an RCG, a TAG or a DCG with features")
        self._strict = strict = parser.lowered.rcg
        if feature not in strict.feature_names or feature.startswith("*"):
            near = suggestion(feature, strict.feature_names)
            raise UsageError(f"no rule depends on a feature {quoted(feature)}{near}")
        relaxed = replace(strict, clauses=tuple(map(self._without, strict.clauses)))
        self._relaxed: Lowered = replace(parser.lowered, rcg=relaxed)
        self._has_goals = any(clause.goals for clause in strict.clauses)
        self._known_forms: dict[int, list[tuple[_Slot, int]]] = {}

    def other_form(self, drawn: Drawn, dice: Random) -> Words | None:
        """The quick way: an entry of the lexicon that fits the very same derivation."""
        if drawn.single is None or self._has_goals:
            return None
        tried = {drawn.words}
        nodes, clauses = list(next(iter(drawn.single)).nodes()), self._strict.clauses
        for node, (argument, offset), other in chain(
            self._of_the_lemma(nodes, dice), self._of_any_lemma(nodes, dice)
        ):
            place = node.ranges[argument][0] + offset
            word = str(clauses[other].head.arguments[argument][offset])
            twin = (*drawn.words[:place], word, *drawn.words[place + 1 :])
            if twin not in tried and not self._grammar.recognize(twin):
                return twin
            tried.add(twin)
        return None

    def any_word(self, words: Words, dice: Random) -> Words | None:
        """The complete way. Of the words that will do in a place, the most alike is taken."""
        for place in dice.sample(range(len(words)), len(words)):
            before, after = words[:place], words[place + 1 :]
            automaton = holes.automaton_of(self._grammar, [*before, ONE_WORD, *after])
            found = _fillers(self._relaxed_parser, automaton, place) - {words[place]}
            if found and (found := found - _fillers(self._grammar.parser, automaton, place)):
                shuffled = dice.sample(sorted(found), len(found))
                word = max(shuffled, key=lambda other: _likeness(other, words[place]))
                return (*before, word, *after)
        return None

    def _of_the_lemma(self, nodes: list[Derivation], dice: Random) -> Iterator[_Swap]:
        """These leave all else as it was, and so also the meaning."""
        relaxed = self._relaxed.rcg
        options = [(node, *form) for node in nodes for form in self._forms(node.clause)]
        cells = cache(lambda: resolved_features(relaxed, nodes))
        for node, slot, other in dice.sample(options, len(options)):
            had, has = (relaxed.clauses[n].head.features for n in (node.clause, other))
            if had == has or are_unifiable(frozen([cells()[node]])[0], has):
                yield node, slot, other

    def _of_any_lemma(self, nodes: list[Derivation], dice: Random) -> Iterator[_Swap]:
        strict, relaxed = self._strict, self._relaxed.rcg
        leaves = [node for node in nodes[1:] if not node.children]
        for leaf in dice.sample(leaves, len(leaves)):
            around = [node for node in nodes if node is not leaf]
            asked, loosely = (
                frozen([resolved_features(rcg, around)[leaf]])[0] for rcg in (strict, relaxed)
            )
            for slot, keys in _keys(relaxed.clauses[leaf.clause]) if asked != loosely else ():
                entries = self._entries[keys[0]]
                for other in dice.sample(entries, min(len(entries), _MOST_FORMS)):
                    fits = are_unifiable(loosely, relaxed.clauses[other].head.features)
                    if fits and not are_unifiable(asked, strict.clauses[other].head.features):
                        yield leaf, slot, other

    def _forms(self, number: int) -> list[tuple[_Slot, int]]:
        """The entries that have another word, and clash with this one in the feature alone."""
        if number not in self._known_forms:
            strict, relaxed = self._strict.clauses, self._relaxed.rcg.clauses
            self._known_forms[number] = [
                (slot, other)
                for slot, keys in _keys(relaxed[number])
                for other in min(map(self._entries.__getitem__, keys), key=len)[:_MOST_FORMS]
                if strict[other].head.arguments != strict[number].head.arguments
                and are_unifiable(relaxed[other].head.features, relaxed[number].head.features)
                and not are_unifiable(strict[other].head.features, strict[number].head.features)
            ]
        return self._known_forms[number]

    @cached_property
    def _entries(self) -> dict[Hashable, list[int]]:
        entries = defaultdict(list)
        for number, clause in enumerate(self._relaxed.rcg.clauses):
            for key in (key for _, keys in _keys(clause) for key in keys):
                entries[key].append(number)
        return entries

    @cached_property
    def _relaxed_parser(self) -> CoreParser:
        return CoreParser(self._relaxed)

    def _without(self, clause: Clause) -> Clause:
        def bare(call: Call) -> Call:
            return call._replace(features=_without(call.features, self._feature))

        body, negative = tuple(map(bare, clause.body)), tuple(map(bare, clause.negative))
        return clause._replace(head=bare(clause.head), body=body, negative=negative)


def _without(struct: Struct, feature: str) -> Struct:
    def inside(value: Value) -> Value:
        if isinstance(value, Tagged):
            return Tagged(inside(value.var), inside(value.value))
        return _without(value, feature) if isinstance(value, Struct) else value

    # Further down, a number names the argument of a term and not that of a nonterminal.
    kept = (pair for pair in struct.features if pair[0] != feature)
    return Struct(tuple(kept if feature.isdecimal() else ((n, inside(v)) for n, v in kept)))


def _keys(clause: Clause) -> Iterator[tuple[_Slot, Sequence[Hashable]]]:
    """For each word of an entry: the rest of the entry, by itself and with each atom that it has.

    The rarest of these is usually the lemma.
    """
    head = clause.head
    atoms = [pair for pair in head.features.features if isinstance(pair[1], str)]
    for n, argument in enumerate(() if clause.body else head.arguments):
        for offset in range(len(argument)):
            others = head.arguments[:n], head.arguments[n + 1 :]
            rest = head.predicate, others, argument[:offset], argument[offset + 1 :]
            yield (n, offset), [(rest, atom) for atom in (None, *atoms)]


def _likeness(word: str, other: str) -> float:
    return SequenceMatcher(None, word, other).ratio()


def _fillers(parser: Parser[Any], automaton: Automaton, place: int) -> set[str]:
    if (forest := parser.open_forest(automaton)) is None:
        return {path[place].token for path in parser.fitting(automaton)}
    used = filter(None, map(forest.transition, () if forest.is_empty else forest.labels()))
    return {transition.token for transition in used if transition.source == place}
