"""The parses of all the sentences of an automaton."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from horngram.core.automaton import Automaton, Transition
from horngram.core.errors import UsageError
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.open import OpenForest, words_of
from horngram.formalisms.base import Analysis, Packing, Parser
from horngram.formalisms.shared.listing import Listed, listed


@dataclass(frozen=True)
class Completions(Analysis):
    forest: OpenForest
    analysis_of: Callable[[PackedForest, Sequence[str]], Analysis]
    """The formalism's parses of a forest and its words."""
    identity: Callable[[PackedForest], Hashable] | None = None
    """Where several derivations may be one parse: which, for a forest with one of them."""

    @property
    def repeats(self) -> bool:
        return self.identity is not None

    def count(self) -> int | float:
        if not self.repeats:
            return self.forest.graph.count
        if not self.forest.graph.is_cyclic:
            return sum(1 for _ in self._distinct())
        if self.forest.has_endless_sentences():
            return math.inf
        raise UsageError("with holes, this grammar's parses are counted only if it has no cycles")

    def parses(self) -> Iterator[Parse]:
        for single, path in self._distinct():
            parse = next(iter(self.analysis_of(single, words_of(path)).parses()))
            yield _on_path(parse, path, self.forest.automaton)

    def _distinct(self) -> Iterator[tuple[PackedForest, list[Transition]]]:
        seen = set()
        for graph in self.forest.singles():
            single, path = PackedForest(graph, self.forest.steps), self.forest.path(graph)
            if self.identity is not None:
                # Two arcs of a lattice may be equal, and still two.
                key = (tuple(map(id, path)), self.identity(single))
                if key in seen:
                    continue
                seen.add(key)
            yield single, path

    def packing(self, kind: Kind | None) -> Packing | None:
        forest = self.forest
        if self.repeats or (kind and not forest.automaton.has_positions):
            return None
        own = self.analysis_of(PackedForest(forest.graph, forest.steps), ()).packing(kind)
        costs = forest.steps.costs if forest.is_weighted else None
        return own and own._replace(costs=costs, over=self._over)

    def _over(self, graph: Hypergraph) -> Analysis:
        return replace(self, forest=self.forest.over(graph))


def by_search(parser: Parser[object], automaton: Automaton) -> Listed:
    """Tries each sentence, for a grammar that no chart parses."""
    if automaton.is_cyclic:
        raise UsageError(
            "an open end needs a simple RCG that Prolog's chart parses: no free word order, frames,"
            " negation, tests or repeated variables, with some of which it is undecidable."
            " Holes for single words work with any grammar"
        )
    parses: list[Parse] = []
    for path in automaton.paths():
        tokens = [transition.token for transition in path]
        analysis = parser.analysis(tokens, words_of(path), parser.search(tokens))
        found = analysis.parses() if analysis.count() is None else listed(analysis)
        parses += (_on_path(parse, path, automaton) for parse in found)
    return Listed(sorted(parses, key=lambda p: (-(p.logprob or 0), len(p.sentence.split()))))


def _on_path(parse: Parse, path: Sequence[Transition], automaton: Automaton) -> Parse:
    logprob = parse.logprob
    if automaton.is_weighted:
        logs = (math.log(t.weight) if t.weight else -math.inf for t in path if t.weight is not None)
        logprob = (logprob or 0.0) + sum(logs)
    return replace(parse, logprob=logprob, _words=tuple(words_of(path)))
