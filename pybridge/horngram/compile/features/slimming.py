"""Drops the slots that cannot make a unification fail, which packs the forest tighter.

A slot matters only if some clause supplies it with a value and some caller then demands one.
Trees still show every feature, because they are resolved from the grammar as written.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import reduce
from typing import NamedTuple, TypeAlias

from horngram.compile.features.encoding import EncodedClause, Path, encode
from horngram.compile.features.sorts import Sort
from horngram.core.grammar.analysis import closure
from horngram.core.grammar.rcg import Clause
from horngram.engine.terms import ANONYMOUS, Term, term_variables

Slot: TypeAlias = tuple[str, Path]
_ALWAYS: Slot = ("", ())
NO_TERM: Term = "[]"


class ClauseTerms(NamedTuple):
    calls: tuple[Term, ...]
    """In the order of `Clause.calls`; `NO_TERM` where the predicate has no slots."""
    goals: tuple[Term, ...]


class FeatureTerms(NamedTuple):
    clauses: dict[int, ClauseTerms]
    slots: dict[str, list[Path]]
    unbounded: bool
    """Whether values may nest to any depth, so that a parse has to watch their size."""
    roots: Mapping[str | tuple[str, str], Sort] = {}

    def sort(self, predicate: str, path: Path) -> Sort:
        return reduce(Sort.feature, path, self.roots[predicate])


def feature_terms(
    clauses: Mapping[int, Clause], observed: Collection[str] = (), if_bounded: bool = False
) -> FeatureTerms:
    """`observed` predicates demand their slots; `if_bounded`, only those that cannot grow."""
    if not any(c.goals or any(a.features.features for a in c.calls()) for c in clauses.values()):
        bare = {n: ClauseTerms((NO_TERM,) * len(c.calls()), ()) for n, c in clauses.items()}
        return FeatureTerms(bare, {}, unbounded=False)
    runs_code = any(goal.code for clause in clauses.values() for goal in clause.goals)
    encoded, unbounded, roots = encode(clauses, is_decoded=bool(observed) or runs_code)
    pairs = [(clause, encoded[number]) for number, clause in clauses.items()]
    supplied = _reached(pairs, _supplies, lambda _: True, ())
    shown = {slot for slot in supplied if slot[0] in observed} - (
        unbounded if if_bounded else set()
    )
    kept = _reached(pairs, _demands, supplied.__contains__, shown) - {_ALWAYS}
    slots: dict[str, list[Path]] = {}
    for predicate, path in sorted(kept):
        slots.setdefault(predicate, []).append(path)
    terms = {
        number: ClauseTerms(
            tuple(
                ("f", *[values.get(path, ANONYMOUS) for path in slots[call.predicate]])
                if call.predicate in slots
                else NO_TERM
                for call, values in zip(clause.calls(), encoded[number].calls, strict=True)
            ),
            tuple(encoded[number].goals),
        )
        for number, clause in clauses.items()
    }
    return FeatureTerms(terms, slots, not unbounded.isdisjoint(kept), roots)


class _Uses(NamedTuple):
    """Where one variable, or one constant or structure, occurs in a clause."""

    in_head: list[Slot]
    in_body: list[Slot]
    constrained: bool


def _reached(
    pairs: list[tuple[Clause, EncodedClause]],
    implications: Callable[[_Uses], Iterator[tuple[Slot, Slot]]],
    considered: Callable[[Slot], bool],
    given: Collection[Slot],
) -> set[Slot]:
    successors: dict[Slot, set[Slot]] = defaultdict(set)
    for clause, encoded in pairs:
        for uses in _uses(clause, encoded, considered):
            for cause, effect in implications(uses):
                successors[cause].add(effect)
    return closure([_ALWAYS, *given], successors)


def _uses(
    clause: Clause, encoded: EncodedClause, considered: Callable[[Slot], bool]
) -> Iterator[_Uses]:
    constrained = {variable for goal in encoded.goals for variable in term_variables(goal)}
    places: dict[int, tuple[list[Slot], list[Slot]]] = defaultdict(lambda: ([], []))
    filled: tuple[list[Slot], list[Slot]] = ([], [])
    for number, (call, slots) in enumerate(zip(clause.calls(), encoded.calls, strict=True)):
        side = min(number, 1)
        for path, term in slots.items():
            slot = (call.predicate, path)
            if not considered(slot):
                continue
            if isinstance(term, int):
                places[term][side].append(slot)
            else:
                filled[side].append(slot)
                for variable in term_variables(term):
                    places[variable][side].append(slot)
    yield _Uses(*filled, constrained=True)
    for variable, (in_head, in_body) in places.items():
        yield _Uses(in_head, in_body, variable in constrained)


def _supplies(uses: _Uses) -> Iterator[tuple[Slot, Slot]]:
    causes = [_ALWAYS] if uses.constrained or len(uses.in_head) > 1 else uses.in_body
    return ((cause, slot) for slot in uses.in_head for cause in causes)


def _demands(uses: _Uses) -> Iterator[tuple[Slot, Slot]]:
    causes = [_ALWAYS] if uses.constrained or len(uses.in_body) > 1 else uses.in_head
    return ((cause, slot) for slot in uses.in_body for cause in causes)
