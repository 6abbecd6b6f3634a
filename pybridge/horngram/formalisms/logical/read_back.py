"""The structures in a forest of derivations, each once however many derivations it has."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import cache
from itertools import count, product
from typing import Self

from horngram.core.grammar.rcg import coalesced
from horngram.core.tables import Numbering
from horngram.core.walk import fold
from horngram.forest.derivation import PackedForest
from horngram.forest.determinization import determinized
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.places import Instance, Marking, Marks, Places
from horngram.forest.ranking import Ranking
from horngram.forest.unfolding import PASS as PASS_LABEL
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Rule
from horngram.formalisms.logical.lowering.clauses import PASS, Origin
from horngram.formalisms.logical.structures import Structure, node_label

_ABSENT = -1
Rows = Callable[[int], Sequence[tuple[int | None, tuple[int, ...]]]]
"""For a node of a derivation forest: each clause that builds it, with the nodes of its calls."""


class StructureForest:
    """A structure is a leaf or a bare node, or a smaller one with its next child added."""

    def __init__(
        self, grammar: LogicalGrammar, root: int, rows: Rows, origins: Sequence[Origin]
    ) -> None:
        """No node of the derivations has a greater number than their root."""
        self._order = {edge: n for n, edge in enumerate(grammar.edges)}
        self._rows, self._origins = rows, origins
        self._labels = Numbering[tuple[bool, Entry | str]]([(False, PASS)])
        self._builders = cache(self._builders_of)
        self.graph = self._deterministic(root) if root else Hypergraph([])
        del self._rows, self._origins, self._builders  # What is left can be pickled.

    def nodes(self) -> dict[int, list[tuple[Entry | str, dict[str, int]]]]:
        """Each structure's node with its labels, and for each its children by their edges."""
        labels, graph = list(self._labels), self.graph

        @cache
        def whole(node: int) -> list[tuple[Entry | str, dict[str, int]]]:
            found: list[tuple[Entry | str, dict[str, int]]] = []
            for label, left, right in triples(graph.edges[node]):
                is_edge, name = labels[label]
                if is_edge:
                    found += [(root, below | {str(name): right}) for root, below in whole(left)]
                else:
                    found += whole(right) if label == PASS_LABEL else [(name, {})]
            return found

        children = {n for row in graph.edges for edge, _, n in triples(row) if labels[edge][0]}
        return {node: whole(node) for node in sorted({*children, graph.root})}

    @property
    def count(self) -> int | float:
        return self.graph.count

    def over(self, graph: Hypergraph) -> Self:
        """Some of the structures."""
        forest = copy(self)
        forest.graph = graph
        return forest

    def __iter__(self) -> Iterator[Structure]:
        """The smallest first."""
        labels, graph = list(self._labels), self.graph
        ranking = Ranking(graph, [1.0] * len(labels))

        def below(task: tuple[int, int]) -> list[tuple[int, int]]:
            return [part for part in ranking.step(*task)[1:] if part[0] != NOTHING]

        def built(task: tuple[int, int], parts: list[Structure]) -> Structure:
            is_edge, label = labels[ranking.step(*task)[0]]
            if not is_edge:
                return parts[0] if parts else Structure(label)
            return Structure(parts[0].label, (*parts[0].children, (str(label), parts[1])))

        for rank in count():
            if rank >= self.count or not ranking.exists(rank):
                return
            yield fold((graph.root, rank), below, built)

    def _builders_of(self, node: int) -> list[tuple[Origin, tuple[int, ...]]]:
        """Looks through the clauses that build nothing of their own."""
        found, agenda = [], [node]
        for current in agenda:
            for clause, calls in self._rows(current):
                origin = PASS if clause is None else self._origins[clause]
                if origin != PASS:
                    found.append((origin, calls))
                elif calls[0] not in agenda:
                    agenda.append(calls[0])
        return found

    def _deterministic(self, root: int) -> Hypergraph:
        edges: dict[int, list[int]] = defaultdict(list)
        prefixes: dict[tuple[int, int, int], int] = {}

        def prefix(edge: tuple[int, int, int]) -> int:
            if edge not in prefixes:
                prefixes[edge] = root + 1 + len(prefixes)
                edges[prefixes[edge]] += edge
            return prefixes[edge]

        def versions(node: int) -> list[int]:
            kinds = {origin is None for origin, _ in self._builders(node)}
            return [_ABSENT if is_absent else node for is_absent in sorted(kinds)]

        nodes = Numbering([root])
        for node in nodes.agenda:
            for origin, calls in self._builders(node):
                if isinstance(origin, Entry):
                    edges[node] += (self._labels[False, origin], NOTHING, NOTHING)
                elif isinstance(origin, Rule):
                    for children in product(*map(versions, calls[: len(origin.children)])):
                        edge = (self._labels[False, origin.label], NOTHING, NOTHING)
                        pairs = zip(
                            (child.edge for child in origin.children), children, strict=True
                        )
                        for name, child in sorted(pairs, key=lambda pair: self._order[pair[0]]):
                            if child != _ABSENT:
                                edge = (self._labels[True, name], prefix(edge), child)
                        edges[node] += edge
                        nodes.add(sorted(set(children) - {_ABSENT}))
        return determinized(Hypergraph.below(root, edges))


