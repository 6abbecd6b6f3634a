"""A lowered grammar in which every category can be called: a sentence begins with its name."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from horngram.core.grammar.analysis import closure
from horngram.core.grammar.features import (
    COMPUTED,
    LIST,
    NO_FEATURES,
    Cell,
    Struct,
    names_in,
    variables,
)
from horngram.core.grammar.rcg import Call, Clause, Symbol
from horngram.deduction.specialization import specialized
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.sieve import Sieve
from horngram.parsing.base import Analysis, Parser
from horngram.parsing.core_parser import CoreParser
from horngram.parsing.derivations import Derivations
from horngram.parsing.lowered import Lowered
from horngram.parsing.read_back import resolved_features

SEPARATOR = "\t"
_START = "\tcall"


class Callee(NamedTuple):
    """A sentence of the parser is `opening`, then a category's arguments, parted by SEPARATOR."""

    key: Hashable
    """Callees that have the same share one parser."""
    make_parser: Callable[[], Parser[Any]]
    opening: tuple[str, ...]
    features: Callable[[Analysis], Iterable[Cell]]
    """Those that the category has in an analysis that is no rejection: at least one."""
    feature_names: Collection[str] = ()
    """All that the grammar has."""
    narrowed: Callable[[Struct], Parser[Any]] | None = None
    """A parser of at least the sentences whose category has these features, for filling holes."""


def callee(lowered: Lowered, name: str, arity: int) -> Callee:
    return Callee(
        _START,
        lambda: CoreParser(_calling(lowered)),
        (_opening(name, arity),),
        lambda analysis: _features(analysis, lowered),
        lowered.rcg.feature_names,
        lambda features: CoreParser(_narrowed(lowered, name, arity, features)),
    )


def _calling(lowered: Lowered) -> Lowered:
    rcg, names = lowered.rcg, lowered.categories()
    calls = [_call(name, predicate, rcg.arities[predicate]) for predicate, name in names.items()]
    return Lowered(
        replace(rcg, clauses=(*rcg.clauses, *calls), entries=(_START,), observed=frozenset(names)),
        _START,
        sieve=lowered.sieve and _BelowTheCall(lowered.sieve, len(rcg.clauses)),
        uses_of_a_word=lowered.uses_of_a_word,
    )


def _narrowed(lowered: Lowered, name: str, arity: int, features: Struct) -> Lowered:
    """Its chart keeps only the features that decide something, and it has no sieve."""
    rcg, names = lowered.rcg, lowered.categories()
    if not rcg.feature_names.isdisjoint((COMPUTED, LIST)):  # A formula has its value only later.
        formulas = _holding_formulas(rcg.clauses)
        features = Struct(tuple(pair for pair in features.features if pair[0] not in formulas))
    for step in reversed(lowered.features_path) if features.features else ():
        features = Struct(((step, features),))
    predicates = (p for p in names if (names[p], rcg.arities[p]) == (name, arity))
    calls = [_call(name, predicate, arity, features) for predicate in predicates]
    rcg = replace(rcg, clauses=(*rcg.clauses, *calls), entries=(_START,))
    if features.features and not rcg.extensions and not any(c.goals for c in rcg.phrasal):
        rcg = specialized(rcg) or rcg
    return Lowered(rcg, rcg.entries[0], uses_of_a_word=lowered.uses_of_a_word)


def _holding_formulas(clauses: Sequence[Clause]) -> set[str]:
    """The features that have one somewhere, or that share a variable with such a feature."""
    holders: set[str] = set()
    linked: dict[Hashable, list[Hashable]] = defaultdict(list)
    for number, clause in enumerate(clauses):
        for name, value in (pair for call in clause.calls() for pair in call.features.features):
            holders.update([name] * bool({COMPUTED, LIST}.intersection(names_in(value))))
            for variable in variables(value):
                linked[name].append((number, variable))
                linked[number, variable].append(name)
    return {name for name in closure(list[Hashable](holders), linked) if isinstance(name, str)}


def _opening(name: str, arity: int) -> str:
    return f"\t{name}/{arity}"


def _call(name: str, predicate: str, arity: int, features: Struct = NO_FEATURES) -> Clause:
    symbols: list[Symbol] = [s for n in range(arity) for s in (SEPARATOR, n)][1:]
    call = Call(predicate, tuple((n,) for n in range(arity)), features)
    return Clause(Call(_START, ((_opening(name, arity), *symbols),)), (call,))


class _BelowTheCall(Sieve):
    def __init__(self, sieve: Sieve, first_call: int) -> None:
        self._sieve, self._first_call = sieve, first_call

    def state(self, clause: int, children: Sequence[Hashable]) -> Hashable:
        return children[0] if clause >= self._first_call else self._sieve.state(clause, children)

    def check_whole(self, state: Hashable) -> None:
        self._sieve.check_whole(state)


def _features(analysis: Analysis, lowered: Lowered) -> Iterator[Cell]:
    """The category has a node for each set of features, so one derivation of each will do."""
    assert isinstance(analysis, Derivations)
    rows, steps = analysis.forest.graph.edges, analysis.forest.steps
    if not steps.rcg.has_features:
        yield Cell()
        return
    numbered = dict(enumerate(rows[1:], 1))
    agenda, seen = [analysis.forest.graph.root], {NOTHING}
    for node in agenda:  # grows as it goes
        clause = steps.steps[rows[node][0]].clause
        if clause is None or steps.rcg.clauses[clause].head.predicate == _START:
            agenda += (below := sorted({*rows[node][1::3], *rows[node][2::3]} - seen))
            seen.update(below)
            continue
        derivation = next(PackedForest(Hypergraph.below(node, numbered), steps).skeletons())
        if lowered.resolved:
            cell = lowered.resolved(derivation)
        else:
            cell = resolved_features(steps.rcg, list(derivation.nodes()))[derivation]
        for name in lowered.features_path:
            cell = (cell.find().features or {}).get(name) or Cell()
        yield cell
