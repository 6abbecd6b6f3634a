"""Costs and bounds as the terms that prolog/chart/bounded.pl reads."""

import math

import numpy as np
from numpy.typing import NDArray

from horngram.compile.targets.chart_program import Skeleton
from horngram.core.prolog.text import listing
from horngram.deduction.best.approximation import Approximation
from horngram.deduction.best.cky import Spans


class BoundsWriter:
    def __init__(self, skeleton: Skeleton, grammar: Approximation) -> None:
        self._grammar = grammar
        self._fan_out = max(len(rule.shape) for rule in skeleton.rules)
        # The endings of long productions are no components, and mean nothing to Prolog.
        components = [name if isinstance(name[0], int) else (-1, 0) for name in grammar.symbols]
        self._forms, self._components = np.array(components, np.intp).reshape(-1, 2).T
        # A key whose trigger is in no production gets the spare symbol after the last.
        keys = [
            (grammar.symbols.get((form, component), len(components)), touching)
            for form, component, touching in skeleton.index_keys
        ]
        self._key_symbols, self._is_touching = np.array(keys, np.intp).reshape(-1, 2).T

    def costs(self) -> str:
        steps = (int(cost) if cost < math.inf else "none" for cost in self._grammar.step_costs)
        empties = (f"{form}-({int(cost)})" for form, cost in self._grammar.empty_costs.items())
        return f"costs(steps({','.join(map(str, steps))}),{listing(empties)},{self._fan_out}).\n"

    def bounds(self, spans: Spans, most: float, length: int) -> str:
        spans = spans.where(self._forms[spans.symbols] >= 0)
        forms, base = self._forms[spans.symbols], length + 2
        names = forms * self._fan_out + self._components[spans.symbols]
        keys = (names * base + spans.starts + 1) * base + spans.ends + 1
        costs = (some.astype(np.intp) for some in (spans.inside, spans.whole, spans.scores))
        numbers = np.stack([keys, *costs], axis=1)
        return f"bounds({int(most)},{numbers.ravel().tolist()},{self._places(spans, length)}).\n"

    def _places(self, spans: Spans, length: int) -> str:
        ending = np.zeros((length + 1, self._forms.max() + 1), bool)
        ending[spans.ends, self._forms[spans.symbols]] = True
        starting = np.zeros((length + 1, len(self._forms) + 1), bool)
        starting[spans.starts, spans.symbols] = True
        keys = starting[:, self._key_symbols]
        keys = np.where(self._is_touching, keys, _or_later(keys))
        going_on = np.roll(_or_later(ending), -1, axis=0)
        rows = zip(*(_bits(table[1:]) for table in (ending, going_on, keys)), strict=True)
        return listing(f"place({','.join(row)})" for row in rows)


def _or_later(table: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.logical_or.accumulate(table[::-1])[::-1]


def _bits(table: NDArray[np.bool_]) -> list[str]:
    packed = np.packbits(table, axis=1, bitorder="little")[:, ::-1]
    return [f"0x0{row.tobytes().hex()}" for row in packed]
