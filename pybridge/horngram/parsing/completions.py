"""The parses of all the sentences of an automaton."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from horngram.core.automaton import Automaton, Transition
from horngram.core.marks import Kind
from horngram.core.parse import Parse
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.open import OpenForest, words_of
from horngram.parsing.base import Analysis, Packing


@dataclass(frozen=True)
class Completions(Analysis):
    """Where each derivation of the open forest is one parse."""

    forest: OpenForest
    read_back: Callable[[PackedForest, Sequence[str]], Analysis]

    def count(self) -> int | float:
        return self.forest.graph.count

    def parses(self) -> Iterator[Parse]:
        for single in self.forest.singles():
            path = self.forest.path(single)
            [parse] = self.read_back(PackedForest(single, self.forest.steps), words_of(path)).best(
                1
            )
            yield on_path(parse, path, self.forest.automaton)

    def packing(self, kind: Kind | None) -> Packing | None:
        forest = self.forest
        if kind and not forest.automaton.has_positions:
            return None
        packing = self.read_back(PackedForest(forest.graph, forest.steps), ()).packing(kind)
        costs = forest.steps.costs if forest.is_weighted else None
        return packing and packing._replace(costs=costs, over=self._over)

    def _over(self, graph: Hypergraph) -> Analysis:
        return replace(self, forest=self.forest.over(graph))


def on_path(parse: Parse, path: Sequence[Transition], automaton: Automaton) -> Parse:
    """With the weights of its words."""
    if not automaton.is_weighted:
        return parse
    logs = (math.log(t.weight) if t.weight else -math.inf for t in path if t.weight is not None)
    return replace(parse, logprob=(parse.logprob or 0.0) + sum(logs))
