"""Derives the shapes of all the phrases that an input has room for, the shortest first."""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from horngram.core.bounds import effort
from horngram.forest.hypergraph import NOTHING, Hypergraph
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.lowering.specialization import Refined
from horngram.formalisms.commutative.whole.gaps import Gaps
from horngram.formalisms.commutative.whole.inputs import Input, of_sentence
from horngram.formalisms.commutative.whole.shapes import Blocks, MisfitError, Shapes
from horngram.formalisms.commutative.whole.stages import TOP, Stage, Stages, Wires, stages_of

_ROOT = 1
_STEPS_PER_EDGE = 100


class _Item(NamedTuple):
    tally: int
    wires: Wires
    node: int


_Entry = tuple[int, int, int, _Item]
"""An item after its length, its node, and the label of an edge to it."""


class Packed(NamedTuple):
    graph: Hypergraph
    wires: Sequence[Wires]
    """For each node."""
    stages: Sequence[Stage]
    blocks: Blocks


def packed(refined: Refined, tokens: Sequence[str]) -> Packed:
    chart = Chart(stages_of(refined), of_sentence(tokens))
    chart.grow()
    return chart.forest()


class Chart:
    """An edge has the number of its stage, the rule's earlier children, and the new child."""

    def __init__(self, grammar: Stages, given: Input) -> None:
        self._stages, self._input = grammar.stages, given
        self.shapes = Shapes(Blocks(given.words or {}))
        self._nodes: dict[tuple[Hashable, int, Wires], int] = {}
        self._wires: list[Wires] = [(), ()]
        self._rows: dict[int, list[int]] = {_ROOT: []}
        self._agenda: list[_Entry] = []
        self._begun: list[list[_Item]] = [[] for _ in self._stages]
        self._finished: dict[Hashable, list[_Item]] = defaultdict(list)
        self._takers: dict[Hashable, list[int]] = defaultdict(list)
        self._poured, self._gaps = grammar.poured, self._gaps_in(grammar.literal_members)
        for start in grammar.starts:
            self._takers[start].append(0)
        for label, stage in enumerate(self._stages):
            if label and stage.rule.children:
                self._takers[stage.rule.children[stage.place]].append(label)
            if not stage.place:
                self._begin(label)

    def _gaps_in(self, literals: Sequence[Term] | None) -> "Gaps[_Entry] | None":
        if literals is None or self._input.stretches is None:
            return None
        gaps = Gaps[_Entry](self.shapes.blocks, max(self._input.ends))
        for literal in literals:
            with suppress(MisfitError):
                gaps.released_by(self.shapes.of(literal))
        return gaps

    def _begin(self, label: int) -> None:
        stage, words = self._stages[label], self._input.words
        if (tally := self._input.stock.tally(stage.words)) is None:
            return
        if words is not None and not words.keys() >= stage.words.keys():
            return
        try:
            wires = () if words is None else stage.first_wires(self.shapes)
        except MisfitError:
            return
        if stage.rule.children:
            self._begun[label].append(_Item(tally, wires, NOTHING))
        else:
            self._add(label, tally, wires, NOTHING, NOTHING)

    def grow(self, until_accepted: bool = False) -> None:
        while self._agenda and not (until_accepted and self._rows[_ROOT]):
            _, _, label, item = entry = heapq.heappop(self._agenda)
            stage = self._stages[label]
            if self._gaps and item.wires:
                if self._gaps.holds_back(item.wires[0], entry):
                    continue
                if stage.is_last and stage.rule.head in self._poured:
                    for released in self._gaps.released_by(item.wires[0]):
                        heapq.heappush(self._agenda, released)
            if stage.is_last:
                self._finished[stage.rule.head].append(item)
                for taker in self._takers[stage.rule.head]:
                    fitting = self._fitting(taker, item, self._begun[taker])
                    self._join(taker, ((begun, item) for begun in fitting))
            else:
                self._begun[label + 1].append(item)
                children = self._finished[stage.rule.children[stage.place + 1]]
                fitting = self._fitting(label + 1, item, children)
                self._join(label + 1, ((item, child) for child in fitting))

    def forest(self) -> Packed:
        """Of what has grown so far."""
        if not self._rows[_ROOT]:
            return Packed(Hypergraph([]), [], self._stages, self.shapes.blocks)
        rows, agenda = {}, [_ROOT]
        for node in agenda:  # grows as it goes
            if node and node not in rows:
                row = rows[node] = self._rows[node]
                agenda += row[1::3] + row[2::3]
        graph, origins = Hypergraph.with_origins(_ROOT, rows)
        wires = [self._wires[node] for node in (NOTHING, *origins)]
        return Packed(graph, wires, self._stages, self.shapes.blocks)

    def _fitting(self, label: int, item: _Item, others: list[_Item]) -> list[_Item]:
        """Most pairs fail on their tallies alone."""
        stock, _, _, stretches = self._input
        effort.spend(len(others))
        if stretches is not None and self._stages[label].is_one_block:
            tally = item.tally
            return [other for other in others if other[0] + tally in stretches]
        raised, guards = item.tally + stock.slack, stock.guards
        return [other for other in others if not other[0] + raised & guards]

    def _join(self, label: int, pairs: Iterable[tuple[_Item, _Item]]) -> None:
        applied, has_order = self._stages[label].applied, self._input.words is not None
        for begun, child in pairs:
            effort.spend(_STEPS_PER_EDGE)
            try:
                wires = applied(self.shapes, begun.wires, child.wires) if has_order else ()
            except MisfitError:
                continue
            self._add(label, begun.tally + child.tally, wires, begun.node, child.node)

    def _add(self, label: int, tally: int, wires: Wires, left: int, right: int) -> None:
        stage = self._stages[label]
        if stage.rule.head == TOP:
            if self._is_goal(tally, wires):
                self._rows[_ROOT] += (label, left, right)
                self._wires[_ROOT] = wires
            return
        key = (stage.rule.head if stage.is_last else ~label, tally, wires)
        if (node := self._nodes.get(key)) is None:
            node = self._nodes[key] = len(self._wires)
            self._wires.append(wires)
            self._rows[node] = []
            length = tally & self._input.stock.length_mask
            heapq.heappush(self._agenda, (length, node, label, _Item(tally, wires, node)))
        self._rows[node] += (label, left, right)

    def _is_goal(self, tally: int, wires: Wires) -> bool:
        stock, words, ends, _ = self._input
        if words is None:
            return tally == stock.full
        spans = ((0, 1),) if wires[0].kind is Kind.EMPTY else self.shapes.blocks.spans[wires[0].key]
        return any(sources & 1 and distance in ends for distance, sources in spans)
