"""What a prefix parser adds up: probabilities, perhaps with entropies, or lengths.

A category's *mass* is the sum over all that it may still derive. Its *forward* weight at a position
is the sum over all that may surround it there (Stolcke, "An efficient probabilistic context-free
parsing algorithm that computes prefix probabilities").
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from horngram.deduction.prefixes.closure import Closure, Node, Vector, solved_once
from horngram.deduction.prefixes.rules import Rules
from horngram.forest.hypergraph import NOTHING
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.sums import Sums

Weight: TypeAlias = Any
"""A float, a complex number or a `Length`. NaN stands for nothing times infinity, which is 0."""
_TINY = 1e-30


class Semiring(ABC):
    zero: Weight
    one: Weight
    of_rules: list[Weight]
    masses: list[Weight]
    of_starts: dict[int, Weight]

    @abstractmethod
    def solved(
        self, given: Mapping[Node, Weight], links: Iterable[tuple[Node, Node, Weight]]
    ) -> Mapping[Node, Weight]:
        """Each node gets what it is given, and what its links bring."""

    @abstractmethod
    def predicted(self, awaited: Mapping[int, Weight]) -> Vector:
        """The forward weights of all the grammar's categories, from those that items wait for."""


class Probabilities(Semiring):
    """The rules are rescaled so that each mass is 1, unless it is 0 or infinite.

    With `entropies`, each weight w becomes w to the power 1 + εi. To first order in ε, the
    imaginary part of any sum is then ε times the sum of w ln w.
    """

    zero, one = 0.0, 1.0

    def __init__(self, rules: Rules, entropies: bool = False) -> None:
        self._rules, graph = rules, rules.forest.graph
        inside = np.array(Sums(graph, rules.forest.steps.costs).inside)
        masses = np.where(inside == math.inf, math.inf, inside > -IMPOSSIBLE / 2)
        scales = np.where(masses == 1, inside, 0)
        costs = np.array(rules.forest.steps.costs)[rules.labels]
        logs = scales[rules.lefts] + scales[rules.rights] - scales[rules.heads] - costs
        self.log_scale = float(scales[graph.root])
        """What the weight of every sentence has been divided by."""
        self.is_finite = bool(masses.max() < math.inf)
        self.entropy = math.inf
        """Of all the parses, in nats, if it was asked for."""
        tops = [*rules.starts, *rules.empty_starts]
        edges, starts = np.exp(logs), np.exp(scales[tops] - self.log_scale)
        if entropies and self.is_finite:
            below = self._entropies(edges * masses[rules.lefts] * masses[rules.rights], logs)
            if np.isfinite(below).all():
                self.entropy = float(below[graph.root])
                rest = below[rules.heads] - below[rules.lefts] - below[rules.rights]
                edges = edges * (1 + 1j * _TINY * (logs + rest))
                rest = self.entropy - below[tops]
                starts = starts * (1 + 1j * _TINY * (scales[tops] - self.log_scale + rest))
        self.masses, self.of_starts = masses.tolist(), dict(zip(tops, starts.tolist(), strict=True))
        heads, firsts, others, numbers = rules.columns
        wordless = rules.lefts[numbers] + rules.rights[numbers] - firsts - others
        with np.errstate(invalid="ignore"):
            self.rule_array = edges[numbers] * masses[wordless]
            self.corners = Closure(rules.size, heads, firsts, self.rule_array * masses[others])
        self.of_rules = self.rule_array.tolist()

    def _entropies(self, shares: Vector, logs: Vector) -> Vector:
        rules = self._rules
        choices = np.bincount(rules.heads, np.maximum(-shares * logs, 0), rules.size)
        children = np.concatenate([rules.lefts, rules.rights])
        closure = Closure(rules.size, children, np.tile(rules.heads, 2), np.tile(shares, 2))
        entropies = closure.solved(choices)
        # At the edge of divergence the shares have only half their digits.
        return np.where(entropies < 1e5, entropies, math.inf)

    def entropy_of(self, weight: complex) -> float:
        """In bits, of the parses that have this weight together; less what their scale adds."""
        return (
            math.log(weight.real) - weight.imag / weight.real / _TINY + self.entropy
        ) / math.log(2)

    def solved(
        self, given: Mapping[Node, Weight], links: Iterable[tuple[Node, Node, Weight]]
    ) -> Mapping[Node, Weight]:
        return solved_once(given, links)

    def predicted(self, awaited: Mapping[int, Weight]) -> Vector:
        values = np.zeros(self._rules.size, self.rule_array.dtype)
        values[list(awaited)] = list(awaited.values())
        return self.corners.solved(values)


class Length(float):
    """The fewest words that something needs."""

    def __add__(self, other: float) -> "Length":
        return Length(min(self, other))

    def __mul__(self, other: float) -> "Length":
        return Length(float.__add__(self, other))

    __radd__, __rmul__ = __add__, __mul__


class Lengths(Semiring):
    """A word that has been read counts for nothing."""

    zero, one = Length(math.inf), Length(0)

    def __init__(self, rules: Rules) -> None:
        costs = np.zeros(len(rules.heads))
        costs[np.isin(rules.heads, rules.word_nodes)] = 1
        costs[np.isin(rules.heads, rules.tag_nodes)] = math.inf
        least = np.full(rules.size, math.inf)
        least[NOTHING], before = 0, None
        while before is None or (least < before).any():
            before = least.copy()
            np.minimum.at(least, rules.heads, costs + least[rules.lefts] + least[rules.rights])
        self._heads, self._firsts, others, _ = rules.columns
        self._others, self._size = least[others], rules.size
        self.masses = list(map(Length, least.tolist()))
        self.of_rules = [self.one] * len(rules.rules)
        self.of_starts = dict.fromkeys([*rules.starts, *rules.empty_starts], self.one)

    def solved(
        self, given: Mapping[Node, Weight], links: Iterable[tuple[Node, Node, Weight]]
    ) -> Mapping[Node, Weight]:
        values, onward = defaultdict(lambda: self.zero, given), defaultdict(list)
        for source, target, weight in links:
            onward[source].append((target, weight))
        agenda = list(values)
        for source in agenda:  # grows as it goes
            for target, weight in onward[source]:
                if (length := values[source] * weight) < values[target]:
                    values[target] = length
                    agenda.append(target)
        return values

    def predicted(self, awaited: Mapping[int, Weight]) -> Vector:
        least, before = np.full(self._size, math.inf), None
        least[list(awaited)] = list(awaited.values())
        while before is None or (least < before).any():
            before = least.copy()
            np.minimum.at(least, self._firsts, least[self._heads] + self._others)
        return least
