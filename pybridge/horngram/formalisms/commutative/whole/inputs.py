"""What a chart is built for: a sentence, an automaton without cycles, or words in any order."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from horngram.core.automaton import Automaton
from horngram.core.tables import grouped
from horngram.formalisms.commutative.whole.shapes import Spans, merged

_LONGEST_WITH_STRETCHES = 300


class Stock:
    """How many words there are, in all and of each kind.

    A tally of words is one number with a field for each limit, so that it is quick to add and test.
    """

    def __init__(self, total: int, kinds: Mapping[str, int]) -> None:
        self._total, self._kinds = total, kinds
        width = total.bit_length() + 1
        self.units = {word: 1 + (1 << width * n) for n, word in enumerate(kinds, 1)}
        limits = list(enumerate([total, *kinds.values()]))
        self.full = sum(limit << width * n for n, limit in limits)
        self.guards = sum(1 << width * n + width - 1 for n, _ in limits)
        self.slack = self.guards - sum(1 << width * n for n, _ in limits) - self.full
        """A tally is too large if adding this sets one of the `guards`."""
        self.length_mask = (1 << width) - 1

    def tally(self, words: Counter[str]) -> int | None:
        """None if there are too many."""
        total = self._total
        if words.total() > total or any(n > self._kinds.get(w, total) for w, n in words.items()):
            return None
        return sum(n * self.units.get(word, 1) for word, n in words.items())


class Input(NamedTuple):
    stock: Stock
    words: Mapping[str, Spans] | None
    """None where the order does not matter."""
    ends: Collection[int] = ()
    """The distances from the first state to the final ones."""
    stretches: Collection[int] | None = None
    """The tallies that words in a row can have, if those are known."""


def of_sentence(tokens: Sequence[str]) -> Input:
    stock = Stock(len(tokens), Counter(tokens))
    places = grouped((token, (1, 1 << n)) for n, token in enumerate(tokens))
    stretches = None
    if len(tokens) <= _LONGEST_WITH_STRETCHES:
        sums = [0, *accumulate(stock.units[token] for token in tokens)]
        stretches = {end - start for n, start in enumerate(sums) for end in sums[n:]}
    return Input(stock, {t: merged(spans) for t, spans in places.items()}, [len(tokens)], stretches)


def of_bag(tokens: Sequence[str]) -> Input:
    return Input(Stock(len(tokens), Counter(tokens)), None)


def of_automaton(automaton: Automaton) -> Input:
    """Words that fit the same holes get the same spans, so the chart does not tell them apart."""
    ranks, depths, moves = automaton.ranks, {0: 0}, []
    for source, target, token, *_ in sorted(automaton.transitions, key=lambda t: ranks[t.source]):
        if source in depths:
            depths[target] = max(depths.get(target, 0), depths[source] + 1)
            moves.append((token, (ranks[target] - ranks[source], 1 << ranks[source] - ranks[0])))
    finals = [state for state in automaton.finals if state in depths]
    return Input(
        Stock(max([depths[state] for state in finals], default=0), {}),
        {token: merged(spans) for token, spans in grouped(moves).items()},
        {ranks[state] - ranks[0] for state in finals},
    )
