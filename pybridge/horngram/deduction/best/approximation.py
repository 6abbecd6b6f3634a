"""A weighted context-free grammar whose costs never exceed the real grammar's.

Each component of each form becomes a symbol of its own, and features are forgotten. So the rule
`VP(X Y, Z) -> V(X) NP(Y, Z)` of cost 5 gives `VP.0 -> V.0 NP.0` and `VP.1 -> NP.1`, whose costs add
up to at most 5. Every real derivation is then a context-free one that costs no more. For a PCFG
the two grammars are the same.

Costs are whole numbers of small units, rounded down. Sums of them are exact, even in float32.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from horngram.compile.normal_form.neighbours import Component, head_components
from horngram.compile.targets.chart_program import Skeleton, SkeletonRule
from horngram.forest.ranking import IMPOSSIBLE

UNITS_PER_NAT = 4096
_MOST_UNITS = 700 * UNITS_PER_NAT
"""Beyond this, a weight is too small for a float."""
Production: TypeAlias = tuple[Component, ...]
"""The head, and then what it is made of."""


class NoBoundError(Exception):
    """A cycle gains weight, so that there is no least cost."""


def in_units(cost: float) -> float:
    return math.floor(cost * UNITS_PER_NAT) if cost < IMPOSSIBLE else math.inf


class Approximation:
    def __init__(self, skeleton: Skeleton, costs: Sequence[float]) -> None:
        self.step_costs = list(map(in_units, costs))
        rules = [rule for rule in skeleton.rules if self.step_costs[rule.step] < math.inf]
        self.empty_costs = _empty_costs([r for r in rules if not r.shape], self.step_costs)
        self.symbols: dict[Component | Production, int] = {}
        """A long production is made binary, with a symbol for each of its endings."""
        self.lexical: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """For a word's form: each symbol that a rule makes of the word alone, and that step."""
        self.unary: dict[tuple[int, int], float] = {}
        self.binary: dict[tuple[int, int, int], float] = {}
        words = set(skeleton.words.values())
        by_head: dict[int, list[tuple[list[Production], float]]] = defaultdict(list)
        for rule in (rule for rule in skeleton.rules if rule.shape):
            if len(rule.parts) == 1 and rule.parts[0] in words:
                self.lexical[rule.parts[0]].append((self._symbol((rule.head, 0)), rule.step))
            elif (cost := self._cost(rule)) < math.inf:
                by_head[rule.head].append((_productions(rule), cost))
        for alternatives in by_head.values():
            for (head, *parts), share in _shares(alternatives).items():
                self._add(self._symbol(head), parts, share)

    def _cost(self, rule: SkeletonRule) -> float:
        """With the least cost of a part that has no words."""
        worded = {side for row in rule.shape for side in row}
        empty = (part for side, part in enumerate(rule.parts) if side not in worded)
        return self.step_costs[rule.step] + sum(self.empty_costs.get(p, math.inf) for p in empty)

    def _symbol(self, name: Component | Production) -> int:
        return self.symbols.setdefault(name, len(self.symbols))

    def _add(self, head: int, parts: Sequence[Component], cost: float) -> None:
        while len(parts) > 2:
            rest = self._symbol(tuple(parts[1:]))
            self.binary[head, self._symbol(parts[0]), rest] = cost
            head, parts, cost = rest, parts[1:], 0
        if len(parts) == 2:
            self.binary[head, self._symbol(parts[0]), self._symbol(parts[1])] = cost
        else:
            self.unary[head, self._symbol(parts[0])] = cost


def _productions(rule: SkeletonRule) -> list[Production]:
    rows = head_components(rule.shape, rule.parts)
    return [((rule.head, number), *row) for number, row in enumerate(rows)]


def _shares(rules: list[tuple[list[Production], float]]) -> dict[Production, float]:
    """Costs for the productions of one form's rules, such that no rule's are more than its own.

    The higher they are, the tighter the bounds. Each starts at a part of what the production would
    cost by itself, and then the components take turns to use up what the rules have left.
    """
    fan_out, least = len(rules[0][0]), min(cost for _, cost in rules)
    weights: dict[Production, float] = defaultdict(float)
    for productions, cost in rules if fan_out > 1 else ():
        for production in productions:
            weights[production] += math.exp(max(least - cost, -_MOST_UNITS) / UNITS_PER_NAT)
    shares: dict[Production, float] = defaultdict(float)
    for production, weight in weights.items():
        shares[production] = max(least - math.log(weight) * UNITS_PER_NAT, 0) // fan_out
    for component in range(fan_out):
        left: dict[Production, float] = {}
        for productions, cost in rules:
            chosen = productions[component]
            rest = cost - sum(shares[other] for other in productions if other is not chosen)
            left[chosen] = min(rest, left.get(chosen, math.inf))
        shares.update(left)
    return shares


def _empty_costs(rules: Sequence[SkeletonRule], step_costs: Sequence[float]) -> dict[int, float]:
    """Bellman and Ford's relaxation. Rules come with heads before parts, so it goes backwards."""
    costs: dict[int, float] = {}
    for _ in range(len(rules) + 1):
        before = dict(costs)
        for head, parts, _, step in reversed(rules):
            cost = step_costs[step] + sum(costs.get(part, math.inf) for part in parts)
            if cost < costs.get(head, math.inf):
                costs[head] = cost
        if costs == before:
            return costs
    raise NoBoundError
