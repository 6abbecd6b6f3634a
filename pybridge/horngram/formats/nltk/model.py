"""A feature grammar with NLTK's values, and with its way of counting."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from horngram.core.errors import LimitError
from horngram.core.grammar import features
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.features import Cell, Struct, Tagged, Value, atom_cell, instantiate
from horngram.core.grammar.rcg import Clause
from horngram.core.parse import Parse
from horngram.diagnosis.reasons import clash_finding
from horngram.forest.derivation import Derivation, PackedForest, log_probability
from horngram.forest.sieve import RefusedError, Sieve, sifted
from horngram.formalisms.rcg.model import RcgModel
from horngram.formats.nltk import values
from horngram.formats.nltk.comparison import compares_computed_values, without_computed
from horngram.formats.nltk.repeats import skeleton
from horngram.parsing.lowered import Lowered, SameParse
from horngram.parsing.read_back import derivation_text, derived_tree


class FeatureModel(RcgModel):
    def __init__(self, written: WrittenRcg, has_values: bool) -> None:
        """`has_values` says that it has formulas, sequences, sets or lists."""
        clauses = written.rcg.clauses
        self._has_values = has_values
        self._true_clauses: dict[int, Clause] = {}
        if has_values and compares_computed_values(clauses):
            self._true_clauses = dict(enumerate(clauses))
            rcg = replace(written.rcg, clauses=tuple(map(without_computed, clauses)))
            written = replace(written, rcg=rcg)
        self._rivals = _rivals(clauses)
        super().__init__(written)

    def true_clause(self, number: int) -> Clause:
        own = self._true_clauses.get(self.core.originals.get(number, number))
        return own or self.core.clauses[number]

    def lowered(self) -> Lowered:
        lowered, rivals = super().lowered(), self._rivals
        if self._true_clauses:
            return replace(lowered, sieve=_Edges(self, rivals))
        return replace(lowered, same_parse=_SameEdge(self, rivals) if rivals else None)

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        if not self._has_values:
            return super().read_back(derivation, words)
        try:
            tree = derived_tree(self.core, derivation, words, self._cells(derivation))
            meaning = tree.features.get("SEM", tree.features.get("sem"))
            for node in tree.subtrees():
                node.features = values.shown(node.features)
        except RecursionError:
            raise LimitError(
                "gave up: the semantics has no normal form, or nests too deeply"
            ) from None
        return Parse(
            tree=tree,
            derivation=derivation_text(self.core, derivation),
            features=tree.features,
            logprob=log_probability(self.core, derivation),
            semantics=None if meaning is None else values.text_of(meaning, False),
        )

    def _cells(self, derivation: Derivation) -> dict[Derivation, Cell]:
        """Each use of a rule gets new names for its binding variables, such as `@x`."""
        cells: dict[Derivation, Cell] = {}
        binders: list[tuple[str, Cell]] = []
        for node in derivation.nodes():
            clause, bindings = self.true_clause(node.clause), features.Bindings()
            head = instantiate(clause.head.features, bindings)
            _merge(cells.setdefault(node, head), head, [])
            for call, child in zip(clause.body, node.children, strict=True):
                cells[child] = instantiate(call.features, bindings)
            binders += [pair for pair in bindings.items() if pair[0].startswith("@")]
        for number, (name, cell) in enumerate(binders, 1):
            features.unify(cell, atom_cell(f"{name}{number}"))
        return cells


def _merge(left: Cell, right: Cell, compared: list[tuple[Cell, Cell]]) -> None:
    """Unifies, but two computed values are only noted: their variables may be filled later."""
    left, right = left.find(), right.find()
    if left is right:
        return
    if left.features is None or right.features is None:
        features.unify(left, right)
    elif values.COMPUTED in left.features or values.COMPUTED in right.features:
        compared.append((left, right))
    else:
        right.forward = left
        for name, cell in list(right.features.items()):
            _merge((left.find().features or {}).setdefault(name, cell), cell, compared)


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


class _Edges(Sieve):
    """NLTK identifies an edge by its rule with the children's values filled in."""

    cause = "its rules compare formulas, sequences or sets, which are evaluated after the parse"

    def __init__(self, model: FeatureModel, rivals: dict[int, int]) -> None:
        self._model, self._rivals = model, rivals

    def state(self, clause: int, children: Sequence[Any]) -> Hashable:
        return features.frozen(self._filled(clause, children)[:1])[0]

    def identity(self, clause: int, children: Sequence[Any]) -> Hashable:
        if clause not in self._rivals:
            return clause
        return self._rivals[clause], _ordered(
            tuple(features.frozen(self._filled(clause, children)))
        )

    def _filled(self, number: int, children: Sequence[Value]) -> list[Cell]:
        """The head and the calls with their variables bound, and nothing more added to them."""
        clause, bindings, compared = (
            self._model.true_clause(number),
            features.Bindings(),
            list[tuple[Cell, Cell]](),
        )
        try:
            for call, child in zip(clause.body, children, strict=True):
                _merge(instantiate(call.features, bindings), instantiate(child, {}), compared)
            for pair in compared:
                first, second = map(features.plain, pair)
                if values.identity(first) != values.identity(second):
                    raise features.ClashError(values.text_of(first), values.text_of(second))
        except features.ClashError as clash:
            cause = (
                f"in the rule for {clause.head.predicate} at {self._model.place(number)}, {clash}"
            )
            raise RefusedError(clash_finding(cause).text) from None
        return [instantiate(call.features, bindings) for call in clause.calls()]


def _ordered(value: Any) -> Hashable:
    """Without the order of features."""
    if isinstance(value, Struct):
        return frozenset((name, _ordered(inner)) for name, inner in value.features)
    return tuple(map(_ordered, value)) if type(value) in (tuple, Tagged) else value
