"""A grammar in which each port has a semantic type, and no ε is left (section 5.6)."""

from collections.abc import Hashable, Iterator
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from horngram.formalisms.commutative.algebra import Kind, Port
from horngram.formalisms.commutative.grammar import HEAD, Rule


class Sort(IntEnum):
    EMPTY = 0
    RIGID = 1
    """A word or a concatenation."""
    OPEN = 2
    """Members of a bag that is sealed further on."""


class Words(NamedTuple):
    words: tuple[str, ...]


class Hole(NamedTuple):
    port: Port
    sort: Sort


class Join(NamedTuple):
    """Rigid parts in order."""

    parts: tuple["Expression", ...]
    kind: Kind = Kind.SEQUENCE


class Union(NamedTuple):
    """Rigid members and open bags, poured together. Single words come first."""

    members: tuple["Expression", ...]
    kind: Kind = Kind.BAG


class Seal(NamedTuple):
    """A bag of two or more members is closed. `number` tells apart the seals of a rule."""

    bag: "Expression"
    number: int


Expression: TypeAlias = Words | Hole | Join | Union | Seal
Sorts: TypeAlias = tuple[tuple[int, Sort], ...]


class Typed(NamedTuple):
    name: Hashable
    sorts: Sorts
    """Of its inputs and outputs, by their numbers."""

    @property
    def ports(self) -> list[int]:
        """Those that are not empty."""
        return [number for number, sort in self.sorts if sort]


class TypedRule(NamedTuple):
    head: int
    children: tuple[int, ...]
    wires: dict[Port, Expression]
    """For the ports that are not empty."""
    source: Rule


class TypedGrammar(NamedTuple):
    nonterminals: list[Typed]
    rules: list[TypedRule]
    """Each takes part in some derivation."""
    goal: int | None
    empty_goal: int | None


def port_place(rule: Rule | TypedRule, port: Port) -> tuple[Hashable, int]:
    """The nonterminal that has this port of a rule, and the port's number there."""
    return rule.head if port[0] == HEAD else rule.children[port[0]], port[1]


def operands(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Seal):
        return (expression.bag,)
    return expression[0] if isinstance(expression, Join | Union) else ()


def expressions(expression: Expression) -> Iterator[Expression]:
    yield expression
    for operand in operands(expression):
        yield from expressions(operand)


def sort_of(expression: Expression) -> Sort:
    if isinstance(expression, Hole):
        return expression.sort
    return Sort.OPEN if isinstance(expression, Union) else Sort.RIGID
