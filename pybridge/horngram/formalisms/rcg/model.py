"""A grammar that is already an RCG, whichever notation it came in."""

from collections.abc import Iterator, Sequence

from horngram.compile.complexity import degree
from horngram.core.grammar import analysis
from horngram.core.grammar.builder import WrittenRcg
from horngram.core.grammar.rcg import Rcg
from horngram.core.parse import Parse
from horngram.forest.derivation import Derivation, PackedForest, log_probability
from horngram.formalisms.base import Report
from horngram.formalisms.shared.context_free import ContextFreeReader
from horngram.formalisms.shared.core_model import CoreModel
from horngram.formalisms.shared.read_back import derivation_text, derived_tree


class RcgModel(CoreModel):
    def __init__(self, written: WrittenRcg, retry_lower_case: bool = False) -> None:
        self._written = written
        self._retry_lower_case = retry_lower_case

    @property
    def core(self) -> Rcg:
        return self._written.rcg

    def read_back(self, derivation: Derivation, words: Sequence[str]) -> Parse:
        tree = derived_tree(self.core, derivation, words)
        return Parse(
            tree=tree,
            derivation=derivation_text(self.core, derivation),
            features=tree.features if self.core.has_features else None,
            logprob=log_probability(self.core, derivation),
        )

    def parses(
        self, forest: PackedForest, words: Sequence[str], shared: bool = False
    ) -> Iterator[Parse]:
        rcg = self.core
        if (
            type(self).read_back is not RcgModel.read_back
            or rcg.has_features
            or not rcg.is_context_free
        ):
            return super().parses(forest, words)
        return map(ContextFreeReader(rcg, words, shared).parse, forest.skeletons(shared))

    def tokens(self, words: Sequence[str]) -> list[str]:
        tokens, known = super().tokens(words), self.vocabulary
        if not self._retry_lower_case:
            return tokens
        return [w.lower() if w not in known and w.lower() in known else w for w in tokens]

    def report(self) -> Report:
        rcg = self.core
        exponent = degree(rcg)
        complexity = "O(n)" if exponent == 1 else f"O(n^{exponent})"
        if rcg.has_features:
            complexity += ", times the feature values that occur"
        facts: dict[str, str | int] = {
            "class": self._class(),
            "start": self._shown_start(),
            "clauses": len(rcg.clauses),
            "predicates": len(rcg.arities),
            "words": len(rcg.vocabulary),
            "fan-out": max(rcg.arities.values()),
            "rank": max(len(clause.body) + len(clause.negative) for clause in rcg.clauses),
            "complexity": complexity,
        }
        warnings = [*self._written.warnings, *self._words_read_as_variables()]
        spaced = sorted(word for word in rcg.vocabulary if len(word.split()) != 1)
        warnings += [
            f'"{word}" is one word, which only a list of words can hold' for word in spaced
        ]
        return Report(facts, {**self._useless_symbols(), "warning": warnings})

    def _shown_start(self) -> str:
        if self.core.label(self.start) is not None:
            return self.start
        choices = (clause for clause in self.core.clauses if clause.head.predicate == self.start)
        return ", ".join(clause.body[0].predicate for clause in choices)

    def _class(self) -> str:
        rcg = self.core
        if rcg.extensions:
            name = f"RCG ({', '.join(sorted(rcg.extensions))})"
        elif max(rcg.arities.values()) == 1:
            name = "context-free grammar (simple RCG of fan-out 1)"
        else:
            name = "simple RCG (LCFRS, MCFG)"
        extras = {"features": rcg.has_features, "weights": rcg.weighted}
        present = " and ".join(extra for extra, has in extras.items() if has)
        return f"{name} with {present}" if present else name

    def _useless_symbols(self) -> dict[str, list[str]]:
        rcg = self.core
        rules = [
            (clause.head.predicate, [call.predicate for call in clause.calls()[1:]], place)
            for clause, place in zip(rcg.clauses, self._written.places, strict=True)
        ]
        needed = ((c.head.predicate, [call.predicate for call in c.body]) for c in rcg.clauses)
        return analysis.useless_symbols(rules, rcg.entries, needed)

    def _words_read_as_variables(self) -> Iterator[str]:
        for clause, place in zip(self.core.clauses, self._written.places, strict=True):
            used = {symbol for argument in clause.right_arguments() for symbol in argument}
            for number, name in enumerate(clause.names):
                if number not in used and len(name) > 2 and name[1:].isalpha():
                    yield f'{place}: {name} is a variable and matches anything; a word is "{name}"'
