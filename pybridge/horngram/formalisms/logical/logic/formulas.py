"""First-order formulas over trees, with regular paths (Kirman, section 3.3.1)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from horngram.formalisms.logical.logic.paths import Path

ABSENT = "⊥"
"""The property of the leaf at the end of an edge that a node does not use."""


@dataclass(frozen=True, eq=False)
class Formula:
    kind: str
    """"is", "same", "meet", "not", "and" or "exists"."""
    variables: tuple[str, ...]
    parts: tuple["Formula", ...]
    detail: Any
    """The property, or the two paths down from the lowest common ancestor."""
    free: frozenset[str]


class Formulas:
    """Builds each formula once, so that equal formulas are identical."""

    def __init__(self) -> None:
        self._known: dict[object, Formula] = {}
        self.properties: set[str] = set()

    def has(self, name: str, variable: str) -> Formula:
        self.properties.add(name)
        return self._built("is", (variable,), (), name)

    def same(self, first: str, second: str) -> Formula:
        return self._built("same", (first, second))

    def meet(self, left: Path, right: Path, first: str, second: str) -> Formula:
        return self._built("meet", (first, second), (), (left, right))

    def negation(self, part: Formula) -> Formula:
        return part.parts[0] if part.kind == "not" else self._built("not", (), (part,))

    def all_of(self, parts: Iterable[Formula]) -> Formula:
        flat = tuple(dict.fromkeys(inner for part in parts for inner in conjuncts(part)))
        return flat[0] if len(flat) == 1 else self._built("and", (), flat)

    def any_of(self, parts: Iterable[Formula]) -> Formula:
        return self.negation(self.all_of(map(self.negation, parts)))

    def implies(self, first: Formula, second: Formula) -> Formula:
        return self.any_of([self.negation(first), second])

    def exists(self, variable: str, part: Formula) -> Formula:
        """What does not mention the variable moves out, which keeps automata small."""
        inside = [inner for inner in conjuncts(part) if variable in inner.free]
        outside = [inner for inner in conjuncts(part) if variable not in inner.free]
        bound = [self._built("exists", (variable,), (self.all_of(inside),))] if inside else []
        return self.all_of([*outside, *bound])

    def _built(
        self,
        kind: str,
        variables: tuple[str, ...],
        parts: tuple[Formula, ...] = (),
        detail: Any = None,
    ) -> Formula:
        below = frozenset(name for part in parts for name in part.free)
        free = below - set(variables) if kind == "exists" else below | set(variables)
        key = (kind, variables, parts, detail)
        return self._known.setdefault(key, Formula(*key, free))


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if formula.kind == "and" else (formula,)
