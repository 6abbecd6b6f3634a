"""Viterbi inside and outside costs of one sentence under the context-free approximation.

A chart is a table of least costs, with a row for each span and a column for each symbol. The short
spans come first, so all spans of one width are one *block* of rows, and are worked on at once. For
"a b c", rows 1 to 3 are a, b and c, rows 4 and 5 are "a b" and "b c", and row 6 is the sentence.
So `_rows` is [0, 1, 4, 6, 7], and a span's row is `_rows[width] + start`.

After the symbols, each pair of *wide* parts has a column with its cost at its best split.
Under `S -> NP VP` at cost 1, if that of (NP, VP) has 5 in some row, S has at most 6 there. A rule
with a *narrow* part, which only ever covers one word, has only one split and needs no column.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from horngram.deduction.best.arrays import (
    NARROW_LEFT,
    NARROW_RIGHT,
    Arrays,
    Costs,
    Indices,
    rules_of,
)


class Spans(NamedTuple):
    """Symbols over spans, each with the least cost below it and of a whole parse through it."""

    symbols: Indices
    starts: Indices
    ends: Indices
    inside: Costs
    whole: Costs
    scores: Costs
    """What the user's scores make the symbol itself cost there."""

    def where(self, kept: NDArray[np.bool_]) -> "Spans":
        symbols, starts, ends, *costs = self
        return Spans(symbols[kept], starts[kept], ends[kept], *(some[kept] for some in costs))


class _WordRules(NamedTuple):
    """The rules whose narrow part is some word of the sentence, in the order of those words."""

    firsts: list[int]
    """For each word, where its rules begin."""
    heads: Indices
    others: Indices
    """Like `heads`, the word's position times the columns, plus the symbol of the other part."""
    costs: Costs
    """Of the rule and the word together."""


