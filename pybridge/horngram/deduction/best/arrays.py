"""The context-free approximation as arrays, laid out for cky.py.

A symbol is *wide* if it can cover several words. Most rules of a treebank have a part that cannot,
such as a tag. They fit a span in one way only, and only where the word has that tag.
"""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from horngram.core.grammar.analysis import closure
from horngram.core.tables import Numbering, grouped
from horngram.deduction.best.approximation import Approximation, NoBoundError

Costs: TypeAlias = NDArray[np.floating]
Indices: TypeAlias = NDArray[np.intp]
BOTH_WIDE, NARROW_LEFT, NARROW_RIGHT = range(3)


class Reduction:
    """Rules from one column of a table to another, sorted so that each target's lie together."""

    def __init__(self, costs: Mapping[tuple[int, int], float], kind: type[np.floating]) -> None:
        pairs = sorted(costs)
        targets, self._sources = np.array(pairs, np.intp).reshape(-1, 2).T
        self._costs = np.array([costs[pair] for pair in pairs], kind)
        self.targets, self._starts = np.unique(targets, return_index=True)

    def least(self, table: Costs) -> Costs:
        """For each row and target."""
        sums = table.take(self._sources, axis=1)
        sums += self._costs
        return np.minimum.reduceat(sums, self._starts, axis=1)


class Closure(Reduction):
    """Unary rules, which apply to each other's results."""

    def __init__(
        self, costs: Mapping[tuple[int, int], float], kind: type[np.floating], symbols: int
    ) -> None:
        super().__init__(costs, kind)
        pairs = sorted(costs, key=lambda pair: pair[1])
        self._results, sources = np.array(pairs, np.intp).reshape(-1, 2).T.copy()
        self._costs_by_source = np.array([costs[pair] for pair in pairs], kind)
        self._first = np.searchsorted(sources, np.arange(symbols + 1))

    def close(self, table: Costs, scores: Costs | None = None) -> None:
        """For a table in which most costs are finite. `scores` are paid once at each place."""
        if scores is not None:
            table[:, : scores.shape[1]] += scores
        if len(self.targets):
            known, found = table.take(self.targets, axis=1), self.least(table)
            if scores is not None:
                found += scores.take(self.targets, axis=1)
            rows, places = (found < known).nonzero()
            table[rows, self.targets[places]] = found[rows, places]
            self.spread(table, rows, self.targets[places], scores)

    def spread(
        self, table: Costs, rows: Indices, symbols: Indices, scores: Costs | None = None
    ) -> None:
        """From these places, until nothing improves, as it would for ever round a gainful cycle."""
        flat, columns = table.ravel(), table.shape[1]
        for _ in range(len(self.targets) + 2):
            rules, counts = rules_of(symbols, self._first)
            if not len(rules):
                return
            costs = table[rows, symbols].repeat(counts) + self._costs_by_source[rules]
            rows, results = rows.repeat(counts), self._results[rules]
            if scores is not None:
                costs += scores[rows, results]
            places = rows * columns + results
            better = (costs < flat[places]).nonzero()[0]
            places, costs = places[better], costs[better]
            np.minimum.at(flat, places, costs)
            rows, symbols = np.divmod(_distinct(places), columns)
        raise NoBoundError


def _distinct(numbers: Indices) -> Indices:
    """np.unique takes several times as long on so few."""
    numbers = np.sort(numbers)
    return np.concatenate([numbers[:1], numbers[1:][numbers[1:] != numbers[:-1]]])


def rules_of(symbols: Indices, first: Indices) -> tuple[Indices, Indices]:
    """The rules of each symbol in turn, and how many each has. They begin at `first`."""
    starts = first[symbols]
    counts = first[symbols + 1] - starts
    rules = (starts + counts - counts.cumsum()).repeat(counts)
    rules += np.arange(len(rules))
    return rules, counts


class Arrays:
    def __init__(self, grammar: Approximation, kind: type[np.floating]) -> None:
        self.kind, self.symbols = kind, len(grammar.symbols)
        parents = grouped((child, head) for head, child in grammar.unary)
        wide = closure((head for head, _, _ in grammar.binary), parents)
        upward = {pair: cost for pair, cost in grammar.unary.items() if pair[1] in wide}
        self.over_words, self.over_spans = (
            Closure(costs, kind, self.symbols) for costs in (grammar.unary, upward)
        )
        downward = {pair[::-1]: cost for pair, cost in grammar.unary.items()}
        self.downward = Closure(downward, kind, self.symbols)
        if min(grammar.unary.values(), default=0) < 0:
            self.over_words.close(np.zeros((1, self.symbols), kind))

        rules = sorted(grammar.binary)
        self.heads, self.lefts, self.rights = np.array(rules, np.intp).reshape(-1, 3).T.copy()
        self.costs = np.array([grammar.binary[rule] for rule in rules], kind)
        self.first_rule = np.searchsorted(self.heads, np.arange(self.symbols + 1))
        kinds = [
            NARROW_LEFT if left not in wide else BOTH_WIDE if right in wide else NARROW_RIGHT
            for _, left, right in rules
        ]
        self.kinds = np.array(kinds, np.intp)

        # After the symbols, the chart has a column for each pair of wide parts, and one of zeros.
        pairs = Numbering[tuple[int, int]]()
        over_pairs, self.first_column = {}, self.lefts.copy()
        for number in np.flatnonzero(self.kinds == BOTH_WIDE).tolist():
            head, left, right = rules[number]
            self.first_column[number] = column = self.symbols + pairs[left, right]
            over_pairs[head, column] = grammar.binary[rules[number]]
        self.over_pairs = Reduction(over_pairs, kind)
        self.pair_lefts, self.pair_rights = np.array(list(pairs), np.intp).reshape(-1, 2).T.copy()
        self.columns = self.symbols + len(pairs) + 1
        self.second_column = np.where(self.kinds == BOTH_WIDE, self.columns - 1, self.rights)

    def bytes_for(self, words: int) -> float:
        cells = words * (words + 1) / 2
        return cells * (self.columns + self.symbols + 3 * len(self.pair_lefts)) * self.kind().nbytes
