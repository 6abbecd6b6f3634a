"""What nonterminals derive: their compressed terms by size, and so a grammar's sentences."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import count, islice

from horngram.core.grammar.analysis import strong_components
from horngram.core.tables import grouped
from horngram.formalisms.commutative.grammar import (
    CommutativeGrammar,
    Rule,
    Value,
    WrittenRule,
    counted_words,
    rule_value,
)
from horngram.formalisms.commutative.lowering.specialization import Refined, refine


def sentences(refined: Refined, longest: int) -> Iterator[list[str]]:
    for values in islice(_values(refined, lambda _: True), longest + 1):
        yield from map(list, sorted({s for ((_, term),) in values for s in term.language()}))


def longest(refined: Refined) -> float:
    """The most words that a sentence has; infinite if a cycle adds any."""
    rules = grouped((rule.head, rule) for rule in refined.rules)
    calls = grouped((rule.head, child) for rule in refined.rules for child in rule.children)
    most: dict[Hashable, float] = {}

    def size(rule: Rule) -> float:
        return sum(t.size for t in rule.wires.values()) + sum(most[c] for c in rule.children)

    for cycle in strong_components(refined.starts, calls):
        inside = [rule for head in cycle for rule in rules[head]]
        exits = (rule for rule in inside if all(child in most for child in rule.children))
        most |= dict.fromkeys(cycle, bound := max(map(size, exits), default=0))
        if any(size(rule) > bound for rule in inside):
            return math.inf
    return max((most[start] for start in refined.starts), default=0)


def derives(grammar: CommutativeGrammar, fact: WrittenRule) -> bool:
    """Whether a nonterminal has this tuple of terms, up to ε-compression (section 5.6.4)."""
    wanted = rule_value(fact.rule, [])
    stock = _words(wanted)
    refined = refine(grammar.rules, str(fact.rule.head), fact.features[0], grammar.erasing)
    by_size = _values(refined, lambda value: _words(value) <= stock)
    return wanted in next(islice(by_size, stock.total(), None))


def _words(value: Value) -> Counter[str]:
    return counted_words(term for _, term in value)


def _values(refined: Refined, is_wanted: Callable[[Value], bool]) -> Iterator[list[Value]]:
    """The start symbol's with 0 words, 1 word and so on. No rule erases, so each list ends."""
    values: dict[tuple[Hashable, int], dict[Value, None]] = defaultdict(dict)

    def choices(children: Sequence[Hashable], size: int) -> Iterator[tuple[Value, ...]]:
        if not children:
            yield from [()] if size == 0 else ()
            return
        for share in range(size + 1) if children[1:] else [size]:
            if firsts := list(values[children[0], share]):
                for rest in choices(children[1:], size - share):
                    yield from ((first, *rest) for first in firsts)

    for size in count():
        tried: set[tuple[int, tuple[Value, ...]]] = set()
        before = None
        while before != len(tried):
            before = len(tried)
            for number, rule in reversed(list(enumerate(refined.rules))):
                room = size - sum(term.size for term in rule.wires.values())
                for choice in choices(rule.children, room) if room >= 0 else ():
                    if (number, choice) not in tried:
                        tried.add((number, choice))
                        if is_wanted(value := rule_value(rule, choice)):
                            values[rule.head, size][value] = None
        yield [value for start in refined.starts for value in values[start, size]]
