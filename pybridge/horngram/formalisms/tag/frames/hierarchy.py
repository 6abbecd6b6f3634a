"""Which types go together, and what they demand of a frame."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from horngram.core.errors import LimitError
from horngram.core.grammar.features import Cell, ClashError, atom_cell, unify

TYPES = "*types*"
Types = frozenset[str]
Path = tuple[str, ...]
_INCONSISTENT = "false"
_MOST_ROUNDS = 40


class Description(NamedTuple):
    """Of a node: this path leads to something of these types, as does the `same` path."""

    path: Path
    types: Types = frozenset()
    same: Path | None = None
    constant: str | None = None


class Constraint(NamedTuple):
    conditions: tuple[Description, ...]
    consequences: tuple[Description, ...]


class Hierarchy:
    """Without `entries`, any types go together that no constraint forbids."""

    def __init__(
        self,
        entries: dict[Types, tuple[Description, ...]] | None = None,
        constraints: Sequence[Constraint] = (),
    ) -> None:
        self._entries = sorted((entries or {}).items(), key=lambda pair: len(pair[0]))
        self._of_types = [c for c in constraints if not any(d.path for d in c.conditions)]
        self._of_paths = [c for c in constraints if any(d.path for d in c.conditions)]
        self._watched = {d.path[0] for c in self._of_paths for d in c.conditions if d.path}
        self._known: dict[Types, tuple[Types, list[Description]] | None] = {}
        self._recursive: dict[Types, bool] = {}

    def is_watching(self, node: Cell) -> bool:
        """Whether a change further down may yet have consequences for this node."""
        return not self._watched.isdisjoint(node.features or ())

    def settle(self, roots: Sequence[Cell]) -> None:
        """Adds all that follows, or raises ClashError."""
        done: set[object] = set()
        for _ in range(_MOST_ROUNDS):
            before = len(done)
            for node, way in nodes(roots):
                try:
                    self._settle(node, done)
                except ClashError as clash:
                    clash.path = (*way, *clash.path)
                    raise
            if len(done) == before:
                return
        raise LimitError("gave up: the constraints of the hierarchy make a frame grow without end")

    def _settle(self, node: Cell, done: set[object]) -> None:
        """`done` notes each node as it was seen, so that a round without any news is the last."""
        node = node.find()
        types, names = types_of(node), tuple(node.features or ())
        if (node, types, names) not in done:
            done.add((node, types, names))
            if (found := self._implied(types)) is None:
                raise ClashError(*self._conflict(types))
            for consequence in [Description((), found[0]), *found[1]]:
                if not self._is_recursive(consequence.types) or _at(node, consequence.path):
                    _impose(node, consequence)
        for constraint in self._of_paths if self.is_watching(node) else ():
            if (node, constraint) not in done and all(
                _holds(node, d) for d in constraint.conditions
            ):
                done.add((node, constraint))
                for consequence in constraint.consequences:
                    _impose(node, consequence)

    def _implied(self, types: Types) -> tuple[Types, list[Description]] | None:
        if types not in self._known:
            self._known[types] = self._closure(types)
        return self._known[types]

    def _closure(self, types: Types) -> tuple[Types, list[Description]] | None:
        demands: tuple[Description, ...] = ()
        if self._entries:
            if not (entry := next((pair for pair in self._entries if types <= pair[0]), None)):
                return None
            types, demands = entry
        active = (c for c in self._of_types if all(d.types <= types for d in c.conditions))
        following = [*demands, *(d for constraint in active for d in constraint.consequences)]
        larger = types.union(*(d.types for d in following if not d.path))
        if _INCONSISTENT in larger:
            return None
        if larger != types:
            return self._closure(larger)
        return types, list(dict.fromkeys(d for d in following if d.path))

    def _is_recursive(self, types: Types) -> bool:
        """If each person has a mother who is a person, she is left out until she is named."""
        if types not in self._recursive:
            agenda, reached = [types], set[Types]()
            for kind in agenda:  # grows as it goes
                below = {
                    d.types for d in (self._implied(kind) or (kind, []))[1] if d.types
                } - reached
                reached |= below
                agenda += below
            self._recursive[types] = types in reached
        return self._recursive[types]

    def _conflict(self, types: Types) -> tuple[str, str]:
        """Two types that do not go together, as specific as there are."""

        def depth(name: str) -> tuple[int, str]:
            return -len((self._implied(frozenset([name])) or [()])[0]), name

        names = sorted(types, key=depth)
        if not self._implied(frozenset(names[-1:])):
            return names[-1], "of a type that the hierarchy lacks"
        pairs = ((a, b) for a in names for b in names if not self._implied(frozenset([a, b])))
        return next(pairs, (names[0], "&".join(names[1:])))


def types_of(node: Cell) -> Types:
    types = (node.find().features or {}).get(TYPES)
    return frozenset(types.find().features or ()) if types else frozenset()


def attributes(node: Cell) -> list[tuple[str, Cell]]:
    features = node.find().features or {}
    return [(name, features[name].find()) for name in sorted(features) if name != TYPES]


def nodes(roots: Iterable[Cell]) -> Iterator[tuple[Cell, Path]]:
    """Each structure once, with a path to it from the first root that has one."""
    seen = set()
    for root in roots:
        agenda = [(root.find(), Path())]
        for node, way in agenda:  # grows as it goes
            if node.features is not None and node not in seen:
                seen.add(node)
                agenda += [(cell, (*way, name)) for name, cell in attributes(node)]
                yield node, way


def _at(node: Cell, path: Path) -> Cell | None:
    for name in path:
        if (inner := (node.find().features or {}).get(name)) is None:
            return None
        node = inner
    return node.find()


def _holds(node: Cell, description: Description) -> bool:
    found = _at(node, description.path)
    if found is None or not description.types <= types_of(found) | (found.atoms or set()):
        return False
    return description.same is None or _at(node, description.same) is found


def _impose(node: Cell, description: Description) -> None:
    path, types, same, constant = description
    if constant is None and _holds(node, description):
        return
    end = Cell() if constant is None else atom_cell(constant)
    if types:
        end = Cell(None, {TYPES: Cell(None, {name: atom_cell("+") for name in types})})
    for way in [path] if same is None else [path, same]:
        cell = end
        for name in reversed(way):
            cell = Cell(None, {name: cell, TYPES: Cell()})
        unify(node, cell)
