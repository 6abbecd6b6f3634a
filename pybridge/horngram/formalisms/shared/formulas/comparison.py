"""Where a grammar compares computed values, which only their results can decide."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from horngram.core.grammar.analysis import closure
from horngram.core.grammar.features import COMPUTED, Struct, Tagged, Value, Var
from horngram.core.grammar.rcg import Clause
from horngram.formalisms.shared.formulas.values import is_computed


def compares_computed_values(clauses: Sequence[Clause]) -> bool:
    """It goes by the names of features, so it may say so needlessly."""
    holders: set[str] = set()
    spreads: dict[str, set[str]] = defaultdict(set)
    tested: set[str] = set()
    for clause in clauses:
        head, *body = (list(_pairs(call.features, "")) for call in clause.calls())
        asked = [pair for own in body for pair in own]
        uses = Counter[Value](value for _, _, value in asked if isinstance(value, Var))
        names: dict[Value, set[str]] = defaultdict(set)
        for outer, name, value in (*head, *asked):
            spreads[name].add(outer)
            holders.update([name] * is_computed(value))
            names[value].update([name] * isinstance(value, Var))
        for own in names.values():
            for name in own:
                spreads[name] |= own
        tested.update(name for _, name, value in asked if is_computed(value) or uses[value] > 1)
        # A head that has one variable twice may hand two values to be compared.
        twice = Counter[Value](value for _, _, value in head if isinstance(value, Var))
        tested.update(name for _, name, value in head if twice[value] > 1 and not uses[value])
    return not tested.isdisjoint(closure(holders, spreads))


def _pairs(value: Value, outer: str) -> Iterator[tuple[str, str, Value]]:
    """Each feature, after the one that holds it."""
    value = value.value if isinstance(value, Tagged) else value
    if isinstance(value, Struct) and not is_computed(value):
        for name, inner in value.features:
            yield outer, name, inner
            yield from _pairs(inner, name)


def without_computed(clause: Clause) -> Clause:
    """For the chart, in which any two computed values then unify."""

    def changed(value: Value) -> Value:
        if isinstance(value, Tagged):
            return Tagged(value.var, changed(value.value))
        return inside(value) if isinstance(value, Struct) else value

    def inside(value: Struct) -> Struct:
        if is_computed(value):
            return Struct(((COMPUTED, "?"),))
        return Struct(tuple((name, changed(inner)) for name, inner in value.features))

    head, *body = (call._replace(features=inside(call.features)) for call in clause.calls())
    return clause._replace(head=head, body=tuple(body))
