"""Inside weights for each number of words, and derivations drawn by them.

A length needs only shorter ones, but for the edges whose other child has no words. Those make one
linear system, which is the same for every length. So the sum over all lengths may diverge.
"""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import chain
from random import Random

import numpy as np

from horngram.deduction.prefixes.closure import Closure, Vector
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.open import OpenForest
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.sums import Sums
from horngram.forest.unfolding import productive

_BAND = 100.0
"""Logarithms that are this close can be added as plain numbers."""
_MOST_TERMS_AT_ONCE = 1_000_000


class ByLength:
    """All weights are logarithms. Without `is_weighted` each derivation has the weight 1."""

    def __init__(self, forest: OpenForest, longest: int, is_weighted: bool) -> None:
        rows = self._rows = forest.graph.edges
        self._root, self._word = forest.graph.root, len(rows)
        flat = np.fromiter(chain.from_iterable(rows), np.intp).reshape(-1, 3)
        labels, self._lefts, self._rights = flat.T.copy()
        sizes = [len(row) // 3 for row in rows]
        self._heads, self._firsts = np.arange(len(rows)).repeat(sizes), np.cumsum([0, *sizes])
        costs = np.array(forest.steps.costs)[labels] if is_weighted else np.zeros(len(labels))
        self._weights = np.where(costs < IMPOSSIBLE, -costs, -math.inf)
        self.has_zeros = bool((costs >= IMPOSSIBLE).any())
        # The edge of a word gets a child of length 1, and is then like any other.
        transitions = enumerate(forest.automaton.transitions, forest.first)
        of_words = [label for label, transition in transitions if transition.word is not None]
        self._rights[np.isin(labels, of_words)] = self._word
        with np.errstate(all="ignore"):
            self._inside = self._filled(longest)
        self.totals: list[float] = self._inside[:, self._root].tolist()
        """For each length up to `longest`, or to where no sentence is longer."""
        self._choices: dict[tuple[int, int], tuple[list[int], list[float]]] = {}

    def _filled(self, longest: int) -> Vector:
        size, lefts, rights = self._word + 1, self._lefts, self._rights
        empty = self._without_words()
        beside = _zeroed(np.tile(self._weights, 2) + empty[np.concatenate([rights, lefts])])
        children = np.concatenate([lefts, rights])
        closure = Closure(size, children, np.tile(self._heads, 2), np.exp(beside))
        inside, last = empty[None, :], 0
        for length in range(1, longest + 1):
            if length > 2 * last + 1:
                break
            if length == len(inside):
                inside = np.concatenate([inside, np.full_like(inside, -math.inf)])
            given = self._joined(inside, length)
            given[self._word] = 0 if length == 1 else -math.inf
            inside[length] = _solved(closure, given)
            last = length if inside[length].max() > -math.inf else last
        return inside[: last + 1]

    def _without_words(self) -> Vector:
        rows: dict[int, list[int]] = {}
        for edge in ((self._weights > -math.inf) & (self._rights != self._word)).nonzero()[0]:
            row = rows.setdefault(int(self._heads[edge]), [])
            row += (int(edge), int(self._lefts[edge]), int(self._rights[edge]))
        empty, rows = np.full(self._word + 1, -math.inf), productive(rows)
        if rows:
            top = [n for node in rows for n in (len(self._heads), node, NOTHING)]
            graph, nodes = Hypergraph.with_origins(self._word, rows | {self._word: top})
            empty[nodes[:-1]] = Sums(graph, [*(-self._weights).tolist(), 0.0]).inside[1:-1]
        empty[NOTHING] = 0
        return empty

    def _joined(self, inside: Vector, length: int) -> Vector:
        """Over the edges in which both children have words."""
        edges = ((self._lefts != NOTHING) & (self._rights != NOTHING)).nonzero()[0]
        lefts, rights = self._lefts[edges], self._rights[edges]
        sums, step = np.full(len(edges), -math.inf), _MOST_TERMS_AT_ONCE // (len(edges) + 1) + 1
        for first in range(1, length, step):
            splits = np.arange(first, min(first + step, length))[:, None]
            terms = _zeroed(inside[splits, lefts] + inside[length - splits, rights])
            sums = np.logaddexp(sums, np.logaddexp.reduce(terms))
        given = np.full(self._word + 1, -math.inf)
        np.logaddexp.at(given, self._heads[edges], _zeroed(sums + self._weights[edges]))
        return given

    def sample(self, length: int, dice: Random) -> Hypergraph:
        """A forest of one derivation. The total of this length must be finite, and not of 0."""
        tasks, rows = [(self._root, length)], []
        for node, words in tasks:  # grows as it goes
            options, limits = self._choices.get((node, words)) or self._choice(node, words)
            option = options[bisect(limits, dice.random() * limits[-1], hi=len(limits) - 1)]
            edge, split = divmod(option, words + 1)
            row = list(self._rows[node][3 * edge : 3 * edge + 3])
            for side, share in ((1, split), (2, words - split)):
                if row[side] != NOTHING:
                    tasks.append((row[side], share))
                    row[side] = -len(tasks)
            rows.append(row)
        # Children come before their parents.
        end = len(rows) + 1
        return Hypergraph([(x, a and end + a, b and end + b) for x, a, b in reversed(rows)])

    def _choice(self, node: int, words: int) -> tuple[list[int], list[float]]:
        """Each edge with each share of its left child, and their weights added up."""
        edges, inside = slice(*self._firsts[node : node + 2]), self._inside[: words + 1]
        with np.errstate(all="ignore"):
            terms = inside[:, self._lefts[edges]] + inside[::-1, self._rights[edges]]
            terms = _zeroed(terms + self._weights[edges]).T.ravel()
        options = (terms > -math.inf).nonzero()[0]
        limits = np.exp(terms[options] - terms.max()).cumsum()
        return self._choices.setdefault((node, words), (options.tolist(), limits.tolist()))


def _zeroed(logs: Vector) -> Vector:
    """Nothing times infinity is nothing."""
    logs[np.isnan(logs)] = -math.inf
    return logs


def _solved(closure: Closure, given: Vector) -> Vector:
    """The system is linear, so values of very different sizes can go through it apart."""
    found, rest = np.full_like(given, -math.inf), given.copy()
    while (most := rest.max()) > -math.inf:
        band, scale = rest >= most - _BAND, most if most < math.inf else 0
        solved = closure.solved(np.where(band, np.exp(rest - scale), 0))
        found, rest[band] = np.logaddexp(found, _zeroed(np.log(solved)) + scale), -math.inf
    return found


def shares(logs: Sequence[float]) -> list[float]:
    """In proportion to the weights whose logarithms these are."""
    most = max(logs)
    return [math.exp(log - most) for log in logs]
