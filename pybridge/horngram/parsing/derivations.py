"""The parses of a sentence where each derivation of the core is one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from horngram.core.grammar.rcg import Clause, coalesced
from horngram.core.marks import Kind
from horngram.core.parse import Parse, with_words
from horngram.forest.derivation import PackedForest
from horngram.forest.hypergraph import Hypergraph
from horngram.forest.places import Marks, Places, Ranges
from horngram.parsing.base import Analysis, Marker, Packing
from horngram.parsing.read_back import derived_tree

_MOST_WORDS_SHARED = 300
"""Remembering what each subderivation gave is quadratic in the depth of a tree."""


def tree_parses(forest: PackedForest, words: Sequence[str], shared: bool) -> Iterator[Parse]:
    return (Parse(tree=derived_tree(forest.steps.rcg, one, words)) for one in forest)


def tree_marks(forest: PackedForest, kind: Kind) -> tuple[Hypergraph, Marks] | None:
    """For trees in which a clause is a node over its ranges."""
    rcg, steps, rows = forest.steps.rcg, forest.steps.steps, forest.graph.edges
    if rcg.extensions and not all(map(_keeps_calls_inside, rcg.phrasal)):
        return None

    @cache
    def label_of(step: int) -> str | None:
        clause = steps[step].clause
        assert clause is not None
        return rcg.label(rcg.clauses[clause].head.predicate)

    @cache
    def runs_of(ranges: Ranges) -> Ranges:
        return tuple(coalesced(r for r in ranges if r[0] < r[1]))

    marks: Marks = {
        node: ((label, runs),)
        for node, ranges in Places(forest).of_nodes().items()
        if (label := label_of(rows[node][0])) is not None and (runs := runs_of(ranges))
    }
    return forest.graph, marks


def _keeps_calls_inside(clause: Clause) -> bool:
    """Otherwise a child may cover words beyond its parent's ranges."""
    inside = {symbol for argument in clause.head.arguments for symbol in argument}
    symbols = (symbol for call in clause.body for argument in call.arguments for symbol in argument)
    return all(isinstance(symbol, int) and symbol in inside for symbol in symbols)


@dataclass(frozen=True)
class Derivations(Analysis):
    forest: PackedForest
    words: Sequence[str] | None
    """None where each parse has its own, as the orders of a tree do."""
    read: Callable[[PackedForest, Sequence[str], bool], Iterator[Parse]] = tree_parses
    """Its last argument says whether the parts that parses have in common may be one object."""
    marks: Marker | None = tree_marks
    """None where only the parses themselves can tell."""

    def count(self) -> int | float:
        return self.forest.graph.count

    def parses(self, shared: bool = False) -> Iterator[Parse]:
        words = self.words
        parses = self.read(self.forest, words or (), shared)
        return parses if words is None else (with_words(parse, words) for parse in parses)

    def best(self, k: int) -> list[Parse]:
        return list(islice(self.parses(k > 1 and len(self.words or ()) <= _MOST_WORDS_SHARED), k))

    def packing(self, kind: Kind | None) -> Packing | None:
        steps = self.forest.steps
        marked = (self.marks and self.marks(self.forest, kind)) if kind else (self.forest.graph, {})
        if not marked:
            return None
        return Packing(
            marked[0],
            steps.costs if steps.rcg.weighted else None,
            lambda graph: replace(self, forest=PackedForest(graph, steps)),
            marked[1],
            steps if self.marks else None,
            self.marks,
        )