class Chart:
    def __init__(
        self, grammar: Arrays, words: Sequence[Mapping[int, float]], scores: Costs | None = None
    ) -> None:
        """`words` has the symbols that each word is by itself, with their costs.

        `scores` has a further cost for each row and symbol.
        """
        self._grammar, self._length, self._scores = grammar, len(words), scores
        # The row of the span of each width that starts at 0. Row 0 is spare: see `_add_words`.
        self._rows = np.concatenate([[0, 1], 1 + np.cumsum(np.arange(len(words), 0, -1))])
        self._inside = np.full((self._rows[-1], grammar.columns), np.inf, grammar.kind)
        self._inside[:, -1] = 0
        for row, costs in enumerate(words, 1):
            self._inside[row, list(costs)] = list(costs.values())
        grammar.over_words.close(self._block(self._inside, 1), self._scores_at(1))
        self._fill()

    def cost(self, symbol: int) -> float:
        """Over the whole sentence."""
        return float(self._inside[-1, symbol])

    def _block(self, chart: Costs, width: int) -> Costs:
        return chart[self._rows[width] : self._rows[width + 1]]

    def _scores_at(self, width: int) -> Costs | None:
        return None if self._scores is None else self._block(self._scores, width)

    def _fill(self) -> None:
        grammar, length, pairs = self._grammar, self._length, len(self._grammar.pair_lefts)
        # By width, and by start or by end, so that all splits of all spans are two slices.
        lefts, rights = np.empty((2, length, length + 1, pairs), grammar.kind)
        opening = self._word_rules(NARROW_LEFT, grammar.lefts, grammar.rights)
        closing = self._word_rules(NARROW_RIGHT, grammar.rights, grammar.lefts)
        for width in range(2, length + 1):
            spans, block = length - width + 1, self._block(self._inside, width)
            if pairs:
                narrower = self._block(self._inside, width - 1)
                narrower.take(grammar.pair_lefts, 1, lefts[width - 1, : spans + 1], "clip")
                narrower.take(grammar.pair_rights, 1, rights[width - 1, width - 1 :], "clip")
                splits = lefts[1:width, :spans] + rights[width - 1 : 0 : -1, width:]
                splits.min(axis=0, out=block[:, grammar.symbols : -1])
                block[:, grammar.over_pairs.targets] = grammar.over_pairs.least(block)
            here, below = self._rows[width], self._rows[width - 1]
            self._add_words(opening, range(spans), here, below + 1)
            self._add_words(closing, range(width - 1, length), here - width + 1, below - width + 1)
            grammar.over_spans.close(block, self._scores_at(width))

    def _add_words(self, rules: _WordRules, words: range, head_row: int, other_row: int) -> None:
        """Joins word n and the span in `other_row + n`, into the span in `head_row + n`.

        A span's last word is never word 0, so `other_row` may lie one before the first real row.
        """
        flat, columns = self._inside.ravel(), self._grammar.columns
        fitting = slice(rules.firsts[words.start], rules.firsts[words.stop])
        sums = flat[other_row * columns :].take(rules.others[fitting]) + rules.costs[fitting]
        np.minimum.at(flat[head_row * columns :], rules.heads[fitting], sums)

    def _word_rules(self, kind: int, narrow: Indices, other: Indices) -> _WordRules:
        grammar, rules = self._grammar, np.flatnonzero(self._grammar.kinds == kind)
        costs = self._block(self._inside, 1).take(narrow[rules], axis=1)
        positions, fitting = np.nonzero(costs < np.inf)
        rules, places = rules[fitting], positions * grammar.columns
        return _WordRules(
            np.searchsorted(positions, np.arange(self._length + 1)).tolist(),
            places + grammar.heads[rules],
            places + other[rules],
            costs[positions, fitting] + grammar.costs[rules],
        )

    def within(self, start: int, most: float) -> Spans:
        """All that is in some parse from `start` that costs at most `most`.

        Outside costs go down from these spans alone, which is quick as they are few.
        """
        grammar, found = self._grammar, []
        outside = np.full((len(self._inside), grammar.symbols), np.inf, grammar.kind)
        outside[-1, start] = 0
        is_reached = np.zeros(len(outside), bool)
        is_reached[-1] = True
        for width in range(self._length, 0, -1):
            starts = self._block(is_reached, width).nonzero()[0]
            if not len(starts):
                continue
            rows = starts + self._rows[width]
            above, inside = outside[rows], self._inside[rows, : grammar.symbols]
            # From here on a symbol's score counts as above it.
            scores = None if self._scores is None else self._scores[rows]
            if scores is not None:
                above += scores
            reached_rows, reached = (above < np.inf).nonzero()
            grammar.downward.spread(above, reached_rows, reached, scores)
            whole = above + inside
            if scores is not None:
                np.subtract(whole, scores, out=whole, where=scores < np.inf)
            places, symbols = kept = (whole <= most).nonzero()
            paid = np.zeros(len(places), grammar.kind) if scores is None else scores[kept]
            starts = starts[places]
            found.append((symbols, starts, starts + width, inside[kept], whole[kept], paid))
            if width > 1:
                rules, starts, costs = self._rules_within(width, starts, symbols, above[kept], most)
                for rows, parts, handed in self._parts_within(width, rules, starts, costs, most):
                    np.minimum.at(outside.ravel(), rows * grammar.symbols + parts, handed)
                    is_reached[rows] = True
        return Spans(*map(np.concatenate, zip(*found, strict=True)))

    def _rules_within(
        self, width: int, starts: Indices, heads: Indices, above: Costs, most: float
    ) -> tuple[Indices, Indices, Costs]:
        """The rules that fit at their best split, with their starts and the costs down to them."""
        grammar, flat, row = self._grammar, self._inside.ravel(), self._rows
        rules, counts = rules_of(heads, grammar.first_rule)
        starts, costs = starts.repeat(counts), above.repeat(counts) + grammar.costs[rules]
        # By kind of rule, the rows that hold its parts' costs.
        first_rows = np.array([row[width], row[1], row[width - 1]])
        second_rows = np.array([row[width], row[width - 1] + 1, row[1] + width - 1])
        kinds, columns = grammar.kinds[rules], grammar.columns
        first = flat[(starts + first_rows[kinds]) * columns + grammar.first_column[rules]]
        second = flat[(starts + second_rows[kinds]) * columns + grammar.second_column[rules]]
        kept = (costs + first + second <= most).nonzero()[0]
        return rules[kept], starts[kept], costs[kept]

    def _parts_within(
        self, width: int, rules: Indices, starts: Indices, costs: Costs, most: float
    ) -> list[tuple[Indices, Indices, Costs]]:
        """At each split that fits, the row, symbol and outside cost of the left and right part."""
        grammar, splits = self._grammar, np.arange(1, width)
        lefts, rights = grammar.lefts[rules], grammar.rights[rules]
        left_rows = starts[:, None] + self._rows[splits]
        right_rows = starts[:, None] + (self._rows[width - splits] + splits)
        left = self._inside[left_rows, lefts[:, None]]
        right = self._inside[right_rows, rights[:, None]]
        kept = (costs[:, None] + left + right <= most).nonzero()
        costs = costs[kept[0]]
        return [
            (left_rows[kept], lefts[kept[0]], costs + right[kept]),
            (right_rows[kept], rights[kept[0]], costs + left[kept]),
        ]
