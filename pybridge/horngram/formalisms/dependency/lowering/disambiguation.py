"""Where several rules license one arc, a context-free grammar that still has each tree once.

It is the subset construction: a new symbol stands for all the symbols, features and relative
weights that one subtree can have. So the result has no features.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import product
from typing import TypeAlias

from horngram.core.grammar import features
from horngram.core.grammar.rcg import Call, Clause, Rcg
from horngram.diagnosis.clashes import head_features
from horngram.formalisms.dependency.grammar import Entry
from horngram.formalisms.dependency.lowering.clauses import Lowering

_State: TypeAlias = tuple[Hashable, frozenset[tuple[str, features.Value, float]]]
_MOST_SYMBOLS, _DIGITS = 1500, 12


def unambiguous(lowering: Lowering, weighted: bool) -> Rcg | None:
    """None if the symbols would be too many."""
    rcg, start = lowering.rcg, lowering.rcg.entries[0]
    by_calls: dict[tuple[str, ...], list[tuple[Hashable, Clause]]] = defaultdict(list)
    for origin, clause in zip(lowering.origins, rcg.clauses, strict=True):
        assert isinstance(origin, Hashable)
        by_calls[tuple(call.predicate for call in clause.body)].append((origin, clause))
    states: list[_State] = []
    names: dict[_State, str] = {}
    taken: Counter[str] = Counter()
    clauses, labels, spelled = [], dict(rcg.labels), set[object]()

    def add(children: Sequence[_State]) -> None:
        results: dict[Hashable, dict[tuple[str, features.Value], float]] = defaultdict(dict)
        models = {}
        for choice in product(*(members for _, members in children)):
            for origin, clause in by_calls.get(tuple(name for name, _, _ in choice), ()):
                written = [call.features for call in clause.calls()]
                if (value := head_features(written, [below for _, below, _ in choice])) is not None:
                    weight = 1.0 if clause.weight is None or not weighted else clause.weight
                    for _, _, factor in choice:
                        weight *= factor
                    key, weights = (clause.head.predicate, value), results[origin]
                    weights[key], models[origin] = max(weights.get(key, 0), weight), clause
        for origin, weights in results.items():
            best = max(weights.values())
            members = frozenset(
                (*k, float(f"{w / best if best else 1:.{_DIGITS}}")) for k, w in weights.items()
            )
            # Two entries of a word make two trees, so they may not become one rule.
            is_twin = isinstance(origin, Entry) and (origin.word, members) in spelled
            spelled.add((origin.word, members) if isinstance(origin, Entry) else None)
            if (state := (origin if is_twin else None, members)) not in names:
                symbol = min(name for name, _ in weights)
                taken[symbol] += 1
                names[state] = name = f"{symbol}__{taken[symbol]}" if symbol != start else start
                labels[name] = rcg.label(symbol)
                states.append(state)
            body = tuple(Call(names[child], ((n,),)) for n, child in enumerate(children))
            head = Call(names[state], models[origin].head.arguments)
            clauses.append(Clause(head, body, weight=best if weighted else None))

    add([])
    pairs = {calls for calls in by_calls if len(calls) == 2}
    for number, state in enumerate(states):  # grows as it goes
        if len(states) > _MOST_SYMBOLS:
            return None
        add([state])
        for other in states[: number + 1]:
            for pair in dict.fromkeys([(state, other), (other, state)]):
                if any((a[0], b[0]) in pairs for a, b in product(pair[0][1], pair[1][1])):
                    add(pair)
    return Rcg(tuple(clauses), (start,), labels) if taken[start] else rcg
