"""Counts derivations without telling apart the words that can trade places.

A forest has a node for each subset of the words of a bag. If k of them have the same rules, and
are members of one bag in every derivation, then one word can stand in for all. Each derivation with
that word is one for each way to deal out the k, and k + 1 nodes do the work of 2^k.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence

from horngram.core.tables import grouped
from horngram.core.walk import fold, preorder
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.grammar import word_counts
from horngram.formalisms.commutative.lowering.specialization import Refined
from horngram.formalisms.commutative.whole.chart import Packed, packed
from horngram.formalisms.commutative.whole.placement import settled_blocks

_FEWEST_ALIKE = 3


def count_by_symmetry(refined: Refined, tokens: Sequence[str], term: Term) -> int | float | None:
    """`term` is a witness's, which suggests the words. None if too few can trade places."""
    stock, groups = Counter(tokens), _alike(refined, tokens, term)
    while any(len(group) >= _FEWEST_ALIKE for group in groups):
        stand_ins = {word: group[0] for group in groups for word in group[1:]}
        rules = [rule for rule in refined.rules if stand_ins.keys().isdisjoint(word_counts(rule))]
        forest = packed(refined._replace(rules=rules), [stand_ins.get(t, t) for t in tokens])
        sizes = {group[0]: sum(stock[word] for word in group) for group in groups}
        if apart := set(_apart(forest, sizes)):
            groups = [group for group in groups if group[0] not in apart]
            continue
        ways = math.prod(map(math.factorial, sizes.values()))
        ways //= math.prod(math.factorial(stock[word]) for group in groups for word in group)
        return math.inf if forest.graph.count == math.inf else forest.graph.count * ways
    return None


def _alike(refined: Refined, tokens: Sequence[str], term: Term) -> list[list[str]]:
    """The sets of words that have the same rules, and stand only in one bag of the term."""
    stock, rules_of = Counter(tokens), defaultdict[str, Counter[Hashable]](Counter)
    for rule in refined.rules:
        for word, times in word_counts(rule).items():
            wires = tuple((port, _without(rule.wires[port], word)) for port in sorted(rule.wires))
            rules_of[word][(rule.head, rule.children, wires) if times == 1 else word] += 1
    bags = (part.parts for part in preorder(term, Term.operands) if part.kind is Kind.BAG)
    groups = grouped(
        ((number, frozenset(rules_of[word].items())), word)
        for number, bag in enumerate(bags)
        for word, times in Counter(m.word for m in bag if m.kind is Kind.WORD).items()
        if times == stock[word]
    )
    return [group for group in groups.values() if group[1:]]


def _without(term: Term, word: str) -> Hashable:
    def combine(part: Term, below: list[Hashable]) -> Hashable:
        if not below:
            return None if part.kind is Kind.WORD and part.word == word else str(part)
        return frozenset(Counter(below).items()) if part.kind is Kind.BAG else tuple(below)

    return fold(term, lambda part: part.parts, combine)


def _apart(forest: Packed, sizes: dict[str, int]) -> Iterator[str]:
    """The words of which some derivation does not put all into one bag."""
    words = {forest.blocks.words[word]: word for word in sizes}
    for block in settled_blocks(forest):
        for key, times in Counter(part.key for part in block.parts if part.key in words).items():
            if block.made is not Kind.BAG or times != sizes[words[key]]:
                yield words[key]
