"""An RCG whose features may hold formulas, sequences, sets or lists."""

from collections.abc import Sequence
from dataclasses import replace

from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.features import Cell
from horngram.core.grammar.rcg import Clause
from horngram.core.parse import Parse
from horngram.forest.derivation import Derivation, log_probability
from horngram.formalisms.rcg.model import RcgModel
from horngram.formalisms.shared.formulas.comparison import (
    compares_computed_values,
    without_computed,
)
from horngram.formalisms.shared.formulas.evaluation import (
    ComparedValues,
    cells_of,
    evaluated,
    with_values,
)
from horngram.parsing.lowered import Lowered
from horngram.parsing.read_back import derivation_text, derived_tree


class FormulaModel(RcgModel):
    def __init__(
        self, written: WrittenRcg, has_values: bool = True, has_signatures: bool = False
    ) -> None:
        """Where rules compare such values, the core lets any two unify, and a sieve decides."""
        clauses = written.rcg.clauses
        self._has_values = has_values
        self._true_clauses: dict[int, Clause] = {}
        if has_values and compares_computed_values(clauses):
            self._true_clauses = dict(enumerate(clauses))
            rcg = replace(written.rcg, clauses=tuple(map(without_computed, clauses)))
            written = replace(written, rcg=rcg)
        super().__init__(written, has_signatures=has_signatures)

    def true_clause(self, number: int) -> Clause:
        clause = self.core.clauses[number]
        written = self._true_clauses.get(self.core.originals.get(number, number))
        return written._replace(weight=clause.weight) if written else clause

    def lowered(self) -> Lowered:
        sieve = ComparedValues(self.true_clause, self.place) if self._true_clauses else None
        return replace(
            super().lowered(), sieve=sieve, resolved=self._resolved if self._has_values else None
        )

    def _resolved(self, derivation: Derivation) -> Cell:
        return with_values(cells_of(derivation, self.true_clause)[derivation])

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        if not self._has_values:
            return super().read_back(derivation, words)
        tree = derived_tree(self.core, derivation, words, cells_of(derivation, self.true_clause))
        _, meaning = evaluated(tree.features)
        for node in tree.subtrees():
            node.features, _ = evaluated(node.features)
        return Parse(
            tree=tree,
            derivation=derivation_text(self.core, derivation),
            features=tree.features,
            logprob=log_probability(self.core, derivation),
            semantics=meaning,
        )

    def exportable(self, form: str) -> Lowered:
        """The .rcg notation has formulas, so what is read back gets its sieve again."""
        lowered = self.lowered()
        if form != "rcg" or not self._true_clauses:
            return lowered
        clauses = tuple(map(self.true_clause, range(len(self.core.clauses))))
        return replace(lowered, rcg=replace(self.core, clauses=clauses), sieve=None)
