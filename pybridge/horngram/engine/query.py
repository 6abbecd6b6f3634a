"""The user's own Prolog goals, with values converted in both directions."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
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
        return written(self)


class Verbatim(str):
    """Prolog text that Horngram itself has written."""


def answers(
    module: str,
    goal: str,
    given: Mapping[str, object],
    reply: Callable[[Compound], str] = lambda _: "failed(error,'there is no grammar here')",
) -> Iterator[dict[str, Any]]:
    """`reply` serves the requests of prolog/goals/client.pl."""
    query = next(_queries)
    bindings = listing(f"{atom(name)}=({written(value)})" for name, value in given.items())
    request = f"open_query({query},{module},{atom(goal)},{bindings})"
    try:
        while True:
            kind, *tokens = session.call("python_queries", request, failure=QueryError)
            if kind == "done":
                return
            [term] = read_tokens(tokens[0])
            if kind != "ask":
                yield dict(binding.args for binding in term)
            if kind == "last":
                return
            request = f"resume({query},{reply(term) if kind == 'ask' else 'next'})"
    finally:
        session.defer("python_queries", f"close_query({query})")


def read_tokens(tokens: list[str | list[Any]]) -> list[Any]:
    """Of prolog/bridge/tokens.pl."""
    stack: list[Any] = []
    for token in tokens:
        if isinstance(token, str):
            stack.append(token)
        elif (kind := token[0]) in ("list", "dict", "compound"):
            first = len(stack) - token[1]
            items = stack[first:]
            built = Compound(token[2], tuple(items)) if kind == "compound" else items
            stack[first:] = [dict(items) if kind == "dict" else built]
        elif kind == "integer":
            stack.append(int(token[1], 16))
        else:
            stack.append(float(token[1]) if kind == "float" else None)
    return stack


def written(value: object) -> str:
    def inside(value: object) -> Sequence[object]:
        if isinstance(value, Compound):
            return value.args
        if isinstance(value, dict):
            return list(value.values())
        return value if isinstance(value, list | tuple) else ()

    def write(value: object, parts: list[str]) -> str:
        if isinstance(value, Compound):
            return f"{atom(value.name)}({', '.join(parts)})"
        if isinstance(value, list | tuple):
            return f"[{', '.join(parts)}]"
        if isinstance(value, dict):
            pairs = zip(map(_write_atomic, value), parts, strict=True)
            return "_{" + ", ".join(f"{key}: {text}" for key, text in pairs) + "}"
        return _write_atomic(value)

    return fold(value, inside, write)


def _write_atomic(value: object) -> str:
    if value is None:
        return "_"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value if isinstance(value, Verbatim) else atom(value)
    if isinstance(value, int):
        return str(value) if abs(value) < 2**64 else hex(value)
    if isinstance(value, float):
        if math.isfinite(value):
            return f"{value:.17e}"
        return "1.5NaN" if math.isnan(value) else f"{math.copysign(1, value)}Inf"
    raise QueryError(f"a {type(value).__name__} cannot be passed to Prolog")
