"""What one sentence expects of a grammar's parameters, from its forest or over arrays."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from horngram.core.grammar.rcg import Rcg
from horngram.core.lazy import cached_property
from horngram.deduction.sums import InexactError
from horngram.forest.derivation import PackedForest
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.sums import Sums
from horngram.formalisms.capabilities import Learns
from horngram.parsing.derivations import Derivations
from horngram.runtime.loaded import LoadedGrammar

if TYPE_CHECKING:
    from horngram.deduction.sums.sentence import DenseGrammar, DenseSentence
    from horngram.deduction.sums.weights import Weights

Uses: TypeAlias = list[tuple[int, float]]
"""Parameters, each with how often it is expected in a parse. One may come several times."""


@dataclass
class Weighting:
    """The parameters' weights in one round."""

    model: Learns
    weights: Sequence[float]
    _arrays: "dict[DenseGrammar, Weights]" = field(default_factory=dict)

    def of(self, rcg: Rcg, clause: int) -> float:
        return math.prod([self.weights[n] for n in self.model.parameters_of(rcg, clause)])

    def arrays(self, grammar: "DenseGrammar") -> "Weights":
        if grammar not in self._arrays:
            self._arrays[grammar] = grammar.weighted(lambda n: self.of(grammar.tables.rcg, n))
        return self._arrays[grammar]


class InForest:
    def __init__(self, model: Learns, forest: PackedForest) -> None:
        self._graph, steps = forest.graph, forest.steps
        labels = {label for row in self._graph.edges for label in row[::3]}
        used = ((label, steps.steps[label].clause) for label in labels)
        self._parameters = {n: model.parameters_of(steps.rcg, c) for n, c in used if c is not None}

    def total(self, weighting: Weighting) -> float:
        """The logarithm of the sentence's weight."""
        return self._sums(weighting.weights).total

    def expected(self, weighting: Weighting) -> tuple[float, Uses]:
        """With the total. If that is not finite, there are no uses."""
        sums = self._sums(weighting.weights)
        uses = sums.label_uses().items() if math.isfinite(sums.total) else ()
        return sums.total, [(n, often) for at, often in uses for n in self._parameters.get(at, ())]

    def _sums(self, weights: Sequence[float]) -> Sums:
        costs: dict[int, float] = defaultdict(float)
        for label, numbers in self._parameters.items():
            weight = math.prod([weights[number] for number in numbers])
            costs[label] = -math.log(weight) if weight else IMPOSSIBLE
        return Sums(self._graph, costs)


class InArrays:
    """As `InForest`, which it turns to where floats cannot hold an answer."""

    def __init__(
        self, model: Learns, grammar: LoadedGrammar, words: Sequence[str], dense: "DenseSentence"
    ) -> None:
        self._model, self._grammar, self._words, self._dense = model, grammar, words, dense

    @cached_property
    def _forest(self) -> InForest | None:
        found, _ = self._grammar.search(self._words, None)
        analysis = self._grammar.analysis(self._words, found)
        return InForest(self._model, analysis.forest) if isinstance(analysis, Derivations) else None

    def total(self, weighting: Weighting) -> float:
        with suppress(InexactError):
            return self._dense.total(weighting.arrays(self._dense.grammar))
        return self._forest.total(weighting) if self._forest else -math.inf

    def expected(self, weighting: Weighting) -> tuple[float, Uses]:
        with suppress(InexactError):
            rcg, numbers = self._dense.grammar.tables.rcg, self._model.parameters_of
            total, uses = self._dense.expected(int, weighting.arrays(self._dense.grammar))
            return total, [(n, often) for at, often in uses.items() for n in numbers(rcg, at)]
        return self._forest.expected(weighting) if self._forest else (-math.inf, [])
