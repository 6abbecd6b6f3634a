"""The structures in a forest of derivations, each once however many derivations it has."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, product

from horngram.core.walk import fold
from horngram.forest.derivation import PackedForest
from horngram.forest.determinization import determinized
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.forest.ranking import Ranking
from horngram.formalisms.logical.grammar import Entry, LogicalGrammar, Rule
from horngram.formalisms.logical.lowering.clauses import PASS, Origin
from horngram.formalisms.logical.structures import Structure

_ABSENT = -1


class StructureForest:
    """A structure is a leaf or a bare node, or a smaller one with its next child added."""

    def __init__(
        self, grammar: LogicalGrammar, forest: PackedForest, origins: Sequence[Origin]
    ) -> None:
        self._order = {edge: n for n, edge in enumerate(grammar.edges)}
        self._forest, self._origins = forest, origins
        self._labels: dict[tuple[bool, Entry | str], int] = {(False, PASS): 0}
        self._rows = cache(self._rows_of)
        self._builders = cache(self._builders_of)
        self._graph = self._deterministic() if forest.graph else Hypergraph([])
        self.count = self._graph.count
        del self._forest, self._rows, self._builders  # What is left can be pickled.

    def __iter__(self) -> Iterator[Structure]:
        """The smallest first."""
        labels, graph = list(self._labels), self._graph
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

    def _rows_of(self, node: int) -> list[tuple[int | None, tuple[int, ...]]]:
        """Undoes binarization: each clause that completes here, with the nodes of its calls."""
        rows, edges = [], self._forest.graph.edges[node]
        for label, left, right in zip(edges[::3], edges[1::3], edges[2::3], strict=True):
            step = self._forest.steps.steps[label]
            sides = (right, left) if step.swapped else (left, right)
            for first, second in product(*map(self._calls, sides)):
                calls = first + second
                rows.append(
                    (
                        step.clause,
                        calls if step.clause is None else tuple(calls[n] for n in step.order),
                    )
                )
        return rows

    def _calls(self, node: int) -> list[tuple[int, ...]]:
        if node == NOTHING:
            return [()]
        if self._forest.steps.steps[self._forest.graph.edges[node][0]].clause is not None:
            return [(node,)]
        return [calls for _, calls in self._rows(node)]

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

    def _deterministic(self) -> Hypergraph:
        edges: dict[int, list[int]] = defaultdict(list)
        prefixes: dict[tuple[int, int, int], int] = {}
        root = self._forest.graph.root

        def label(is_edge: bool, name: Entry | str) -> int:
            return self._labels.setdefault((is_edge, name), len(self._labels))

        def prefix(edge: tuple[int, int, int]) -> int:
            if edge not in prefixes:
                prefixes[edge] = root + 1 + len(prefixes)
                edges[prefixes[edge]] += edge
            return prefixes[edge]

        def versions(node: int) -> list[int]:
            kinds = {origin is None for origin, _ in self._builders(node)}
            return [_ABSENT if is_absent else node for is_absent in sorted(kinds)]

        agenda, seen = [root], {root, _ABSENT}
        for node in agenda:
            for origin, calls in self._builders(node):
                if isinstance(origin, Entry):
                    edges[node] += (label(False, origin), NOTHING, NOTHING)
                elif isinstance(origin, Rule):
                    for children in product(*map(versions, calls[: len(origin.children)])):
                        edge = (label(False, origin.label), NOTHING, NOTHING)
                        pairs = zip(
                            (child.edge for child in origin.children), children, strict=True
                        )
                        for name, child in sorted(pairs, key=lambda pair: self._order[pair[0]]):
                            edge = (
                                edge
                                if child == _ABSENT
                                else (label(True, name), prefix(edge), child)
                            )
                        edges[node] += edge
                        agenda += (new := sorted(set(children) - seen))
                        seen.update(new)
        return determinized(Hypergraph.below(root, edges))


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
    children = {child.edge: own for child, own in zip(origin.children, below, strict=True) if own}
    return Structure(origin.label, tuple((e, children[e]) for e in grammar.edges if e in children))