def constituents(
    grammar: LogicalGrammar, forest: PackedForest, origins: Sequence[Origin]
) -> tuple[Hypergraph, Marks]:
    """Each node of a structure over the words that it gives. A clause is handed the edge above."""

    def marking(instance: Instance) -> Iterator[Marking]:
        origin, edge = origins[instance.clause], str(instance.given or grammar.start)
        if not isinstance(origin, Rule | Entry):
            yield [], [edge] * len(instance.calls)
            return
        label, children = (
            (origin, ()) if isinstance(origin, Entry) else (origin.label, origin.children)
        )
        runs = tuple(coalesced(piece for piece in instance.ranges if piece[0] < piece[1]))
        marks = [(node_label(grammar, edge, label, bool(children)), runs)] if runs else []
        yield marks, [child.edge for child in children]

    return Places(forest).marked(marking)


def clause_rows(forest: PackedForest) -> Rows:
    """Undoes binarization."""
    edges, steps = forest.graph.edges, forest.steps.steps

    @cache
    def rows(node: int) -> list[tuple[int | None, tuple[int, ...]]]:
        found = []
        for label, left, right in triples(edges[node]):
            step = steps[label]
            for first, second in product(
                *map(calls, (right, left) if step.swapped else (left, right))
            ):
                row = first + second
                found.append(
                    (step.clause, row if step.clause is None else tuple(row[n] for n in step.order))
                )
        return found

    def calls(node: int) -> list[tuple[int, ...]]:
        if node == NOTHING:
            return [()]
        is_whole = steps[edges[node][0]].clause is not None
        return [(node,)] if is_whole else [below for _, below in rows(node)]

    return rows


def structure_nodes(root: Structure) -> dict[int, list[tuple[Entry | str, dict[str, int]]]]:
    """As `StructureForest.nodes`, for one structure."""
    nodes: dict[int, list[tuple[Entry | str, dict[str, int]]]] = {}

    def numbered(node: Structure, below: list[int]) -> int:
        edges = [edge for edge, _ in node.children]
        nodes[len(nodes)] = [(node.label, dict(zip(edges, below, strict=True)))]
        return len(nodes) - 1

    fold(root, lambda node: [child for _, child in node.children], numbered)
    return nodes


def witnessed(grammar: LogicalGrammar, derivation: str, origins: Sequence[Origin]) -> Structure:
    """The structure of a commutative witness's derivation, such as `S#1(N0#4, N1#2)`."""
    stack: list[tuple[int, list[Structure | None]]] = [(-1, [])]
    known: dict[int, Structure | None] = {}
    for number, is_cut, opens, closings in re.findall(r"#(\d+)(\(…\))?(\()?(\)*)", derivation):
        stack.append((int(number) - 1, []))
        for _ in range(0 if opens else 1 + len(closings)):
            clause, below = stack.pop()
            if not is_cut or below:
                known[clause] = _built(grammar, origins[clause], below)
            stack[-1][1].append(known[clause])
    (structure,) = stack[0][1]
    assert structure is not None
    return structure


def _built(
    grammar: LogicalGrammar, origin: Origin, below: list[Structure | None]
) -> Structure | None:
    if not isinstance(origin, Rule):
        return below[0] if origin == PASS else Structure(origin) if origin else None
    children = {child.edge: sub for child, sub in zip(origin.children, below, strict=True) if sub}
    return Structure(origin.label, tuple((e, children[e]) for e in grammar.edges if e in children))
