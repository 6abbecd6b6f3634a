"""What a refined grammar keeps of a realization: its type, and its form with the strings cut out.

Each longest stretch of known words is a component. A linear term of one type has finitely many
such shapes, which turns a second-order ACG into a multiple context-free grammar.
"""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from horngram.core.semantics.lambdas import (
    Lambda,
    Name,
    Operation,
    parts,
    with_parts,
)
from horngram.core.semantics.normalization import FREE, THEN, WORD, normal_form
from horngram.core.walk import preorder
from horngram.formalisms.logical.lowering.inference import Inference, Scheme

_LARGEST = 80


class UnboundedError(Exception):
    pass


class Shape(NamedTuple):
    type: Scheme
    form: Lambda | None = None
    """Its components are the variables $0, $1, ...; None if it is one component, uncut."""
    size: int = 0


class Slice(NamedTuple):
    """A realization that a rule uses: its components are those of `child` from `first` on."""

    shape: Shape
    child: int
    first: int

    def components(self) -> list[Lambda]:
        return [Name(f"${self.child}.{self.first + n}") for n in range(self.shape.size)]


def source_of(component: Name) -> tuple[int, int]:
    child, number = component.name[1:].split(".")
    return int(child), int(number)


def shaped(term: Lambda, given: Mapping[str, Slice], is_string: bool) -> tuple[Shape, list[Lambda]]:
    """The shape of a term, and its components in terms of words and those of its parts."""
    explicit, scheme = Inference(is_string).typed(term, {n: p.shape.type for n, p in given.items()})
    if str(scheme).count("(") > _LARGEST // 4:
        raise UnboundedError
    if not is_string:
        return Shape(scheme, None, 1), whole(term, given)
    values = {}
    for name, part in given.items():
        assert part.shape.form is not None
        slots = {f"${n}": component for n, component in enumerate(part.components())}
        values[name] = normal_form(part.shape.form, slots)
    components: list[Lambda] = []
    form = _cut(normal_form(explicit, values), components)
    if sum(1 for _ in preorder(form, parts)) > _LARGEST:
        raise UnboundedError
    return Shape(scheme, form, len(components)), components


def whole(term: Lambda, given: Mapping[str, Slice]) -> list[Lambda]:
    """The one component of a realization that is not cut."""
    return [normal_form(term, {name: part.components()[0] for name, part in given.items()})]


def _is_known(term: Lambda) -> bool:
    if isinstance(term, Operation) and term.operator in (THEN, FREE):
        return bool(term.operands) and all(map(_is_known, term.operands))
    return (
        term.name[0] == "$"
        if isinstance(term, Name)
        else isinstance(term, Operation) and term.operator == WORD
    )


def _cut(term: Lambda, components: list[Lambda]) -> Lambda:
    if _is_known(term):
        components.append(term)
        return Name(f"${len(components) - 1}")
    if not isinstance(term, Operation):
        return with_parts(term, [_cut(part, components) for part in parts(term)])
    operands = sorted(term.operands, key=_is_known) if term.operator == FREE else term.operands
    pieces: list[Lambda] = []
    for is_known, run in groupby(operands, _is_known):
        is_joined = is_known and term.operator in (THEN, FREE)
        members = tuple(run)
        pieces += [Operation(term.operator, members)] if is_joined else members
    return Operation(term.operator, tuple(_cut(piece, components) for piece in pieces))
