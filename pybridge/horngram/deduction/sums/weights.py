"""The weights of a grammar's tables, and the sums over its chains of unary rules."""

from collections.abc import Callable

import numpy as np

from horngram.core.lazy import cached_property
from horngram.deduction.sums import InexactError
from horngram.deduction.sums.arithmetic import FROM_ABOVE, LEAST_WEIGHT, Arithmetic, Floats
from horngram.deduction.sums.tables import NO_CLAUSE, Cycle, Layer, Tables


class Weights:
    """`factors`, where a method takes them, multiply each symbol over each span."""

    def __init__(
        self, tables: Tables, arithmetic: Arithmetic, of_clause: Callable[[int], float]
    ) -> None:
        self.tables, self.arithmetic, self._of_clause = tables, arithmetic, of_clause
        self.binary, self.unary = (
            np.array(list(map(self.of, clauses.tolist())), float)
            for clauses in (tables.clauses, tables.unary_clauses)
        )
        if self.binary.max(initial=0) * LEAST_WEIGHT > 1:
            raise InexactError
        self.is_rounded = arithmetic.round(self.binary, LEAST_WEIGHT)
        self.is_rounded |= arithmetic.round(self.unary, LEAST_WEIGHT)
        self._stars: dict[int, Floats] = {}

    @cached_property
    def from_above(self) -> "Weights":
        return Weights(self.tables, FROM_ABOVE, self._of_clause)

    def of(self, clause: int) -> float:
        return 1.0 if clause == NO_CLAUSE else self._of_clause(clause)

    def close(self, cells: Floats, layers: list[Layer], factors: Floats | None) -> None:
        """Adds what unary rules make of the cells."""
        capped = self.arithmetic.capped
        if factors is not None:
            cells *= factors
        for up, _, cycles in layers:
            sums = up.sums(cells, self.unary)
            if factors is not None:
                sums *= factors[:, up.targets]
            cells[:, up.targets] += sums
            for cycle in cycles:
                entering = capped(cells[:, cycle.symbols])[:, None, :]
                cells[:, cycle.symbols] = capped((self._star(cycle, factors) * entering).sum(2))

    def close_outside(self, outside: Floats, layers: list[Layer], factors: Floats | None) -> None:
        """Adds the ways down through unary rules."""
        capped = self.arithmetic.capped
        for _, down, cycles in reversed(layers):
            for cycle in cycles:
                entering = capped(outside[:, cycle.symbols])[:, :, None]
                outside[:, cycle.symbols] = capped((self._star(cycle, factors) * entering).sum(1))
            down.add(outside, outside if factors is None else outside * factors, self.unary)

    def _star(self, cycle: Cycle, factors: Floats | None) -> Floats:
        """For each span, or once for all, the sum over the chains from each symbol to each.

        Lehmann's elimination only adds and multiplies, so that a zero stays a zero.
        """
        if factors is None and id(cycle) in self._stars:
            return self._stars[id(cycle)]
        size = len(cycle.symbols)
        chains = np.zeros((1, size, size))
        np.add.at(chains[0], (cycle.heads, cycle.children), self.unary[cycle.rules])
        if factors is not None:
            chains = chains * factors[:, cycle.symbols, None]
        for k in range(size):
            around = self.arithmetic.star(chains[:, k, k])[:, None, None]
            through = chains[:, :, k, None] * around * chains[:, None, k]
            chains = self.arithmetic.capped(chains + through)
        chains += np.eye(size)
        if factors is None:
            self._stars[id(cycle)] = chains
        return chains
