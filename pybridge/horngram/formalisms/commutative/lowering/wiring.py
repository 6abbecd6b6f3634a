"""From typed lambda terms to first-order wires, by evaluating them on holes.

This is the reduction that Kanazawa uses in "Parsing and generation as Datalog queries". It needs
each variable to be used at most once.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import Any, NamedTuple

from horngram.core.semantics.lambdas import Abstraction, Application, Constant, Lambda, Name, Type
from horngram.formalisms.commutative.algebra import EMPTY, Kind, Port, Term, hole, word, words
from horngram.formalisms.commutative.grammar import HEAD

_Value = Any
"""A `Term`, or a Python function on such values. Their types have been checked by now."""


class Run(str):
    """The text of a constant that is several words, with a blank between each two."""


class _Ports(NamedTuple):
    """A type with a number for each of its atoms."""

    owner: int
    result: int
    arguments: tuple["_Ports", ...]


def wires_of(
    terms: Sequence[Lambda],
    head_types: Sequence[Type],
    children: Sequence[tuple[Sequence[str], Sequence[Type]]],
) -> dict[Port, Term]:
    """`children` has the variables and the types of each call."""
    wires: dict[Port, Term] = {}
    every_type = chain(head_types, *(types for _, types in children))
    if not any(kind.find().arrow for kind in every_type):  # Then each component is one port.
        holes = {
            variable: hole((child, number))
            for child, (variables, _) in enumerate(children)
            for number, variable in enumerate(variables)
        }
        return {(HEAD, number): evaluate(term, holes) for number, term in enumerate(terms)}

    def connect(value: _Value, ports: _Ports) -> None:
        for argument in ports.arguments:
            value = value(stand_in(argument))
        wires[ports.owner, ports.result] = value

    def stand_in(ports: _Ports, taken: int = 0) -> _Value:
        if taken == len(ports.arguments):
            return hole((ports.owner, ports.result))

        def take(argument: _Value) -> _Value:
            connect(argument, ports.arguments[taken])
            return stand_in(ports, taken + 1)

        return take

    scope = {
        variable: stand_in(ports)
        for child, (variables, types) in enumerate(children)
        for variable, ports in zip(variables, _numbered(child, types), strict=True)
    }
    for term, ports in zip(terms, _numbered(HEAD, head_types), strict=True):
        connect(evaluate(term, scope), ports)
    return wires


def _numbered(
    owner: int, types: Sequence[Type], numbers: Iterator[int] | None = None
) -> list[_Ports]:
    numbers = numbers or count()
    return [
        _Ports(owner, next(numbers), tuple(_numbered(owner, t.arguments(), numbers))) for t in types
    ]


def evaluate(term: Lambda, scope: dict[str, _Value]) -> _Value:
    if isinstance(term, Name):
        return scope[term.name]
    if isinstance(term, Constant) and isinstance(term.text, Run):
        return words(tuple(term.text.split()))
    if isinstance(term, Constant):
        return word(term.text) if term.text else EMPTY
    if isinstance(term, Abstraction):
        variable, body = term.variable, term.body
        return lambda value: evaluate(body, {**scope, variable: value})
    if isinstance(term, Application):
        return evaluate(term.function, scope)(evaluate(term.argument, scope))
    return Term(Kind(term.operator), [evaluate(operand, scope) for operand in term.operands])
