"""The distinct sentences of a forest of derivation terms, without visiting each derivation."""

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import tee

from horngram.core.covering import Edge
from horngram.core.deadline import Deadline
from horngram.core.derivation import PackedForest, Step, Steps
from horngram.core.errors import LimitError
from horngram.core.hypergraph import NOTHING
from horngram.formalisms.tag.tree_grammars import Sourced, root_opening

Yield = tuple[tuple[str, ...], ...]
"""The words of an initial tree, or those on each side of a foot."""
Parts = tuple[Yield, ...]


def sentences(forest: PackedForest, rules: Sequence[Sourced], deadline: Deadline) -> Iterator[str]:
    """A clause beyond `rules` passes its one child on. The forest must be finite."""
    streams: dict[int, Iterator[Parts]] = {NOTHING: tee([()], 1)[0]}

    def stream(node: int) -> Iterator[Parts]:
        # Copies of a tee share what has been computed.
        if node not in streams:
            streams[node] = tee(distinct(node), 1)[0]
        return copy(streams[node])

    def distinct(node: int) -> Iterator[Parts]:
        seen, edges = set(), forest.graph.edges[node]
        for label, left, right in zip(edges[::3], edges[1::3], edges[2::3], strict=True):
            step = forest.steps.steps[label]
            for first in stream(left):
                deadline.check()
                for second in stream(right):
                    parts = _joined(step, rules, first + second)
                    if parts not in seen:
                        seen.add(parts)
                        yield parts

    try:
        for ((words,),) in stream(forest.graph.root) if forest.graph else ():
            yield " ".join(words)
    except RecursionError:
        raise LimitError("gave up: the derivations nest too deeply") from None


def sentence_of(edges: list[Edge], steps: Steps, rules: Sequence[Sourced]) -> str:
    stack: list[Parts] = []
    for edge in reversed(edges):
        second = stack.pop() if edge.right else ()
        first = stack.pop() if edge.left else ()
        stack.append(_joined(steps.steps[edge.label], rules, first + second))
    [((words,),)] = stack
    return " ".join(words)


def _joined(step: Step, rules: Sequence[Sourced], parts: Parts) -> Parts:
    if step.clause is None or step.clause >= len(rules):
        return parts
    return (_yield(rules[step.clause], [parts[n] for n in step.order]),)


def _yield(sourced: Sourced, below: list[Yield]) -> Yield:
    """In a chain, an auxiliary tree wraps its first child, and nothing adjoins at a root."""
    tree = sourced.tree
    if tree is None:
        return ((), ())
    openings, inner = tree.openings, None
    if sourced.in_chain:
        openings = [opening for opening in openings if opening is not root_opening(tree)]
        inner = below.pop(0)[0] if len(tree.arguments) == 2 else None
    pieces = {
        a[0]: words
        for o, own in zip(openings, below, strict=True)
        for a, words in zip(o.arguments, own, strict=True)
    }
    parts = tuple(
        tuple(
            [word for s in argument for word in ((s,) if isinstance(s, str) else pieces.get(s, ()))]
        )
        for argument in tree.arguments
    )
    return parts if inner is None else (parts[0] + inner + parts[1],)
