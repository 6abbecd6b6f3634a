"""Drops the slots that cannot make a unification fail, which packs the forest tighter.

Trees still show every feature, because they are resolved from the grammar as written.
"""

from collections.abc import Collection, Mapping
from functools import reduce
from typing import NamedTuple

from horngram.compile.features.encoding import Path, encode
from horngram.compile.features.flow import tested_slots
from horngram.compile.features.sorts import Sort
from horngram.core.grammar.rcg import Clause
from horngram.core.prolog.text import ANONYMOUS, Term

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
    shown = {
        (c.head.predicate, p) for c, e in pairs if c.head.predicate in observed for p in e.calls[0]
    }
    kept = tested_slots(pairs, shown - unbounded if if_bounded else shown, unbounded)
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
