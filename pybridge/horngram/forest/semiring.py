"""One pass up a forest with any two operations, and the user's `fold` by it."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache, reduce
from typing import Any, TypeAlias, TypeVar

from horngram.core.errors import UsageError
from horngram.forest.hypergraph import Hypergraph

Value = TypeVar("Value")
Operation: TypeAlias = Callable[[Value, Value], Value]


def sum_up(
    values: list[Value],
    graph: Hypergraph,
    nodes: Iterable[int],
    plus: Operation[Value],
    times: Operation[Value],
    factors: Mapping[int, Value] | None = None,
) -> None:
    """Fills in the `values` of `nodes`, which come after their children. NOTHING has the unit."""
    rows, known = graph.edges, values.__getitem__
    for node in nodes:
        row = rows[node]
        if len(row) == 3:
            value = times(values[row[1]], values[row[2]])
        else:
            value = reduce(plus, map(times, map(known, row[1::3]), map(known, row[2::3])))
        values[node] = times(factors[node], value) if factors and node in factors else value


_Sum: TypeAlias = tuple[int, tuple[Any, ...]]
"""How many derivations have no marks, and the value of the others if there are any. So the user
need not name a zero or a unit."""


def folded(
    graph: Hypergraph,
    marks: Mapping[int, Sequence[Hashable]],
    value: Callable[[Any], Any],
    plus: Operation[Any],
    times: Operation[Any],
) -> Any:
    """The `plus` over all derivations of the `times` of their marks' values; of no marks, 1."""
    if graph.is_cyclic:
        raise UsageError("a fold needs a finite number of parses, and this forest has a cycle")

    def total(*terms: Any) -> tuple[Any, ...]:
        return (reduce(plus, terms),) if terms else ()

    def repeated(term: tuple[Any, ...], often: int) -> tuple[Any, ...]:
        found: tuple[Any, ...] = ()
        while term and often:
            found, often = total(*found, *term * (often % 2)), often // 2
            term = total(*term, *term) if often else ()
        return found

    def add(a: _Sum, b: _Sum) -> _Sum:
        return a[0] + b[0], total(*a[1], *b[1])

    def multiply(a: _Sum, b: _Sum) -> _Sum:
        both = (times(*a[1], *b[1]),) if a[1] and b[1] else ()
        return a[0] * b[0], total(*both, *repeated(a[1], b[0]), *repeated(b[1], a[0]))

    of_mark = cache(value)
    factors: dict[int, _Sum] = {
        node: (0, (reduce(times, map(of_mark, found)),)) for node, found in marks.items() if found
    }
    sums: list[_Sum] = [(1, ())] * (graph.root + 1)
    sum_up(sums, graph, range(1, graph.root + 1), add, multiply, factors)
    unmarked, marked = sums[-1]
    return total(*marked, *repeated((1,), unmarked))[0]
