"""Prefix probabilities over arrays, for a context-free grammar that allows nearly anything.

This is the algorithm of Jelinek and Lafferty. Rules that have the same two children share a *pair*.
A child is *wide* if it can cover several words. Only a pair of two such has more than one split.
"""

import numpy as np

from horngram.deduction.prefixes.closure import Closure, Vector
from horngram.deduction.prefixes.columns import Column
from horngram.deduction.prefixes.rules import Rules
from horngram.deduction.prefixes.weights import Probabilities, Weight


class DenseColumn(Column):
    __slots__ = ("earlier", "expected", "lefts")
    earlier: tuple["DenseColumn", ...]
    lefts: Vector
    """For each start and each pair, the weight of its left child from there to here."""
    expected: Vector
    """For each pair, its forward weight here."""


class DenseParser:
    """Every rule has some weight, and every mass is 1, except that of a tag."""

    def __init__(self, rules: Rules, weights: Probabilities) -> None:
        self._rules, self._weights = rules, weights
        heads, firsts, others, _ = rules.columns
        self._kind, is_pair = weights.rule_array.dtype, others > 0
        upward = rules.size, firsts[~is_pair], heads[~is_pair]
        self._over_words = Closure(*upward, weights.rule_array[~is_pair])
        is_wide = Closure(*upward).reached(heads[is_pair].tolist())
        self._below = np.unique(upward[1][is_wide[upward[1]]])
        self._above = np.unique(upward[2][is_wide[upward[1]]])
        chains = [self._unary(node, 1)[self._above] - (self._above == node) for node in self._below]
        self._chains = np.array(chains, self._kind).reshape(len(chains), len(self._above))

        heads, firsts, others = heads[is_pair], firsts[is_pair], others[is_pair]
        kinds = np.where(is_wide[others], ~is_wide[firsts], 2)
        pairs, pair_of = np.unique(np.stack([kinds, firsts, others]), axis=1, return_inverse=True)
        self._both_wide, self._right_wide = pairs[0].searchsorted([1, 2]).tolist()
        self._lefts, self._rights = pairs[1:]
        self._head_of, self._pair_of = heads, pair_of.ravel()
        self._weight_of = weights.rule_array[is_pair]
        self._heads, self._firsts_of_heads = np.unique(heads, return_index=True)
        self._starts = np.zeros(rules.size, self._kind)
        self._starts[rules.starts] = [weights.of_starts[node] for node in rules.starts]
        self.first = self._predicted(DenseColumn(0), self._starts.copy())
        self.first.earlier = ()
        if rules.empty_starts:
            self.first.ending = sum(weights.of_starts[node] for node in rules.empty_starts)

    def _unary(self, node: int, weight: Weight) -> Vector:
        cell = np.zeros(self._rules.size, self._kind)
        cell[node] = weight
        return self._over_words.solved(cell)

    def after(self, last: Column, word: int, weight: Weight) -> Column:
        assert isinstance(last, DenseColumn)
        column, both, wide = DenseColumn(last.position + 1), self._both_wide, self._right_wide
        column.earlier, cell = (*last.earlier, last), self._unary(word, weight)
        column.lefts = np.empty((column.position, len(self._lefts)), self._kind)
        joined, waiting = np.empty(0), np.zeros(len(self._lefts), self._kind)
        for origin in reversed(column.earlier):
            start = origin.position
            if origin is not last:
                cell = np.zeros(self._rules.size, self._kind)
                uses = joined[start].take(self._pair_of) * self._weight_of
                cell[self._heads] = np.add.reduceat(uses, self._firsts_of_heads)
                cell[self._above] += cell[self._below] @ self._chains
            cell.take(self._lefts, out=column.lefts[start], mode="clip")
            waiting += origin.expected * column.lefts[start]
            if origin is last and start:
                joined = origin.lefts * cell.take(self._rights)
            elif start:
                rights = cell.take(self._rights[:wide])
                joined[:start, :both] += origin.lefts[:, :both] * rights[:both]
                joined[start - 1, both:wide] += origin.lefts[-1, both:wide] * rights[both:]
        if ending := (cell @ self._starts).item():
            column.ending = ending
        awaited = np.zeros(self._rules.size, self._kind)
        np.add.at(awaited, self._rights, waiting)
        return self._predicted(column, awaited)

    def _predicted(self, column: DenseColumn, awaited: Vector) -> DenseColumn:
        column.forward = self._weights.corners.solved(awaited)
        column.predicted = (column.forward.real > 0).tobytes()
        column.expected = np.zeros(len(self._lefts), self._kind)
        np.add.at(column.expected, self._pair_of, column.forward[self._head_of] * self._weight_of)
        return column
