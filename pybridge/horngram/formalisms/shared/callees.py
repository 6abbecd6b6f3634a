"""A core grammar in which every category can be called: a sentence begins with its name."""

from collections.abc import Iterator
from dataclasses import replace

from horngram.core.automaton import Automaton
from horngram.core.grammar.features import Cell
from horngram.core.grammar.rcg import Call, Clause, Symbol
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.formalisms.base import Analysis
from horngram.formalisms.capabilities import SEPARATOR, Callee
from horngram.formalisms.shared.core_model import BareModel, CoreModel
from horngram.formalisms.shared.core_parser import CoreAnalysis
from horngram.formalisms.shared.read_back import resolved_features

_START = "\tcall"


class CalleeModel(BareModel):
    def __init__(self, model: CoreModel) -> None:
        rcg, names = model.core, model.callable_predicates
        calls = [_calling(name, p, rcg.arities[p]) for p, name in names.items()]
        clauses = (*rcg.clauses, *calls)
        super().__init__(
            replace(rcg, clauses=clauses, entries=(_START,), observed=frozenset(names))
        )
        self._model = model
        self.known = list(dict.fromkeys((name, rcg.arities[p]) for p, name in names.items()))

    def uses_of_a_word(self, automaton: Automaton) -> int:
        return self._model.uses_of_a_word(automaton)

    def calling(self, name: str, arity: int) -> Callee:
        return Callee(self, (_opening(name, arity),), self._features)

    def _features(self, analysis: Analysis) -> Iterator[Cell]:
        """The category has a node for each set of features, so one derivation of each will do."""
        if not isinstance(analysis, CoreAnalysis):
            return
        if not self.core.has_features:
            yield Cell()
            return
        rows, steps = analysis.forest.graph.edges, analysis.forest.steps
        numbered = dict(enumerate(rows[1:], 1))
        agenda, seen = [analysis.forest.graph.root], {NOTHING}
        for node in agenda:  # grows as it goes
            clause = steps.steps[rows[node][0]].clause
            if clause is None or self.core.clauses[clause].head.predicate == _START:
                agenda += (below := sorted({*rows[node][1::3], *rows[node][2::3]} - seen))
                seen.update(below)
                continue
            forest = PackedForest(Hypergraph.below(node, numbered), steps)
            derivation = next(forest.skeletons())
            cell = resolved_features(self.core, list(derivation.nodes()))[derivation]
            for name in self._model.features_path:
                cell = (cell.find().features or {}).get(name) or Cell()
            yield cell


def _opening(name: str, arity: int) -> str:
    return f"\t{name}/{arity}"


def _calling(name: str, predicate: str, arity: int) -> Clause:
    symbols: list[Symbol] = [s for n in range(arity) for s in (SEPARATOR, n)][1:]
    call = Call(predicate, tuple((n,) for n in range(arity)))
    return Clause(Call(_START, ((_opening(name, arity), *symbols),)), (call,))
