"""The sentences of a commutative grammar: its compressed terms by size, and their languages."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from horngram.formalisms.commutative.grammar import Rule, Value, rule_value
from horngram.formalisms.commutative.lowering.semantic_types import TOP


def sentences(rules: Sequence[Rule], longest: int) -> Iterator[list[str]]:
    """The rules erase nothing, so the values with a given number of words are finitely many."""
    values: dict[tuple[Hashable, int], dict[Value, None]] = defaultdict(dict)

    def choices(children: Sequence[Hashable], size: int) -> Iterator[tuple[Value, ...]]:
        if not children:
            yield from [()] if size == 0 else ()
            return
        for own in range(size + 1) if children[1:] else [size]:
            if firsts := list(values[children[0], own]):
                for rest in choices(children[1:], size - own):
                    yield from ((first, *rest) for first in firsts)

    for size in range(longest + 1):
        tried: set[tuple[int, tuple[Value, ...]]] = set()
        before = None
        while before != len(tried):
            before = len(tried)
            for number, rule in reversed(list(enumerate(rules))):
                room = size - sum(term.size for term in rule.wires.values())
                for choice in choices(rule.children, room) if room >= 0 else ():
                    if (number, choice) not in tried:
                        tried.add((number, choice))
                        values[rule.head, size][rule_value(rule, choice)] = None
        found: set[tuple[str, ...]] = set()
        for ((_, term),) in values[TOP, size]:
            found |= term.language()
        yield from map(list, sorted(found))
