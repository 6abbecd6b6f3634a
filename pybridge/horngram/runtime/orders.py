"""The sentences that a bag of words can make."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from horngram.core.automaton import Automaton, Lattice
from horngram.runtime import holes
from horngram.runtime.loaded import LoadedGrammar

_MOST_SUBSETS = 64
_Arc = tuple[int, int, str]


def orders(grammar: LoadedGrammar, words: Sequence[str]) -> Iterator[Sequence[str]]:
    """Each once."""
    holes.require_sentences(grammar)
    tokens, forms = grammar.tokens(words), grammar.model.forms(words)
    found = grammar.for_tokens(tokens).parser.orders(tokens)
    if found is None:
        return _by_lattices(grammar, words)
    spelled = dict(zip(tokens, forms, strict=True))
    return ([spelled[token] for token in order] for order in found)


def _by_lattices(grammar: LoadedGrammar, words: Sequence[str]) -> Iterator[Sequence[str]]:
    """A lattice with a state for each subset has just the orders of its words.

    While that is too large, one more word is put first, if the others could follow it in some way.
    """
    if not words:
        yield from [()] * grammar.recognize(())
        return
    stack: list[tuple[tuple[str, ...], Counter[str]]] = [((), Counter(words))]
    while stack:
        begun, rest = stack.pop()
        fixed = [(n, n + 1, word) for n, word in enumerate(begun)]
        if len(rest) == 1 or math.prod(n + 1 for n in rest.values()) <= _MOST_SUBSETS:
            automaton = _automaton(grammar, [*fixed, *_subsets(rest, len(begun))])
            yield from holes.fillings(holes.parser_of(grammar, automaton), automaton)
            continue
        repeating = [(n, n + 1, word) for n in range(len(begun), len(words)) for word in rest]
        automaton = _automaton(grammar, fixed + repeating)
        forest = holes.parser_of(grammar, automaton).open_forest(automaton)
        following = set(rest)
        if forest is not None:
            labels = () if forest.is_empty else forest.labels()
            used = {label - forest.first - len(fixed) for label in labels}
            following = {word for n, word in enumerate(rest) if n in used}
        stack += [((*begun, w), rest - Counter([w])) for w in reversed(rest) if w in following]


def _automaton(grammar: LoadedGrammar, arcs: Sequence[_Arc]) -> Automaton:
    return holes.automaton_of(grammar, Lattice(arcs))


def _subsets(words: Counter[str], first: int) -> Iterator[_Arc]:
    subsets = product(*(range(n + 1) for n in words.values()))
    states = {taken: number for number, taken in enumerate(subsets, first)}
    for taken, state in states.items():
        for place, word in enumerate(words):
            if (more := (*taken[:place], taken[place] + 1, *taken[place + 1 :])) in states:
                yield state, states[more], word
