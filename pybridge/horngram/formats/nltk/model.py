"""A feature grammar with NLTK's way of counting."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from horngram.core.grammar import features
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.features import Struct, Tagged, Value
from horngram.core.grammar.rcg import Clause
from horngram.forest.derivation import PackedForest
from horngram.forest.sieve import sifted
from horngram.formalisms.rcg.formula_model import FormulaModel
from horngram.formalisms.shared.formulas.evaluation import ComparedValues
from horngram.formats.nltk.repeats import skeleton
from horngram.parsing.lowered import Lowered, SameParse


class FeatureModel(FormulaModel):
    def __init__(self, written: WrittenRcg, has_values: bool) -> None:
        super().__init__(written, has_values)
        self._rivals = _rivals(written.rcg.clauses)

    def lowered(self) -> Lowered:
        same_edge = _SameEdge(self, self._rivals) if self._rivals else None
        return replace(super().lowered(), same_parse=same_edge)


def _rivals(clauses: Sequence[Clause]) -> dict[int, int]:
    """The rules that look like some other but for their values, each with its group's number."""
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for number, clause in enumerate(clauses):
        if any(call.features.features for call in clause.body):
            alike[clause.weight, *map(skeleton, clause.calls())].append(number)
    return {number: group[0] for group in alike.values() if group[1:] for number in group}


class _SameEdge(SameParse):
    cause = "NLTK counts two rules once where their children's values make them equal"

    def __init__(self, model: FeatureModel, rivals: dict[int, int]) -> None:
        self._model, self._rivals = model, rivals

    def is_possible(self) -> bool:
        return self._may_meet(self._rivals)

    def merged(self, forest: PackedForest, tokens: Sequence[str] | None) -> PackedForest | None:
        """Two rules can only be one edge where they build one node."""
        steps = forest.steps.steps
        nodes = {frozenset(row[::3]) for row in forest.graph.edges if len(row) > 3}
        if not any(self._may_meet({steps[label].clause for label in labels}) for labels in nodes):
            return forest
        return None if tokens is None else sifted(forest, _Edges(self._model, self._rivals))[0]

    def _may_meet(self, clauses: Iterable[int | None]) -> bool:
        groups: dict[int, list[int]] = defaultdict(list)
        for clause in clauses:
            if clause is not None and clause in self._rivals:
                groups[self._rivals[clause]].append(clause)
        pairs = (pair for group in groups.values() for pair in combinations(group, 2))
        return any(features.are_unifiable(*map(self._whole, pair)) for pair in pairs)

    def _whole(self, clause: int) -> Value:
        calls = self._model.true_clause(clause).calls()
        return Struct(tuple((str(n), call.features) for n, call in enumerate(calls)))


class _Edges(ComparedValues):
    """NLTK identifies an edge by its rule with the children's values filled in."""

    def __init__(self, model: FeatureModel, rivals: dict[int, int]) -> None:
        super().__init__(model.true_clause, model.place)
        self._rivals = rivals

    def identity(self, clause: int, children: Sequence[Any]) -> Hashable:
        if clause not in self._rivals:
            return clause
        return self._rivals[clause], _ordered(tuple(features.frozen(self.filled(clause, children))))


def _ordered(value: Any) -> Hashable:
    """Without the order of features."""
    if isinstance(value, Struct):
        return frozenset((name, _ordered(inner)) for name, inner in value.features)
    return tuple(map(_ordered, value)) if type(value) in (tuple, Tagged) else value
