"""Which words can begin, precede and follow each component of each form.

These are necessary conditions, so a parser that checks them loses no parse. Words that can only
stand in the same places share a class, and a set of classes is an integer with a bit for each.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from horngram.compile.normal_form.ordering import OrderedGrammar
from horngram.core.grammar.analysis import strong_components
from horngram.core.tables import Numbering, grouped
from horngram.forest.derivation import Shape

Component: TypeAlias = tuple[int, int]
"""A form and the number of one of its components."""
EDGE_OF_SENTENCE = 0
_MOST_CLASSES = 1024


class Neighbours(NamedTuple):
    classes: dict[int, int]
    """The class of each word's form."""
    first: dict[Component, int]
    before: dict[Component, int]
    after: dict[Component, int]


def neighbours(grammar: OrderedGrammar, words: list[int], entries: Iterable[int]) -> Neighbours:
    classes = _word_classes(grammar, words)
    begins: list[tuple[Component, Component]] = []
    ends: list[tuple[Component, Component]] = []
    adjacent: set[tuple[Component, Component]] = set()
    for rule in grammar.rules:
        for number, row in enumerate(head_components(rule.shape, rule.parts)):
            begins.append((row[0], (rule.head, number)))
            ends.append((row[-1], (rule.head, number)))
            adjacent.update(pairwise(row))
    seeds = [((word, 0), 1 << word_class) for word, word_class in classes.items()]
    first, last = _spread(seeds, begins), _spread(seeds, ends)
    edges = [((entry, 0), 1 << EDGE_OF_SENTENCE) for entry in entries]
    before = _spread([*edges, *((b, last[a]) for a, b in adjacent)], [(b, a) for a, b in begins])
    after = _spread([*edges, *((a, first[b]) for a, b in adjacent)], [(b, a) for a, b in ends])
    return Neighbours(classes, first, before, after)


def _word_classes(grammar: OrderedGrammar, words: list[int]) -> dict[int, int]:
    """Sharing a class is always safe, and loses nothing for words with the same lexical rules."""
    uses: dict[int, set[int]] = {word: set() for word in words}
    for rule in grammar.rules:
        for part in rule.parts:
            if part in uses:
                uses[part].add(rule.head if len(rule.parts) == 1 else ~part)
    kinds = Numbering[frozenset[int]]()
    return {word: 1 + kinds[frozenset(heads)] % _MOST_CLASSES for word, heads in uses.items()}


def head_components(shape: Shape, parts: tuple[int, ...]) -> list[list[Component]]:
    taken = [0, 0]
    rows: list[list[Component]] = []
    for sides in shape:
        rows.append([])
        for side in sides:
            rows[-1].append((parts[side], taken[side]))
            taken[side] += 1
    return rows


def _spread(
    seeds: Iterable[tuple[Component, int]], flows: Iterable[tuple[Component, Component]]
) -> dict[Component, int]:
    sets: dict[Component, int] = defaultdict(int)
    for component, classes in seeds:
        sets[component] |= classes
    sources = grouped((target, source) for source, target in set(flows))
    for cycle in strong_components(sources, sources):
        merged = 0
        for component in cycle:
            merged |= sets[component]
            for source in sources.get(component, ()):
                merged |= sets[source]
        for component in cycle:
            sets[component] = merged
    return sets
