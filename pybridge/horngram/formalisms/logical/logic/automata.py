"""A deterministic bottom-up automaton for each formula, whose states are made when they are met.

A state describes a part of a tree in which some variables are placed. Parts are single nodes,
parts `lifted` through an edge, and disjoint parts `merged` at one node. A state is TRUE or FALSE
as soon as no context can change the formula's value, which is what keeps the states few.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Generic, TypeVar

from horngram.formalisms.logical.logic.formulas import Formula
from horngram.formalisms.logical.logic.paths import Rest, climbed, is_complete, whole

FALSE, TRUE = 0, 1
Names = frozenset[str]
Content = TypeVar("Content")
"""What a state holds while the formula is undecided."""


class _Lazy(ABC, Generic[Content]):
    def __init__(self, formula: Formula, parts: list["Automaton"]) -> None:
        self.formula, self.parts = formula, parts
        self._contents: dict[int, Content] = {}
        self._numbers: dict[Content, int] = {}
        self._nodes = cache(self._node)
        self.lifted: Callable[[int, str], int] = cache(self._lifted)
        self.merged: Callable[[int, int], int] = cache(self._merged)

    def node(self, properties: Names, placed: Names) -> int:
        return self._nodes(properties, placed & self.formula.free)

    def accepts(self, state: int) -> bool:
        """For a whole tree, with every free variable placed."""
        return state == TRUE if state <= TRUE else self._accepts(self._contents[state])

    def _lifted(self, state: int, edge: str) -> int:
        return state if state <= TRUE else self._lift(self._contents[state], edge)

    def _merged(self, first: int, second: int) -> int:
        if min(first, second) <= TRUE:
            return min(first, second)
        return self._merge(self._contents[first], self._contents[second])

    def _state(self, content: Content) -> int:
        if content not in self._numbers:
            self._numbers[content] = number = TRUE + 1 + len(self._contents)
            self._contents[number] = content
        return self._numbers[content]

    @abstractmethod
    def _node(self, properties: Names, placed: Names) -> int: ...

    @abstractmethod
    def _lift(self, content: Content, edge: str) -> int: ...

    @abstractmethod
    def _merge(self, first: Content, second: Content) -> int: ...

    def _accepts(self, content: Content) -> bool:
        return False


Automaton = _Lazy[Any]
_PathEnd = tuple[int, Rest] | None
_Placements = tuple[int, frozenset[int]]


class _Local(_Lazy[None]):
    """A property or an equation, which the first variable to be placed decides."""

    def _node(self, properties: Names, placed: Names) -> int:
        if not placed:
            return self._state(None)
        formula = self.formula
        return int(formula.detail in properties if formula.kind == "is" else placed == formula.free)

    def _lift(self, content: None, edge: str) -> int:
        return self._state(None)

    def _merge(self, first: None, second: None) -> int:
        return self._state(None)


class _Meet(_Lazy[_PathEnd]):
    """Holds nothing, or which variable is placed and how its path may go on."""

    def _node(self, properties: Names, placed: Names) -> int:
        ends = enumerate(zip(self.formula.variables, self.formula.detail, strict=True))
        found = [(side, whole(path)) for side, (name, path) in ends if name in placed]
        return self._merge(*[*found, None, None][:2])

    def _lift(self, content: _PathEnd, edge: str) -> int:
        if content is None:
            return self._state(None)
        rest = climbed(content[1], edge)
        return self._state((content[0], rest)) if rest else FALSE

    def _merge(self, first: _PathEnd, second: _PathEnd) -> int:
        if first and second:
            return int(is_complete(first[1]) and is_complete(second[1]))
        return self._state(first or second)


class _Not(_Lazy[int]):
    def _of(self, state: int) -> int:
        return 1 - state if state <= TRUE else self._state(state)

    def _node(self, properties: Names, placed: Names) -> int:
        return self._of(self.parts[0].node(properties, placed))

    def _lift(self, content: int, edge: str) -> int:
        return self._of(self.parts[0].lifted(content, edge))

    def _merge(self, first: int, second: int) -> int:
        return self._of(self.parts[0].merged(first, second))

    def _accepts(self, content: int) -> bool:
        return not self.parts[0].accepts(content)


class _And(_Lazy[tuple[int, ...]]):
    def _of(self, lazy_states: Iterable[int]) -> int:
        states = []
        for state in lazy_states:
            if state == FALSE:
                return FALSE
            states.append(state)
        return self._state(tuple(states)) if max(states, default=TRUE) > TRUE else TRUE

    def _node(self, properties: Names, placed: Names) -> int:
        return self._of(part.node(properties, placed) for part in self.parts)

    def _lift(self, content: tuple[int, ...], edge: str) -> int:
        return self._of(p.lifted(s, edge) for p, s in zip(self.parts, content, strict=True))

    def _merge(self, first: tuple[int, ...], second: tuple[int, ...]) -> int:
        return self._of(p.merged(a, b) for p, a, b in zip(self.parts, first, second, strict=True))

    def _accepts(self, content: tuple[int, ...]) -> bool:
        return all(part.accepts(state) for part, state in zip(self.parts, content, strict=True))


class _Exists(_Lazy[_Placements]):
    """Holds the body's state with the variable elsewhere, and its states with it in this part."""

    def _of(self, elsewhere: int, states: Iterable[int]) -> int:
        inside = frozenset(states) - {FALSE}
        if TRUE in inside:
            return TRUE
        return self._state((elsewhere, inside)) if inside or elsewhere != FALSE else FALSE

    def _node(self, properties: Names, placed: Names) -> int:
        body, here = self.parts[0], placed.union(self.formula.variables)
        return self._of(body.node(properties, placed), [body.node(properties, here)])

    def _lift(self, content: _Placements, edge: str) -> int:
        lifted = self.parts[0].lifted
        return self._of(lifted(content[0], edge), [lifted(state, edge) for state in content[1]])

    def _merge(self, first: _Placements, second: _Placements) -> int:
        merged = self.parts[0].merged
        inside = [merged(s, second[0]) for s in first[1]] + [merged(first[0], s) for s in second[1]]
        return self._of(merged(first[0], second[0]), inside)

    def _accepts(self, content: _Placements) -> bool:
        return any(map(self.parts[0].accepts, content[1]))


_KINDS: dict[str, Callable[[Formula, list[Automaton]], Automaton]] = {
    "is": _Local,
    "same": _Local,
    "meet": _Meet,
    "not": _Not,
    "and": _And,
    "exists": _Exists,
}


class Automata(dict[Formula, Automaton]):
    """Formulas that share a part share its automaton."""

    def __missing__(self, formula: Formula) -> Automaton:
        self[formula] = _KINDS[formula.kind](formula, [self[part] for part in formula.parts])
        return self[formula]
