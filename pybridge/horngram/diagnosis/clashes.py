"""Says where the features of a rule and of its children clash."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from horngram.core.findings import Place
from horngram.core.grammar.features import (
    CATEGORY,
    NO_FEATURES,
    SLASH,
    Bindings,
    Cell,
    ClashError,
    Value,
    frozen,
    instantiate,
    is_cyclic,
    unify,
)

CYCLIC = "a feature structure would have to contain itself"
_NAMES = {SLASH: "the gap (/)", CATEGORY: "the category"}


class Child(NamedTuple):
    """One child of a rule: what the rule asks of it, and what it has."""

    name: str
    asked: Value
    given: Value
    place: Place | None = None
    head: Value = NO_FEATURES
    parts: Sequence["Child"] = ()
    """With `head`, how its own rule built it."""

    def source(self, path: tuple[str, ...]) -> str:
        """Its name, with the place where the value at `path` is written."""
        part = self
        while below := _supplier(part, path):
            part, path = below
        return f"{self.name} ({part.place})" if part.place else self.name


def built(name: str, place: Place | None, head: Value, parts: Sequence[Child]) -> Child:
    return Child(name, NO_FEATURES, joined(head, parts)[0], place, head, parts)


def _supplier(whole: Child, path: tuple[str, ...]) -> tuple[Child, tuple[str, ...]] | None:
    """The part that hands this value up, and its path there."""
    for part in whole.parts:
        head, asked = _unified(whole.head, [part._replace(given=NO_FEATURES)])
        target, given = dict(_cells(head)).get(path), dict(_cells(instantiate(part.given, {})))
        for way, cell in _cells(asked):
            if cell is target and way in given and (given[way].atoms or given[way].features):
                return part, way
    return None


def _cells(cell: Cell, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Cell]]:
    yield path, (cell := cell.find())
    for name, inner in (cell.features or {}).items():
        yield from _cells(inner, (*path, name))


def joined(head: Value, parts: Sequence[Child]) -> tuple[Value, int]:
    """The head's features from the parts that fit, and the number of those that do not."""
    try:
        return frozen(_unified(head, parts)[:1])[0], 0
    except ClashError:
        fitting: list[Child] = []
    for part in parts:
        with suppress(ClashError):
            _unified(head, [*fitting, part])
            fitting.append(part)
    return frozen(_unified(head, fitting)[:1])[0], len(parts) - len(fitting)


def refined(parts: Sequence[Child]) -> list[Value]:
    """What each part has once a rule has applied. Raises ClashError."""
    return [frozen([cell])[0] for cell in _unified(NO_FEATURES, parts)[1:]]


def blame(rule: str, head: Value, parts: Sequence[Child]) -> str | None:
    """Names as few of the parts as clash."""
    for part in parts:
        if clash := _clash(head, [part]):
            found = f"it is {clash.right} in {part.source(clash.path)}"
            return f"{rule} wants {_feature(clash)} to be {clash.left}, but {found}"
    for first, second in combinations(parts, 2):
        if (clash := _clash(head, [first, second])) and (mirror := _clash(head, [second, first])):
            names = _feature(mirror), _feature(clash)
            other = "" if names[0] == names[1] else f" {names[1]} is"
            left = f"{names[0]} is {clash.left} in {first.source(mirror.path)}"
            return f"in {rule}, {left} but{other} {clash.right} in {second.source(clash.path)}"
    if clash := _clash(head, parts):
        return f"in {rule}, {clash}, among {', '.join(part.name for part in parts)}"
    return None


def _feature(clash: ClashError) -> str:
    path = ".".join(_NAMES.get(name, name) for name in clash.path)
    # A DCG's arguments are the features 1, 2 and so on.
    return f"argument {path}" if path.partition(".")[0].isdigit() else path or "a value"


def _clash(head: Value, parts: Sequence[Child]) -> ClashError | None:
    try:
        _unified(head, parts)
    except ClashError as clash:
        return clash
    return None


def _unified(head: Value, parts: Sequence[Child]) -> list[Cell]:
    return _applied([head, *(part.asked for part in parts)], [part.given for part in parts])


def head_features(written: Sequence[Value], given: Sequence[Value | None]) -> Value | None:
    """From a rule's features, the head's first, and its known children's; None on a clash."""
    try:
        return frozen(_applied(written, given)[:1])[0]
    except ClashError:
        return None


def _applied(written: Sequence[Value], given: Sequence[Value | None]) -> list[Cell]:
    bindings: Bindings = {}
    cell, *asked = (instantiate(value, bindings) for value in written)
    for call, value in zip(asked, given, strict=False):
        if value is not None:
            unify(call, instantiate(value, {}))
    if any(map(is_cyclic, asked)):
        raise ClashError("a structure", "a part of itself")
    return [cell, *asked]
