"""Encodes features as terms of fixed arity, so that Prolog's unification does the work.

A predicate's features become slots, each named by a path. A disjunction over n atoms becomes a
chain of n + 1 links from 0 to 1 in which each excluded atom ties two neighbours together:
unification then intersects, and fails on the empty set (Mellish, "Implementing systemic
classification by unification").

That is quadratic where thousands of words each have one of thousands of atoms. So a wide chain has
links only for the kinds of atom that disjunctions tell apart, and the atom stands beside it. With
a|b|c and c|d, the kinds are {a, b}, {c} and {d}, and a is '$among'(Family, a, 0, 1, 1, 1).
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from typing import NamedTuple, TypeAlias

from horngram.compile.features.sorts import Sort, category_of, observe
from horngram.core.grammar.features import CATEGORY, Bindings, Cell, instantiate
from horngram.core.grammar.rcg import BRACES, Clause, Goal
from horngram.core.grammar.terms import atom_text, constant_text, name_and_arguments
from horngram.core.prolog.text import Term, atom, constant

Path: TypeAlias = tuple[str, ...]
Slots: TypeAlias = dict[Path, Term]
"""A slot that is left out is open."""
_Roots: TypeAlias = dict[str | tuple[str, str], Sort]
_WIDEST_CHAIN = 32


class EncodedClause(NamedTuple):
    calls: list[Slots]
    """In the order of `Clause.calls`."""
    goals: list[Term]
    cells: "ClauseCells"


class ClauseCells(NamedTuple):
    """What the terms encode. A structure here has all the features of those that it can meet."""

    calls: list[dict[Path, Cell]]
    goals: list[list[Cell]]
    variables: Bindings


class Encoding(NamedTuple):
    clauses: dict[int, EncodedClause]
    unbounded: set[tuple[str, Path]]
    """The slots, by predicate, whose values may nest to any depth."""


def encode(clauses: Mapping[int, Clause]) -> Encoding:
    roots: _Roots = defaultdict(Sort)
    roots[BRACES, ""].has_atoms = True  # The author's goals may give any value to any variable.
    observed = {number: _ClauseEncoder(clause, roots) for number, clause in clauses.items()}
    unbounded: set[tuple[str, Path]] = set()
    encoded = {number: encoder.encode(unbounded) for number, encoder in observed.items()}
    return Encoding(encoded, unbounded)


class _ClauseEncoder:
    def __init__(self, clause: Clause, roots: _Roots) -> None:
        bindings: Bindings = {}
        self._clause, self._bindings = clause, bindings
        self._calls = [
            (instantiate(call.features, bindings), roots[call.predicate]) for call in clause.calls()
        ]
        self._goals = [
            [
                (instantiate(value, bindings), roots[goal.module, "" if goal.code else sort])
                for sort, value in goal.values
            ]
            for goal in clause.goals
        ]
        self._shared: set[Cell] = set()
        self._terms: dict[Cell, Term] = {}
        self._variables = count()
        seen: dict[Cell, Sort] = {}
        for cell, sort in (*self._calls, *(pair for goal in self._goals for pair in goal)):
            observe(cell, sort, seen, self._shared)

    def encode(self, unbounded: set[tuple[str, Path]]) -> EncodedClause:
        calls, cells = [], list[dict[Path, Cell]]()
        for call, (cell, sort) in zip(self._clause.calls(), self._calls, strict=True):
            slots: Slots = {}
            cells.append({})
            for path, inner, inner_sort in self._spread(cell, sort.find(), (), shared=False):
                slots[path], cells[-1][path] = self._term(inner, inner_sort), inner
                if inner_sort.width is None:
                    unbounded.add((call.predicate, path))
            calls.append(slots)
        goals = list(map(self._goal, self._clause.goals, self._goals))
        values = [[cell for cell, _ in goal] for goal in self._goals]
        return EncodedClause(calls, goals, ClauseCells(cells, values, self._bindings))

    def _goal(self, goal: Goal, values: list[tuple[Cell, Sort]]) -> Term:
        terms = [self._term(cell.find(), sort.find()) for cell, sort in values]
        return (f"{goal.module}:{goal.name}", *map(constant, goal.constants), *terms)

    def _spread(
        self, cell: Cell, sort: Sort, path: Path, shared: bool
    ) -> list[tuple[Path, Cell, Sort]]:
        """A shared record shares even the features that it does not mention."""
        found = []
        for name in sort.names if shared else list(cell.features or ()):
            inner, inner_sort = _feature(cell, name), sort.feature(name)
            if inner_sort.is_record:
                inner_shared = shared or inner in self._shared
                found += self._spread(inner, inner_sort, (*path, name), inner_shared)
            else:
                found.append(((*path, name), inner, inner_sort))
        return found

    def _term(self, cell: Cell, sort: Sort) -> Term:
        if cell not in self._terms:
            if cell.atoms is not None:
                self._terms[cell] = self._choice(cell.atoms, sort)
            elif functor := cell.functor:
                name, arguments = name_and_arguments(cell)
                inner = (self._term(a, sort.argument(functor, n)) for n, a in enumerate(arguments))
                self._terms[cell] = constant_text(cell) or (atom(name), *inner)
            elif sort.is_record or (
                cell.features is not None and (sort.features or sort.has_atoms)
            ):
                self._terms[cell] = self._structure(cell, sort)
            else:
                self._terms[cell] = next(self._variables)
        return self._terms[cell]

    def _structure(self, cell: Cell, sort: Sort) -> Term:
        functor, names = "'$features'", sort.names
        category = category_of(cell)
        if category and not sort.is_record and None not in sort.names_by_category:
            functor = atom(f"[{category}]")
            names = sorted(sort.names_by_category[category] - {CATEGORY})
        return (functor, *(self._term(_feature(cell, n), sort.feature(n)) for n in names))

    def _choice(self, atoms: frozenset[str], sort: Sort) -> Term:
        if (first := min(atoms)) not in sort.kinds:
            return atom_text(first)
        if len(sort.domain) <= _WIDEST_CHAIN:
            return ("'$one_of'", *self._chain(atoms, sort.domain))
        family = sort.families[sort.kinds[first]]
        links = self._chain({sort.kinds[member] for member in atoms}, family)
        member = atom(first) if len(atoms) == 1 else next(self._variables)
        return ("'$among'", str(family[0][0]), member, *links)

    def _chain(self, allowed: Collection[object], domain: Iterable[object]) -> list[Term]:
        links: list[Term] = ["0"]
        remaining = len(allowed)
        for member in domain:
            if member in allowed:
                remaining -= 1
                links.append(next(self._variables) if remaining else "1")
            else:
                links.append(links[-1])
        return links


def _feature(cell: Cell, name: str) -> Cell:
    if cell.features is None:
        cell.features = {}
    return (cell.features.get(name) or cell.features.setdefault(name, Cell())).find()
