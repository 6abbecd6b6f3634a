"""Drops the slots that cannot make a unification fail, which packs the forest tighter.

Trees still show every feature, because they are resolved from the grammar as written.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from horngram.compile.features.encoding import Encoding, Path, encode
from horngram.compile.features.flow import Slot, tested_slots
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


def feature_terms(clauses: Mapping[int, Clause], observed: Collection[str] = ()) -> FeatureTerms:
    """`observed` predicates demand their slots."""
    if not any(c.goals or any(a.features.features for a in c.calls()) for c in clauses.values()):
        bare = {n: ClauseTerms((NO_TERM,) * len(c.calls()), ()) for n, c in clauses.items()}
        return FeatureTerms(bare, {}, unbounded=False)
    encoded, unbounded = encoding = encode(clauses)
    kept = kept_slots(clauses, encoding, head_slots(clauses, encoding, observed))
    slots = by_predicate(kept)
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
    return FeatureTerms(terms, slots, not unbounded.isdisjoint(kept))


def head_slots(
    clauses: Mapping[int, Clause], encoding: Encoding, predicates: Collection[str]
) -> set[Slot]:
    heads = ((clause.head.predicate, encoding.clauses[n].calls[0]) for n, clause in clauses.items())
    return {(name, path) for name, slots in heads if name in predicates for path in slots}


def kept_slots(clauses: Mapping[int, Clause], encoding: Encoding, asked: set[Slot]) -> set[Slot]:
    pairs = [(clause, encoding.clauses[number]) for number, clause in clauses.items()]
    return tested_slots(pairs, asked, encoding.unbounded)


def by_predicate(slots: Collection[Slot]) -> dict[str, list[Path]]:
    paths: dict[str, list[Path]] = {}
    for predicate, path in sorted(slots):
        paths.setdefault(predicate, []).append(path)
    return paths
