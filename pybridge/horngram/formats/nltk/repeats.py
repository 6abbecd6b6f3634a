"""Finds the feature rules that NLTK does not count as parses of their own.

NLTK identifies an edge by its rule with the children's values filled in. So beside
`NP[NUM=?n] -> N[NUM=?n]`, the rule `NP[NUM=pl] -> N[NUM=pl]` only repeats an edge, provided that
every N has a number.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import compress
from operator import itemgetter

from horngram.core.grammar.analysis import derivable
from horngram.core.grammar.features import Struct, Tagged, Value, Var
from horngram.core.grammar.rcg import Call, Clause

Slot = tuple[str, str]


def repeated_rules(clauses: Sequence[Clause]) -> set[int]:
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for number, clause in enumerate(clauses):
        if clause.body and any(call.features.features for call in clause.body):
            alike[clause.weight, *map(skeleton, clause.calls())].append(number)
    groups = [group for group in alike.values() if len(group) > 1]
    if not groups:
        return set()
    open_slots = _open_slots(clauses)
    return {number for group in groups for number in _repeated(group, clauses, open_slots)}


def canonical(calls: Sequence[Call]) -> Hashable:
    """Equal for rules that differ in the order of their features and the names of variables."""
    numbers: dict[Var, int] = {}

    def form(value: Value) -> Hashable:
        if isinstance(value, Struct):
            return tuple(
                [(name, form(inner)) for name, inner in sorted(value.features, key=itemgetter(0))]
            )
        if isinstance(value, Tagged):
            return None, form(value.var), form(value.value)
        return numbers.setdefault(value, len(numbers)) if isinstance(value, Var) else value

    return tuple([(call.predicate, call.arguments, form(call.features)) for call in calls])


def _repeated(group: list[int], clauses: Sequence[Clause], open_slots: set[Slot]) -> Iterator[int]:
    """A rule is compared only with those that have its values wherever they have no variable."""
    values = {n: [value for _, value in _values(clauses[n].calls())] for n in group}
    generals: dict[tuple[bool, ...], dict[Hashable, list[int]]] = defaultdict(dict)
    for number in group:
        fixed = tuple(not isinstance(value, Var) for value in values[number])
        generals[fixed].setdefault(tuple(compress(values[number], fixed)), []).append(number)
    for special in group:
        fitting = (
            general
            for fixed, by_values in generals.items()
            for general in by_values.get(tuple(compress(values[special], fixed)), ())
        )
        if any(_repeats(clauses[special], clauses[general], open_slots) for general in fitting):
            yield special


def skeleton(call: Call) -> Hashable:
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
