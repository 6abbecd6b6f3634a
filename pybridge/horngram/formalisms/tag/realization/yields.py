"""The sentences of derivation terms: of a forest, without visiting each derivation, or of one."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cache
from itertools import tee

from horngram.core.errors import LimitError
from horngram.core.walk import distinct
from horngram.forest.covering import Edge
from horngram.forest.derivation import Step
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.formalisms.tag.conversion.tree_grammars import Sourced, root_opening

Yield = tuple[tuple[str, ...], ...]
"""The words of an initial tree, or those on each side of a foot."""
Parts = tuple[Yield, ...]
Template = list[list[str | tuple[int, int]]]
"""For each side of a yield: words, and sides of the parts."""


class Yields:
    def __init__(self, steps: Sequence[Step], rules: Sequence[Sourced]) -> None:
        """A clause beyond `rules` passes its one child on."""
        self._steps, self._rules = steps, rules
        self._template = cache(self._template_of)

    def sentences(self, graph: Hypergraph) -> Iterator[str]:
        """Each once. The forest must be finite."""
        streams: dict[int, Iterator[Parts]] = {NOTHING: tee([()], 1)[0]}

        def stream(node: int) -> Iterator[Parts]:
            # Copies of a tee share what has been computed.
            if node not in streams:
                streams[node] = tee(distinct(joins(node)), 1)[0]
            return copy(streams[node])

        def joins(node: int) -> Iterator[Parts]:
            for label, left, right in triples(graph.edges[node]):
                for first in stream(left):
                    for second in stream(right):
                        yield self._joined(label, first + second)

        try:
            for ((words,),) in stream(graph.root) if graph else ():
                yield " ".join(words)
        except RecursionError:
            raise LimitError("gave up: the derivations nest too deeply") from None

    def sentence(self, edges: list[Edge]) -> str:
        stack: list[Parts] = []
        for label, _, left, right in reversed(edges):
            second = stack.pop() if right else ()
            stack.append(self._joined(label, stack.pop() + second if left else second))
        [((words,),)] = stack
        return " ".join(words)

    def _joined(self, label: int, parts: Parts) -> Parts:
        template = self._template(label)
        if template is None:
            return parts
        sides = []
        for side in template:
            words: tuple[str, ...] = ()
            for piece in side:
                words += (piece,) if isinstance(piece, str) else parts[piece[0]][piece[1]]
            sides.append(words)
        return (tuple(sides),)

    def _template_of(self, label: int) -> Template | None:
        """In a chain, an auxiliary tree wraps its first child, and nothing adjoins at a root."""
        step = self._steps[label]
        if step.clause is None or step.clause >= len(self._rules):
            return None
        _, tree, in_chain = self._rules[step.clause]
        if tree is None:
            return [[], []]
        openings = [o for o in tree.openings if not (in_chain and o is root_opening(tree))]
        wraps = in_chain and len(tree.arguments) == 2
        pieces = {
            argument[0]: (part, side)
            for opening, part in zip(openings, step.order[wraps:], strict=True)
            for side, argument in enumerate(opening.arguments)
        }
        sides: Template = [
            [
                s if isinstance(s, str) else pieces[s]
                for s in symbols
                if isinstance(s, str) or s in pieces
            ]
            for symbols in tree.arguments
        ]
        return [[*sides[0], (step.order[0], 0), *sides[1]]] if wraps else sides
