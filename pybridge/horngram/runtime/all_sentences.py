"""A grammar of all the sentences to predict over, or of more than those where it cannot be had."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import Any

from horngram.compile.complexity import without_features
from horngram.core.automaton import Automaton, Transition
from horngram.core.bounds import effort
from horngram.core.errors import LimitError, UsageError
from horngram.core.grammar.rcg import Call, Clause, Rcg, Symbol
from horngram.deduction.prefixes.rules import Rules
from horngram.forest.open import OpenForest
from horngram.parsing.base import Parser
from horngram.parsing.completions import Completions
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.lowered import Lowered
from horngram.runtime import holes

_STEPS, _STEPS_OF_A_CLAUSE = 3_000_000, 200
_ANY, _ANY_WORD = "\tany", "\tword"


def patience(rcg: Rcg) -> int:
    """The steps after which another way is sought. Features make a forest large, or endless."""
    return _STEPS + _STEPS_OF_A_CLAUSE * len(rcg.clauses)


def rules_of(parser: Parser[Any], words: Collection[str], has_tags: bool = False) -> Rules | None:
    """None if there is no sentence."""
    forest = holes.open_forest(parser, _any_words(parser, words, has_tags))
    assert isinstance(forest, OpenForest)
    if forest.is_empty:
        return None
    parses = parser.completions(forest) if forest.steps.rcg.weighted else None
    return Rules(parses.forest, True) if isinstance(parses, Completions) else Rules(forest, False)


def rules_within(parser: CoreParser, words: Collection[str], most: int) -> Rules | None:
    """For goals that count words. It has all sentences of `most` words, and some longer ones."""
    forest = parser.deduction.open_forest(_any_words(parser, words, False), most)
    if forest is None:
        raise UsageError("the chart does not parse this grammar")
    return None if forest.is_empty else Rules(forest, False)


def _any_words(parser: Parser[Any], words: Collection[str], has_tags: bool) -> Automaton:
    transitions = [Transition(0, 0, word, word) for word in sorted(words)]
    if has_tags and isinstance(parser, CoreParser):
        tags = sorted(parser.lowered.rcg.vocabulary.difference(words))
        transitions += (Transition(0, 0, tag, None, 0.0) for tag in tags)
    # Without a cycle, a grammar that has no words would be spared the refusal of an open end.
    return Automaton(transitions or [Transition(0, 0, "", None)], {0})


def superset_rules(lowered: Lowered, words: Collection[str]) -> Rules | None:
    """Those of a simple RCG with at least the same sentences, and with features if it can be."""
    words = lowered.rcg.vocabulary.union(words)
    anything = [
        Clause(Call(_ANY, ((),))),
        Clause(Call(_ANY, ((0, 1),)), (Call(_ANY, ((0,),)), Call(_ANY_WORD, ((1,),)))),
        *(Clause(Call(_ANY_WORD, ((word,),))) for word in sorted(words)),
    ]
    simple = Rcg((*map(_simple, lowered.rcg.clauses), *anything), (lowered.start,))

    def rules(rcg: Rcg) -> Rules | None:
        return rules_of(CoreParser(Lowered.of(rcg)), words)

    if simple.has_features:
        with suppress(LimitError, UsageError):
            return effort.within(patience(simple), partial(rules, simple))
    with suppress(UsageError):  # The chart declines a grammar with too many forms.
        return rules(replace(simple, clauses=tuple(map(without_features, simple.clauses))))
    return rules(Rcg(anything, (_ANY,)))


def _simple(clause: Clause) -> Clause:
    """It keeps the calls that have pieces of the head to themselves. The rest may be any words."""
    pieces = [symbol for argument in clause.head.arguments for symbol in argument]
    variables = {symbol for symbol in pieces if isinstance(symbol, int)}
    free, body = set(variables), []
    for call in clause.body:
        taken = Counter(chain.from_iterable(call.arguments))
        if all(len(a) == 1 and a[0] in free and taken[a[0]] == 1 for a in call.arguments):
            free.difference_update(taken)
            body.append(call)
    fresh, seen = count(max(variables, default=0) + 1), set[int]()

    def once(symbol: Symbol) -> Symbol:
        if symbol in seen:
            free.add(symbol := next(fresh))
        if isinstance(symbol, int):
            seen.add(symbol)
        return symbol

    arguments = tuple(tuple(map(once, argument)) for argument in clause.head.arguments)
    body += (Call(_ANY, ((variable,),)) for variable in sorted(free))
    return Clause(clause.head._replace(arguments=arguments), tuple(body))
