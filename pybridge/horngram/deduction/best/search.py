"""Finds the best derivations exactly, by deducing only what can cost less than a threshold.

The context-free approximation gives each component over each span a lower bound on any parse that
holds it. Prolog (bounded.pl) builds the items whose bounds are within the threshold, and so every
derivation that is. If the k-th best of these is within it too, nothing that was left out could have
been better. If not, the threshold is raised.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Self

import numpy as np

from horngram.compile.program import Program
from horngram.core.bounds import memory
from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.deduction.base import Rescoring
from horngram.deduction.best.approximation import (
    UNITS_PER_NAT,
    Approximation,
    NoBoundError,
    in_units,
)
from horngram.deduction.best.arrays import Arrays, Costs
from horngram.deduction.best.bounds_text import BoundsWriter
from horngram.deduction.best.cky import Chart
from horngram.forest.derivation import PackedForest, Steps, clause_cost
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.span_scores import SpanScores

_WIDEST_NATS = 200
"""So far above the best bound, little is left out, and the whole forest is the quicker way."""
_EXACT_IN_FLOAT32 = 2**24 - (_WIDEST_NATS + 1) * UNITS_PER_NAT
_MOST_NATS_OF_A_SCORE = 1e6
"""Beyond this, sums of units might not be exact."""
_WORDS_REMEMBERED = 4096
_FIRST_GAP = 0.7
"""On treebanks, the k-th parse is mostly within this many times ln k of the first."""
_GROWTH, _FEW_SPANS, _STEP_NATS = 2, 1000, 3

Deduce = Callable[[str], PackedForest]
"""From the bounds as Prolog text to the forest within them."""


class BestSearch:
    def __init__(self, rcg: Rcg, program: Program, start: str) -> None:
        assert program.skeleton is not None
        self._rcg, self._program, self._skeleton = rcg, program, program.skeleton
        self._grammar = grammar = Approximation(self._skeleton, program.costs)
        self._start = grammar.symbols.get((self._skeleton.entries.get(start, -1), 0))
        # In float32, a sum that is too large to be exact must stay too large to matter.
        shares = (*grammar.unary.values(), *grammar.binary.values(), 0)
        has_gains = min(shares) < 0 or rcg.weight_range[1] > 1
        self._arrays = Arrays(grammar, np.float64 if has_gains else np.float32)
        self._writer = BoundsWriter(self._skeleton, grammar)
        self._symbols_of = lru_cache(_WORDS_REMEMBERED)(self._word_symbols)

    @classmethod
    def of(cls, rcg: Rcg, program: Program, start: str) -> Self | None:
        try:
            return cls(rcg, program, start)
        except NoBoundError:
            return None

    def facts(self) -> str:
        return self._writer.costs()

    def best(
        self, words: Sequence[str], k: int, deduce: Deduce, rescoring: Rescoring | None
    ) -> PackedForest | None:
        """None where the bounds do not help."""
        try:
            return self._best(words, k, deduce, rescoring)
        except NoBoundError:
            return None

    def _best(
        self, words: Sequence[str], k: int, deduce: Deduce, rescoring: Rescoring | None
    ) -> PackedForest | None:
        chart = self._chart(words, rescoring.scores if rescoring else None)
        kth_cost = rescoring.kth_cost if rescoring else PackedForest.kth_cost
        if chart is None or self._start is None:
            return None
        least = chart.cost(self._start)
        if least == math.inf:
            # Derivations of weight 0 are left out of the approximation, but are parses.
            return (
                None
                if self._rcg.weight_range[0] == 0
                else PackedForest(Hypergraph([]), Steps(self._rcg, []))
            )
        # Rounding down loses up to a unit for each rule, and for each score.
        rounding = (12 if rescoring else 6) * len(words)
        most = reach = least + rounding + round(_FIRST_GAP * math.log(k) * UNITS_PER_NAT)
        spans = known = chart.within(self._start, reach)
        widest = least + _WIDEST_NATS * UNITS_PER_NAT
        while True:
            forest = deduce(self._writer.bounds(spans, most, len(words)))
            enough = kth_cost(forest, k) * UNITS_PER_NAT
            if enough < most + 0.5:
                return forest
            if most >= widest:
                return None
            # The work follows the number of spans, which therefore grows by a fixed factor.
            wanted, step = (
                int(_GROWTH * len(spans.symbols)) + _FEW_SPANS,
                _STEP_NATS * UNITS_PER_NAT,
            )
            ceiling = math.ceil(min(enough, widest))
            while (len(known.symbols) <= wanted or reach <= most) and reach < ceiling:
                reach, step = min(reach + step, ceiling), 2 * step
                known = chart.within(self._start, reach)
            next_most = (
                np.partition(known.whole, wanted)[wanted] if wanted < len(known.whole) else reach
            )
            most = min(max(float(next_most), most + UNITS_PER_NAT // 4), ceiling, reach)
            spans = known.where(known.whole <= most)

    def _chart(self, words: Sequence[str], scores: SpanScores | None) -> Chart | None:
        arrays, costs = self._arrays, [self._symbols_of(word) for word in words]
        if (6 if scores else 2) * arrays.bytes_for(len(words)) > memory.prolog_bytes():
            return None
        if scores:
            return Chart(self._wide_arrays, costs, self._score_costs(scores))
        chart = Chart(arrays, costs)
        if self._start is not None and _EXACT_IN_FLOAT32 < chart.cost(self._start) < math.inf:
            chart = Chart(self._wide_arrays, costs)
        return chart

    @cached_property
    def _wide_arrays(self) -> Arrays:
        return Arrays(self._grammar, np.float64)

    @cached_property
    def _labels(self) -> tuple[list[str | None], dict[int, str]]:
        """Each symbol's label, if it is a whole constituent; and those of the symbols that begin
        one whose components may touch, so that it is unbroken after all.
        """
        labels, symbols = self._program.labels(self._rcg), self._grammar.symbols
        whole: list[str | None] = [None] * len(symbols)
        touching = {}
        for form, fan_out in {rule.head: len(rule.shape) for rule in self._skeleton.rules}.items():
            if form in labels and (form, 0) in symbols:
                if fan_out == 1:
                    whole[symbols[form, 0]] = labels[form]
                elif not self._rcg.gaps:
                    touching[symbols[form, 0]] = labels[form]
        return whole, touching

    def _score_costs(self, scores: SpanScores) -> Costs:
        """For each row of a chart and each symbol, and never too high."""
        table, (whole, touching) = scores.table, self._labels
        if table.max() > _MOST_NATS_OF_A_SCORE:
            raise NoBoundError
        units = np.zeros((len(table) + 1, table.shape[1]))
        units[1:] = np.floor(np.minimum(-table, _MOST_NATS_OF_A_SCORE) * UNITS_PER_NAT)
        units[1:][table == -np.inf] = np.inf
        costs: Costs = units.take(scores.columns(whole), axis=1)
        costs[:, list(touching)] = units.min(axis=0)[scores.columns(touching.values())]
        return costs

    def _word_symbols(self, word: str) -> dict[int, float]:
        grammar, program = self._grammar, self._program
        form = self._skeleton.words.get(program.lexicon.stand_in(word), -1)
        costs = {grammar.symbols[form, 0]: 0.0} if (form, 0) in grammar.symbols else {}
        own_clauses = program.lexicon.own_clauses(word)
        for symbol, step in grammar.lexical.get(form, ()):
            clause = program.steps[step].clause
            assert clause is not None
            cost = in_units(clause_cost(self._rcg, own_clauses.get(clause, clause)))
            costs[symbol] = min(cost, costs.get(symbol, math.inf))
        return costs
