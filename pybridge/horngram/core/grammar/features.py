"""Feature structures: as a grammar writes them (`Value`) and as unification sees them (`Cell`).

Prolog unifies while parsing. The cells here prepare its terms, and resolve the features of the
one derivation that the user asks to see.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

DEEPEST = 100
"""Readers hold values to this depth, so that everything after them may recurse."""
TOO_DEEP = f"feature structures may nest at most {DEEPEST} deep"

# NLTK's categories inside values, and its slash, are features with reserved names.
CATEGORY = "*type*"
SLASH = "*slash*"


class Var(NamedTuple):
    name: str


class OneOf(NamedTuple):
    atoms: tuple[str, ...]


class Struct(NamedTuple):
    """Open: a feature that it leaves out may have any value."""

    features: tuple[tuple[str, "Value"], ...]


class Tagged(NamedTuple):
    """Two values in one place: in a written grammar, a variable and what it stands for."""

    var: "Value"
    value: "Value"


Value: TypeAlias = str | Var | OneOf | Struct | Tagged
Plain: TypeAlias = str | list[str] | dict[str, "Plain"]
NO_FEATURES = Struct(())


class Computed(str):
    """A value that a Prolog goal gave, and that is no atom: the text of a number or a term."""


class Formula(str):
    """A value that is the text of a formula in NLTK's logic."""


class ClashError(Exception):
    """Two values do not unify; `path` leads to them."""

    def __init__(self, left: str, right: str) -> None:
        super().__init__(left, right)
        self.left = left
        self.right = right
        self.path: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{'.'.join(self.path) or 'a value'} is both {self.left} and {self.right}"


class Cell:
    """An open value, a choice of atoms or a structure; once unified, it forwards to the result."""

    __slots__ = ("atoms", "features", "forward")

    def __init__(
        self, atoms: frozenset[str] | None = None, features: dict[str, "Cell"] | None = None
    ) -> None:
        self.atoms = atoms
        self.features = features
        self.forward: Cell | None = None

    def find(self) -> "Cell":
        cell = self
        while cell.forward is not None:
            cell = cell.forward
        if cell is not self:
            self.forward = cell
        return cell

    def describe(self) -> str:
        return "a structure" if self.atoms is None else "|".join(sorted(self.atoms))


Bindings: TypeAlias = dict[str, Cell]


def instantiate(value: Value, bindings: Bindings) -> Cell:
    """Fresh cells for `value`, with its variables looked up in `bindings` or added there."""
    if isinstance(value, str):
        return atom_cell(value)
    if isinstance(value, Var):
        return bindings.get(value.name) or bindings.setdefault(value.name, Cell())
    if isinstance(value, Struct):
        return Cell(None, {name: instantiate(inner, bindings) for name, inner in value.features})
    if isinstance(value, OneOf):
        return Cell(frozenset(value.atoms))
    cell = instantiate(value.var, bindings)
    unify(cell, instantiate(value.value, bindings))
    return cell


def unify(left: Cell, right: Cell) -> None:
    left, right = left.find(), right.find()
    if left is right:
        return
    if left.atoms is None and left.features is None:
        left.forward = right
    elif right.atoms is None and right.features is None:
        right.forward = left
    elif left.features is not None and right.features is not None:
        right.forward = left
        for name, cell in list(right.features.items()):
            merged = left.find().features
            assert merged is not None
            try:
                unify(merged.setdefault(name, cell), cell)
            except ClashError as clash:
                clash.path = (name, *clash.path)
                raise
    elif left.atoms and right.atoms and (common := left.atoms & right.atoms):
        left.atoms = common
        right.forward = left
    else:
        raise ClashError(left.describe(), right.describe())


def plain(cell: Cell) -> dict[str, Plain]:
    """The features that have a value: an atom, a sorted list of alternatives, or a dictionary."""
    result: dict[str, Plain] = {}
    stack: list[tuple[Cell, dict[str, Plain]]] = [(cell.find(), result)]
    while stack:
        structure, target = stack.pop()
        for name, inner in (structure.features or {}).items():
            inner = inner.find()
            if inner.atoms is not None:
                atoms = sorted(inner.atoms)
                target[name] = atoms[0] if len(atoms) == 1 else atoms
            elif inner.features:
                nested: dict[str, Plain] = {}
                target[name] = nested
                stack.append((inner, nested))
        if target.get(SLASH) == "-":
            del target[SLASH]
    return result


def is_cyclic(cell: Cell, above: tuple[Cell, ...] = ()) -> bool:
    cell = cell.find()
    if not cell.features:
        return False
    return cell in above or any(is_cyclic(c, (*above, cell)) for c in cell.features.values())


def variables(value: Value) -> Iterator[str]:
    if isinstance(value, Var):
        yield value.name
    elif isinstance(value, Tagged):
        yield from variables(value.var)
        yield from variables(value.value)
    elif isinstance(value, Struct):
        for _, inner in value.features:
            yield from variables(inner)


def depth(value: Value) -> int:
    level, deep = [value], 0
    while level:
        inner = (v.value if isinstance(v, Tagged) else v for v in level)
        level = [below for v in inner if isinstance(v, Struct) for _, below in v.features]
        deep += 1
    return deep


def repeated_cells(roots: Iterable[Cell]) -> set[Cell]:
    """The cells that are reached more than once."""
    seen: set[Cell] = set()
    repeated = set()
    agenda = list(roots)
    while agenda:
        cell = agenda.pop().find()
        if cell in seen:
            repeated.add(cell)
        else:
            seen.add(cell)
            agenda += (cell.features or {}).values()
    return repeated


def frozen(roots: Sequence[Cell], scope: str = "") -> list[Value]:
    """The inverse of `instantiate`: values that share variables as the cells share cells."""
    repeated = repeated_cells(roots)
    names: dict[Cell, Var] = {}

    def freeze(cell: Cell) -> Value | None:
        cell = cell.find()
        if cell.atoms is not None and len(cell.atoms) == 1:
            return next(iter(cell.atoms))
        if cell in names:
            return names[cell]
        name = names.setdefault(cell, Var(f"{scope}v{len(names)}")) if cell in repeated else None
        value: Value | None = None
        if cell.atoms is not None:
            value = OneOf(tuple(sorted(cell.atoms)))
        elif cell.features is not None:
            pairs = [(key, freeze(inner)) for key, inner in cell.features.items()]
            value = Struct(tuple([(key, inner) for key, inner in pairs if inner is not None]))
        if name is None or value is None:
            return name or value
        return Tagged(name, value)

    values = [freeze(root) for root in roots]
    return [Var(f"_{scope}{n}") if value is None else value for n, value in enumerate(values)]


def are_unifiable(first: Value, second: Value) -> bool:
    try:
        unify(instantiate(first, {}), instantiate(second, {}))
    except ClashError:
        return False
    return True


def both(first: Struct, second: Struct) -> Struct:
    """Their unification, with their variables kept apart. Raises ClashError."""
    cell = instantiate(first, {})
    unify(cell, instantiate(second, {}))
    [value] = frozen([cell], "both")
    assert isinstance(value, Struct)
    return value


def atom_cell(text: str) -> Cell:
    return Cell(frozenset((text,)))
