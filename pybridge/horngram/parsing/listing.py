"""A forest with an edge for each parse: for the few analyses whose packing cannot be asked."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from horngram.core.errors import UsageError
from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.marks import Kind
from horngram.core.parse import Parse, aside
from horngram.core.tree import Tree, Word, as_node, children_of
from horngram.core.walk import fold
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.ranking import IMPOSSIBLE
from horngram.forest.unfolding import PASS
from horngram.parsing.base import Analysis, Packing

NO_PLACES = "the nodes of these abstract structures have no one place in the sentence"


def packing_of(analysis: Analysis, kind: Kind | None) -> Packing:
    return analysis.packing(kind) or Listed(listed(analysis)).packing(kind)


def listed(analysis: Analysis) -> list[Parse]:
    count = analysis.count()
    if count is None:
        raise UsageError("a commutative grammar gives one witness, and no forest; ask whole()")
    if count == math.inf:
        raise UsageError("this can only be answered by listing the parses, which have no end")
    return list(analysis.parses())


@dataclass(frozen=True)
class Listed(Analysis):
    found: Sequence[Parse]

    def count(self) -> int:
        return len(self.found)

    def parses(self) -> Sequence[Parse]:
        return self.found

    def packing(self, kind: Kind | None) -> Packing:
        """The label of a parse, and its node, is its place counted from 1."""
        numbers = range(1, len(self.found) + 1)
        rows = [(n, NOTHING, NOTHING) for n in numbers]
        root = [part for n in numbers for part in (PASS, NOTHING, n)]
        logs = [parse.logprob for parse in self.found if parse.logprob is not None]
        marks_of = _arcs if kind == "arcs" else _constituents
        return Packing(
            Hypergraph([*rows, root] if rows else []),
            [0.0, *(min(-log, IMPOSSIBLE) for log in logs)] if logs else None,
            self._over,
            {n: list(marks_of(self.found[n - 1])) for n in numbers if kind},
        )

    def _over(self, graph: Hypergraph) -> Analysis:
        labels = {label for row in graph.edges for label in row[::3]} - {PASS}
        return Listed([self.found[label - 1] for label in sorted(labels)])


def _arcs(parse: Parse) -> Iterator[Hashable]:
    pairs = zip(parse.heads or (), parse.relations or (), strict=True)
    return ((head, n, relation) for n, (head, relation) in enumerate(pairs, 1))


def _constituents(parse: Parse) -> Iterator[Hashable]:
    if aside(parse).is_abstract:
        raise UsageError(NO_PLACES)
    found = []

    def covered(node: Tree | Word, below: list[list[Range]]) -> list[Range]:
        if isinstance(node, Word):
            return [(node.position, node.position + 1)]
        if runs := coalesced(run for child in below for run in child):
            found.append((node.label, tuple(runs)))
        return runs

    fold(as_node(parse.tree), children_of, covered)
    return iter(found)
