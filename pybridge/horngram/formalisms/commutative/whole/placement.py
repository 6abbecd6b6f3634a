"""Which words of the sentence each rule of a derivation gives.

Where words repeat there may be several answers. The choice depends on shapes alone, so it is the
same for one derivation as for all those of a forest at once.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TypeAlias

from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.walk import fold, preorder
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.unfolding import unfolded
from horngram.formalisms.commutative import algebra
from horngram.formalisms.commutative.algebra import Kind, Term
from horngram.formalisms.commutative.read_back import Arranged, Derivations, Site, arranged_node
from horngram.formalisms.commutative.whole.chart import Packed
from horngram.formalisms.commutative.whole.shapes import Blocks, Shape, Shapes
from horngram.formalisms.commutative.whole.stages import Stage, Wires

_Placed: TypeAlias = tuple[int, tuple[int, ...]]
"""A node, and where each of its blocks begins."""


def arranged(
    stages: Sequence[Stage], blocks: Blocks, derivations: Derivations, top: Site
) -> Arranged:
    """`derivations` names each rule by its last stage, and ends with that of the whole sentence."""
    shapes, wordless = Shapes(blocks, is_traced=True), dict[int, Wires]()

    def below(use: tuple[int, Site]) -> list[tuple[int, Site]]:
        number, site = use
        children = () if number in wordless else derivations[number][1]
        return [(child, site.child(place)) for place, child in enumerate(children)]

    def traced(use: tuple[int, Site], children: list[Wires]) -> Wires:
        number, site = use
        if number in wordless:
            return wordless[number]
        first = derivations[number][0] - max(len(children) - 1, 0)
        wires = stages[first].first_wires(shapes, site)
        for label, child in enumerate(children, first):
            wires = stages[label].applied(shapes, wires, child)
        if next(_blocks_in(wires), None) is None:
            wordless[number] = wires
        return wires

    def built(placed: tuple[Shape, int], parts: list[Arranged]) -> Arranged:
        block = placed[0]
        if isinstance(block.tag, tuple):
            site, word = block.tag
            return Arranged(algebra.word(word), (), (word,), (site, 1))
        inner = [arranged_node(Kind.BAG, parts)] if block.made is Kind.BAG else parts
        return arranged_node(Kind.SEQUENCE, inner)

    [whole] = fold((len(derivations) - 1, top), below, traced)
    return fold((whole, 0), lambda placed: _laid(blocks, *placed), built)


def placed_forest(forest: Packed) -> tuple[Hypergraph, list[tuple[Range, ...]]]:
    """The same derivations with their nodes split by place, and the runs of each node's words."""
    graph, wires, _, blocks = forest
    shapes = Shapes(blocks, is_traced=True)

    def edges_of(state: _Placed) -> Iterator[tuple[int, _Placed | None, _Placed | None]]:
        for label, left, right in triples(graph.edges[state[0]]):
            if right == NOTHING:
                yield label, None, None
                continue
            begun, child, result = _retraced(forest, shapes, (label, left, right))
            tops = zip(_blocks_in(result), state[1], strict=True)
            starts = dict(p for top in tops for p in preorder(top, lambda p: _laid(blocks, *p)))
            first, second = (tuple([starts[b] for b in _blocks_in(w)]) for w in (begun, child))
            yield label, (left, first) if left else None, (right, second)

    def runs(node: int, starts: tuple[int, ...]) -> tuple[Range, ...]:
        pairs = zip(_blocks_in(wires[node]), starts, strict=True)
        return tuple(coalesced((start, start + blocks.length(b.key)) for b, start in pairs))

    root: _Placed = (graph.root, tuple([0 for _ in _blocks_in(wires[graph.root])]))
    placed, states = unfolded(root, edges_of)
    return placed, [(), *(runs(*state) for state in states)]


def settled_blocks(forest: Packed) -> Iterator[Shape]:
    """Each block that some edge makes, with its parts."""
    shapes = Shapes(forest.blocks, is_traced=True)
    seals = [any(map(_has_sequence, stage.rule.wires.values())) for stage in forest.stages]
    is_nested = [any(map(_is_nested, wires)) for wires in forest.wires]
    for edge in (edge for row in forest.graph.edges for edge in triples(row)):
        # Most edges only pour words into a bag.
        if seals[edge[0]] or is_nested[edge[1]] or is_nested[edge[2]]:
            for top in _blocks_in(_retraced(forest, shapes, edge)[2]):
                yield from (block for block in preorder(top, lambda b: b.parts) if block.parts)


def _has_sequence(term: Term) -> bool:
    return any(part.kind is Kind.SEQUENCE for part in preorder(term, Term.operands))


def _is_nested(wire: Shape) -> bool:
    return any(part.kind is Kind.SEQUENCE for part in (wire, *wire.parts))


def _retraced(
    forest: Packed, shapes: Shapes, edge: tuple[int, int, int]
) -> tuple[Wires, Wires, Wires]:
    """The wires of the rule so far, of the child, and of the result."""

    def copy(shape: Shape, parts: list[Shape]) -> Shape:
        if shape.kind is Kind.WORD:
            return shapes.block(shape.key)
        return Shape(shape.kind, shape.key, tuple(parts)) if parts else shape

    stage = forest.stages[edge[0]]
    begun, child = (tuple([fold(w, _open_parts, copy) for w in forest.wires[n]]) for n in edge[1:])
    begun = begun if edge[1] else stage.first_wires(shapes)
    return begun, child, stage.applied(shapes, begun, child) if edge[2] else begun


def _open_parts(shape: Shape) -> tuple[Shape, ...]:
    return () if shape.kind is Kind.WORD else shape.parts


def _blocks_in(wires: Wires) -> Iterator[Shape]:
    return (s for wire in wires for s in preorder(wire, _open_parts) if s.kind is Kind.WORD)


def _laid(blocks: Blocks, block: Shape, start: int) -> list[tuple[Shape, int]]:
    """The parts of a traced block in the order of the sentence, each with its start."""
    parts: Sequence[Shape] = block.parts
    if block.made is Kind.BAG:
        parts = [parts[place] for place in blocks.tiling([part.key for part in parts], start)]
    starts = accumulate([blocks.length(part.key) for part in parts], initial=start)
    return list(zip(parts, starts, strict=False))
