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
# Its formulas, sequences and sets, and its lists, are structures that begin with one of these.
COMPUTED, LIST = "*term*", "*list*"
FUNCTOR = "*functor*"
"""A term is a structure with this feature, such as "f/2", and with its arguments: see terms.py."""


class Var(NamedTuple):
    name: str


class OneOf(NamedTuple):
    atoms: tuple[str, ...]


class Struct(NamedTuple):
    """Open: a feature that it leaves out may have any value. A term unifies only with a term."""

    features: tuple[tuple[str, "Value"], ...]


class Tagged(NamedTuple):
    """Two values in one place: in a written grammar, a variable and what it stands for."""

    var: "Value"
    value: "Value"


Value: TypeAlias = str | Var | OneOf | Struct | Tagged
NO_FEATURES = Struct(())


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
        if self.atoms is not None:
            return "|".join(sorted(self.atoms))
        return f"a term {self.functor}" if self.functor else "a structure"

    @property
    def functor(self) -> str | None:
        cell = self.features and self.features.get(FUNCTOR)
        return min(cell.find().atoms or [""]) if cell else None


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
        if FUNCTOR in left.features or FUNCTOR in right.features:
            _unify_terms(left, right)
            return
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


def _unify_terms(first: Cell, second: Cell) -> None:
    """Without recursion, since a list is as deep as it is long."""
    pairs = [(first, second)]
    while pairs:
        left, right = (cell.find() for cell in pairs.pop())
        if left.features is None or right.features is None or not (left.functor or right.functor):
            unify(left, right)
        elif left.functor != right.functor:
            raise ClashError(left.describe(), right.describe())
        elif left is not right:
            right.forward = left
            pairs += [(left.features.setdefault(n, c), c) for n, c in right.features.items()]


def is_cyclic(root: Cell) -> bool:
    path: set[Cell] = set()
    finished: set[Cell] = set()
    agenda = [(root.find(), True)]
    while agenda:
        cell, is_entered = agenda.pop()
        if not is_entered:
            path.remove(cell)
            finished.add(cell)
        elif cell in path:
            return True
        elif cell.features and cell not in finished:
            path.add(cell)
            agenda += [(cell, False), *((inner.find(), True) for inner in cell.features.values())]
    return False


def names_in(value: Value) -> Iterator[str]:
    """Of the features at any depth."""
    if isinstance(value, Tagged):
        yield from names_in(value.value)
    elif isinstance(value, Struct):
        for name, inner in value.features:
            yield name
            yield from names_in(inner)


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

    def freeze(cell: Cell, is_argument: bool = False) -> Value | None:
        cell = cell.find()
        if cell.atoms is not None and len(cell.atoms) == 1:
            return next(iter(cell.atoms))
        if cell in names:
            return names[cell]
        is_named = cell in repeated or (
            is_argument and cell.atoms is None and cell.features is None
        )
        name = names.setdefault(cell, Var(f"{scope}v{len(names)}")) if is_named else None
        value: Value | None = None
        if cell.atoms is not None:
            value = OneOf(tuple(sorted(cell.atoms)))
        elif cell.features is not None:
            pairs = [
                (key, freeze(inner, FUNCTOR in cell.features))
                for key, inner in cell.features.items()
            ]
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
