"""The user's own Prolog goals, with values converted in both directions."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from horngram.core.errors import QueryError
from horngram.core.walk import fold
from horngram.engine.session import session
from horngram.engine.terms import atom, listing

_queries = count()


@dataclass(frozen=True, repr=False)
class Compound:
    """A Prolog compound term. It has a `name` and `args`, and prints as Prolog would read it.

    >>> Compound("-", (1, "Kim"))
    '-'(1, 'Kim')
    """

    name: str
    args: tuple[Any, ...]

    def __repr__(self) -> str:
        return _write(self)


def answers(module: str, goal: str, given: Mapping[str, object]) -> Iterator[dict[str, Any]]:
    query = next(_queries)
    bindings = listing(f"{atom(name)}=({_write(value)})" for name, value in given.items())
    request = f"open_query({query},{module},{atom(goal)},{bindings})"
    try:
        names = session.call("python_queries", request, failure=QueryError)
        while answer := session.call("python_queries", f"next_answer({query})", failure=QueryError):
            yield dict(zip(names, _read(answer[0]), strict=True))
    finally:
        session.defer("python_queries", f"close_query({query})")


def _read(tokens: list[list[Any]]) -> list[object]:
    stack: list[object] = []
    for kind, *details in tokens:
        if kind in ("list", "compound"):
            first = len(stack) - details[0]
            items = stack[first:]
            stack[first:] = [items if kind == "list" else Compound(details[1], tuple(items))]
        elif kind == "integer":
            stack.append(int(details[0], 16))
        elif kind == "float":
            stack.append(float(details[0]))
        else:
            stack.append(details[0] if details else None)
    return stack


def _write(value: object) -> str:
    def inside(value: object) -> list[object]:
        if isinstance(value, Compound):
            return list(value.args)
        return list(value) if isinstance(value, list | tuple) else []

    def write(value: object, parts: list[str]) -> str:
        if isinstance(value, Compound):
            return f"{atom(value.name)}({', '.join(parts)})"
        if isinstance(value, list | tuple):
            return f"[{', '.join(parts)}]"
        return _write_atomic(value)

    return fold(value, inside, write)


def _write_atomic(value: object) -> str:
    if value is None:
        return "_"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return atom(value)
    if isinstance(value, int):
        return str(value) if abs(value) < 2**64 else hex(value)
    if isinstance(value, float):
        if math.isfinite(value):
            return f"{value:.17e}"
        return "1.5NaN" if math.isnan(value) else f"{math.copysign(1, value)}Inf"
    raise QueryError(f"a {type(value).__name__} cannot be passed to Prolog")
