"""Normal forms of lambda terms over constants, strings and pairs, found by evaluation.

A string applied to a string is their concatenation. ε is neutral for both + and &.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from horngram.core.semantics.lambdas import (
    Abstraction,
    Application,
    Constant,
    Lambda,
    Name,
    Operation,
)

WORD, THEN, FREE, PAIR, FIRST, SECOND = "word", "+", "&", ",", ".1", ".2"
APPLY = "@"
"""Application, where juxtaposition would be taken for concatenation."""
EMPTY = Operation(THEN, ())


@dataclass(slots=True)
class _Function:
    hint: str
    call: Callable[["Value"], "Value"]


@dataclass(slots=True)
class _Built:
    """A string, a pair, or an application or projection that is stuck."""

    operator: str | None
    parts: tuple["Value", ...]


Value: TypeAlias = _Function | _Built | Name | Constant


def word(text: str, at: int = 0) -> Operation:
    return Operation(WORD, (Constant(text),), at)


def normal_form(term: Lambda, given: Mapping[str, Lambda] | None = None) -> Lambda:
    """`given` has the values of free variables. A bound one is named `hint#depth`."""
    scope = {name: _value(value, {}) for name, value in (given or {}).items()}
    return _term(_value(term, scope), 0)


def hint(variable: str) -> str:
    return variable.partition("#")[0]


def nameless(term: Lambda) -> object:
    """Equal for two normal forms exactly if they differ in the names of bound variables alone."""
    if isinstance(term, Abstraction):
        return "λ", nameless(term.body)
    if isinstance(term, Application):
        return "@", nameless(term.function), nameless(term.argument)
    if isinstance(term, Operation):
        return term.operator, *map(nameless, term.operands)
    return term.text if isinstance(term, Constant) else ("?", term.name.rpartition("#")[2])


def _value(term: Lambda, scope: Mapping[str, Value]) -> Value:
    if isinstance(term, Name):
        return scope.get(term.name, Name(term.name))
    if isinstance(term, Constant):
        return Constant(term.text)
    if isinstance(term, Abstraction):
        variable, body, _ = term
        return _Function(hint(variable), lambda value: _value(body, {**scope, variable: value}))
    if isinstance(term, Application):
        return _applied(_value(term.function, scope), _value(term.argument, scope))
    parts = tuple([_value(operand, scope) for operand in term.operands])
    if term.operator == APPLY:
        return _applied(*parts)
    if term.operator in (THEN, FREE):
        return _joined(term.operator, parts)
    if (
        term.operator in (FIRST, SECOND)
        and isinstance(pair := parts[0], _Built)
        and pair.operator == PAIR
    ):
        return pair.parts[term.operator == SECOND]
    return _Built(term.operator, parts)


def _applied(function: Value, argument: Value) -> Value:
    if isinstance(function, _Function):
        return function.call(argument)
    if isinstance(function, _Built) and function.operator in (WORD, THEN, FREE):
        return _joined(THEN, (function, argument))
    return _Built(None, (function, argument))


def _joined(operator: str, parts: Iterable[Value]) -> Value:
    flat: list[Value] = []
    for part in parts:
        if isinstance(part, _Built) and (part.operator == operator or not part.parts):
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else _Built(operator if flat else THEN, tuple(flat))


def _term(value: Value, depth: int) -> Lambda:
    if isinstance(value, _Function):
        variable = f"{value.hint}#{depth}"
        return Abstraction(variable, _term(value.call(Name(variable)), depth + 1))
    if not isinstance(value, _Built):
        return value
    parts = tuple([_term(part, depth) for part in value.parts])
    return Operation(value.operator, parts) if value.operator else Application(parts[0], parts[1])
