"""Finds the feature rules that NLTK does not count as parses of their own.

NLTK identifies an edge by its rule with the children's values filled in. So beside
`NP[NUM=?n] -> N[NUM=?n]`, the rule `NP[NUM=pl] -> N[NUM=pl]` only repeats an edge, provided that
every N has a number.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from horngram.core.analysis import derivable
from horngram.core.features import Value, Var
from horngram.core.rcg import Call, Clause

Slot = tuple[str, str]


def repeated_rules(clauses: Sequence[Clause]) -> set[int]:
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for number, clause in enumerate(clauses):
        if clause.body and any(call.features.features for call in clause.body):
            alike[clause.weight, *map(_skeleton, clause.calls())].append(number)
    groups = [group for group in alike.values() if len(group) > 1]
    if not groups:
        return set()
    open_slots = _open_slots(clauses)
    return {
        special
        for group in groups
        for special in group
        if any(_repeats(clauses[special], clauses[general], open_slots) for general in group)
    }


def _skeleton(call: Call) -> Hashable:
    return call.predicate, call.arguments, frozenset(name for name, _ in call.features.features)


def _values(calls: Sequence[Call]) -> Iterator[tuple[Slot, Value]]:
    for call in calls:
        for name, value in sorted(call.features.features, key=lambda pair: pair[0]):
            yield (call.predicate, name), value


def _open_slots(clauses: Sequence[Clause]) -> set[Slot]:
    """The features of categories that some derivation may leave without an atom."""
    asked: dict[str, set[str]] = defaultdict(set)
    for clause in clauses:
        for (predicate, name), _ in _values(clause.body):
            asked[predicate].add(name)
    reasons = []
    for clause in clauses:
        given = dict(clause.head.features.features)
        sources: dict[Value | None, list[Slot]] = defaultdict(list)
        for slot, value in _values(clause.body):
            if isinstance(value, Var):
                sources[value].append(slot)
        for name in asked[clause.head.predicate]:
            if not isinstance(given.get(name), str):
                reasons.append(((clause.head.predicate, name), sources[given.get(name)]))
    return derivable(reasons)


def _repeats(special: Clause, general: Clause, open_slots: set[Slot]) -> bool:
    filled: dict[Value, Value] = {}
    pairs = zip(_values(general.calls()), _values(special.calls()), strict=True)
    for (_, wide), (_, narrow) in pairs:
        if isinstance(wide, Var) and (isinstance(narrow, str) or narrow == wide):
            if filled.setdefault(wide, narrow) != narrow:
                return False
        elif wide != narrow:
            return False
    fixed = {variable for variable, value in filled.items() if isinstance(value, str)}
    always_given = {value for slot, value in _values(general.body) if slot not in open_slots}
    return bool(fixed) and fixed <= always_given
