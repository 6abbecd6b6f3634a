"""Regular expressions over edge labels, read from the last edge up by partial derivatives."""

from functools import cache
from typing import NamedTuple, TypeAlias


class Path(NamedTuple):
    kind: str
    """"edge", "any" (edge), "then", "or" or "star"."""
    parts: tuple["Path", ...] = ()
    edge: str = ""


Rest: TypeAlias = frozenset[tuple[Path, ...]]
"""The ways in which the edges above may go on; empty if there is none."""
HERE = Path("then")
ANY_EDGE = Path("any")


def whole(path: Path) -> Rest:
    return frozenset([(path,)])


@cache
def climbed(rest: Rest, edge: str) -> Rest:
    return frozenset(left for sequence in rest for left in _derivatives(sequence, edge))


@cache
def is_complete(rest: Rest) -> bool:
    return any(all(map(_is_nullable, sequence)) for sequence in rest)


def _derivatives(sequence: tuple[Path, ...], edge: str) -> list[tuple[Path, ...]]:
    if not sequence:
        return []
    before, last = sequence[:-1], sequence[-1]
    if last.kind == "then":
        return _derivatives((*before, *last.parts), edge)
    if last.kind == "or":
        return [left for part in last.parts for left in _derivatives((*before, part), edge)]
    if last.kind == "star":
        inside = [(*sequence, *left) for left in _derivatives(last.parts, edge)]
        return inside + _derivatives(before, edge)
    return [before] if last.kind == "any" or last.edge == edge else []


def _is_nullable(path: Path) -> bool:
    if path.kind in ("then", "or"):
        return (all if path.kind == "then" else any)(map(_is_nullable, path.parts))
    return path.kind == "star"
