"""The features of a parse as the user gets them."""

from typing import Any, Self, TypeAlias

from horngram.core.grammar import terms
from horngram.core.grammar.features import FUNCTOR, SLASH, Cell
from horngram.core.lazy import cached_property
from horngram.core.prolog.compounds import Compound
from horngram.core.prolog.text import number_of

Plain: TypeAlias = "str | list[str] | dict[str, Plain] | TermValue"


class TermValue:
    """A feature's value that is a term. It is a `Compound`, or a `list` if it is a proper one."""

    cell: Cell

    def of(self, cell: Cell) -> Self:
        vars(self)["cell"] = cell
        return self

    @cached_property
    def text(self) -> str:
        """As Prolog writes it. Unlike the None that stands for each, it tells variables apart."""
        return terms.prolog_text(self.cell)

    def __reduce__(self) -> tuple[object, ...]:
        """The cells are flat in a list, as a term may be too deep for `pickle`."""
        numbers, cells = {self.cell: 0}, [self.cell]
        for cell in cells:  # grows as it goes
            for inner in map(Cell.find, (cell.features or {}).values()):
                if numbers.setdefault(inner, len(cells)) == len(cells):
                    cells.append(inner)

        def numbered(cell: Cell) -> dict[str, int] | None:
            inner = cell.features
            return None if inner is None else {name: numbers[inner[name].find()] for name in inner}

        rows = [(c.atoms, numbered(c)) for c in cells]
        return _unpickled, (rows,)


class _CompoundValue(TermValue, Compound):
    pass


class _ListValue(TermValue, list[Any]):
    pass


def _unpickled(rows: list[tuple[frozenset[str] | None, dict[str, int] | None]]) -> object:
    cells = [Cell(atoms) for atoms, _ in rows]
    for cell, (_, features) in zip(cells, rows, strict=True):
        cell.features = None if features is None else {n: cells[i] for n, i in features.items()}
    return _term(cells[0], {})


def plain(cell: Cell, known: dict[Cell, Any] | None = None) -> dict[str, Plain]:
    """The features with a value: an atom, a sorted list of alternatives, a dictionary or a term.

    The nodes of one tree share the terms that are `known`.
    """
    result: dict[str, Plain] = {}
    stack: list[tuple[Cell, dict[str, Plain]]] = [(cell.find(), result)]
    while stack:
        structure, target = stack.pop()
        for name, inner in (structure.features or {}).items():
            inner = inner.find()
            if inner.atoms is not None:
                atoms = sorted(inner.atoms)
                target[name] = atoms[0] if len(atoms) == 1 else atoms
            elif inner.features and FUNCTOR in inner.features:
                target[name] = _term(inner, {} if known is None else known)
            elif inner.features:
                nested: dict[str, Plain] = {}
                target[name] = nested
                stack.append((inner, nested))
        if target.get(SLASH) == "-":
            del target[SLASH]
    return result


def _term(root: Cell, known: dict[Cell, Any]) -> Any:
    """Its arguments are as in the answers to a query."""
    agenda = [root]
    while agenda:
        if (cell := agenda[-1]) in known:
            agenda.pop()
        elif functor := cell.functor:
            name, arguments = terms.name_and_arguments(cell)
            if missing := [argument for argument in arguments if argument not in known]:
                agenda += missing
            else:
                known[cell] = _compound(cell, functor, name, [known[a] for a in arguments])
        elif cell.atoms is None:
            known[cell] = None if cell.features is None else plain(cell, known)
        else:
            values = [text if (n := number_of(text)) is None else n for text in sorted(cell.atoms)]
            known[cell] = values if values[1:] else values[0]
    return known[root]


def _compound(cell: Cell, functor: str, name: str, arguments: list[Any]) -> object:
    if functor == terms.NIL:
        return _ListValue().of(cell)
    if functor == terms.PAIR and isinstance(arguments[1], _ListValue):
        return _ListValue([arguments[0], *arguments[1]]).of(cell)
    if functor in (terms.STRING, terms.ATOM) and terms.constant_text(cell):
        return min(terms.name_and_arguments(cell)[1][0].atoms or ())
    return _CompoundValue(name, tuple(arguments)).of(cell)


def without_terms(value: Any) -> Any:
    """With their texts in their place, as JSON has them."""
    if isinstance(value, dict):
        return {name: without_terms(inner) for name, inner in value.items()}
    return value.text if isinstance(value, TermValue) else value
