"""Infers which feature values can meet, so that those that can are encoded alike."""

from horngram.core.grammar.analysis import closure, strong_components
from horngram.core.grammar.features import CATEGORY, FUNCTOR, Cell
from horngram.core.grammar.terms import name_and_arguments
from horngram.core.lazy import cached_property

_WIDEST_RECORD = 256
Kind = tuple[int, ...]
"""Of an atom: the numbers of the disjunctions that it occurs in."""


class Sort:
    """All the places that variables connect. Read a sort only after inference is complete."""

    def __init__(self) -> None:
        self.forward: Sort | None = None
        self.features: dict[str, Sort] = {}
        self.names_by_category: dict[str | None, set[str]] = {}
        self.disjunctions: set[frozenset[str]] = set()
        self.has_atoms = False
        """Or terms, which like atoms are never spread into slots."""

    def find(self) -> "Sort":
        sort = self
        while sort.forward is not None:
            sort = sort.forward
        if sort is not self:
            self.forward = sort
        return sort

    def feature(self, name: str) -> "Sort":
        features = self.find().features
        return (features.get(name) or features.setdefault(name, Sort())).find()

    def argument(self, functor: str, number: int) -> "Sort":
        return self.feature(f"{FUNCTOR}{functor} {number}")

    @cached_property
    def domain(self) -> list[str]:
        return sorted(self.kinds)

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        numbers: dict[str, list[int]] = {}
        for number, atoms in enumerate(sorted(map(sorted, self.disjunctions))):
            for atom in atoms:
                numbers.setdefault(atom, []).append(number)
        return {atom: tuple(kind) for atom, kind in numbers.items()}

    @cached_property
    def families(self) -> dict[Kind, list[Kind]]:
        """For each kind, all those that overlapping disjunctions connect it with, in order."""
        linked: dict[Kind | int, list[Kind | int]] = {kind: [*kind] for kind in self.kinds.values()}
        for kind in set(self.kinds.values()):
            for number in kind:
                linked.setdefault(number, []).append(kind)
        parts = strong_components(linked, linked)
        families = (sorted(kind for kind in part if isinstance(kind, tuple)) for part in parts)
        return {kind: family for family in families for kind in family}

    @cached_property
    def names(self) -> list[str]:
        return sorted(name for name in self.features if not name.startswith(FUNCTOR))

    @cached_property
    def width(self) -> int | None:
        """How many slots a value fills when it is spread out; None if it can grow without end."""
        if self.recursive:
            return None
        widths = [inner.find().width for inner in self.features.values()]
        return None if None in widths else sum(width or 0 for width in widths) or 1

    @cached_property
    def recursive(self) -> bool:
        below: dict[Sort, list[Sort]] = {}
        agenda = [self]
        while agenda:
            sort = agenda.pop()
            if sort not in below:
                below[sort] = [inner.find() for inner in sort.features.values()]
                agenda += below[sort]
        return self in closure(below[self], below)

    @cached_property
    def is_record(self) -> bool:
        """Always a structure of bounded size, so each of its features can be a slot of its own."""
        bounded = self.width is not None and self.width <= _WIDEST_RECORD
        return bounded and bool(self.features) and not self.has_atoms


def category_of(cell: Cell) -> str | None:
    category = (cell.features or {}).get(CATEGORY)
    atoms = category and category.find().atoms
    return next(iter(atoms)) if atoms and len(atoms) == 1 else None


def observe(cell: Cell, sort: Sort, seen: dict[Cell, Sort], shared: set[Cell]) -> None:
    """Notes that `cell` stands in a place of `sort`; cells met twice are added to `shared`."""
    cell, sort = cell.find(), sort.find()
    if cell in seen:
        shared.add(cell)
        _merge(seen[cell], sort)
        return
    seen[cell] = sort
    if cell.atoms is not None:
        sort.has_atoms = True
        if len(cell.atoms) > 1:
            sort.disjunctions.add(cell.atoms)
    elif functor := cell.functor:
        sort.has_atoms = True
        for number, argument in enumerate(name_and_arguments(cell)[1]):
            observe(argument, sort.argument(functor, number), seen, shared)
    elif cell.features is not None:
        sort.names_by_category.setdefault(category_of(cell), set()).update(cell.features)
        for name, inner in cell.features.items():
            observe(inner, sort.feature(name), seen, shared)


def _merge(left: Sort, right: Sort) -> None:
    agenda = [(left, right)]
    while agenda:
        left, right = (sort.find() for sort in agenda.pop())
        if left is right:
            continue
        if len(left.features) < len(right.features):
            left, right = right, left
        right.forward = left
        left.has_atoms |= right.has_atoms
        left.disjunctions |= right.disjunctions
        for category, names in right.names_by_category.items():
            left.names_by_category.setdefault(category, set()).update(names)
        agenda += [(left.features.setdefault(n, s), s) for n, s in right.features.items()]
