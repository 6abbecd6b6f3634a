"""Where in the sentence the nodes of a forest lie.

As in one derivation of a simple RCG, lengths follow bottom-up and places top-down, so the chart
need not send them. A node is *whole* if its edges complete clauses. Any other holds some calls of a
clause, which are its *parts*.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from horngram.core.grammar.rcg import Clause, Range, Symbol
from horngram.forest.derivation import PackedForest, Step
from horngram.forest.hypergraph import NOTHING, Hypergraph, triples
from horngram.forest.unfolding import PASS, unfolded

Ranges: TypeAlias = tuple[Range, ...]
Marks: TypeAlias = dict[int, Sequence[Hashable]]
"""What nodes add to a parse, such as constituents."""


class Instance(NamedTuple):
    """A clause at its place in the sentence."""

    clause: int
    ranges: Ranges
    calls: list[Ranges]
    bounds: list[list[int]]
    """For each argument of the head, the positions before, between and after its symbols."""
    given: Hashable
    """What the clause above has handed to it."""


Marking: TypeAlias = tuple[Sequence[Hashable], Sequence[Hashable] | None]
"""The marks of an instance, and what it hands to each of its calls."""
_Shape: TypeAlias = "int | tuple[int, _Shape, _Shape]"
"""A whole node, or an edge with the one edge chosen for each child that is not whole."""


_State: TypeAlias = tuple[Any, ...]
"""("root",), ("call", node, ranges, given), or ("edge", label, left, right, marks)."""


class Places:
    def __init__(self, forest: PackedForest) -> None:
        self._graph, self._steps = forest.graph, forest.steps.steps
        self._clauses = forest.steps.rcg.clauses
        self._is_whole = [
            bool(r) and self._steps[r[0]].clause is not None for r in self._graph.edges
        ]
        self._parts: dict[int, tuple[int, ...]] = {NOTHING: ()}
        self._lengths: dict[int, list[int]] = {}
        waiting: Sequence[int] = range(1, self._graph.root + 1)
        while waiting:  # Only a cycle needs a second round.
            waiting = [node for node in waiting if not self._measured(node)]

    def _measured(self, node: int) -> bool:
        parts = self._parts
        for label, left, right in triples(self._graph.edges[node]):
            if left in parts and right in parts:
                step = self._steps[label]
                own = parts[right] + parts[left] if step.swapped else parts[left] + parts[right]
                if step.clause is None:
                    parts[node] = own
                    return True
                parts[node] = (node,)
                if step.ranges is not None:
                    self._lengths[node] = [end - start for start, end in step.ranges]
                    return True
                clause = self._clauses[step.clause]
                known = self._sizes(clause, _calls(step, own))
                arguments = clause.head.arguments
                self._lengths[node] = [sum([known.get(s, 1) for s in a]) for a in arguments]
                return True
        return False

    def _sizes(self, clause: Clause, calls: Sequence[int]) -> dict[Symbol, int]:
        return {
            argument[0]: length
            for call, node in zip(clause.body, calls, strict=True)
            for argument, length in zip(call.arguments, self._lengths[node], strict=True)
        }

    def _instance(
        self, step: Step, ranges: Ranges, calls: Sequence[int], given: Hashable
    ) -> Instance:
        assert step.clause is not None
        clause = self._clauses[step.clause]
        sizes, places, bounds = self._sizes(clause, calls), {}, []
        for argument, (start, _) in zip(clause.head.arguments, ranges, strict=True):
            bounds.append(own := [start])
            for symbol in argument:
                own.append(end := start + sizes.get(symbol, 1))
                places[symbol], start = (start, end), end
        below = [tuple([places[a[0]] for a in call.arguments]) for call in clause.body]
        return Instance(step.clause, ranges, below, bounds, given)

    def _top(self, node: int) -> Ranges:
        return ((0, self._lengths[node][0]),)

    def of_nodes(self) -> dict[int, Ranges]:
        """For the whole nodes of a chart. An empty range is at just one of its places."""
        rows, steps, parts = self._graph.edges, self._steps, self._parts
        noted = {
            n: r for n, row in enumerate(rows) if row and (r := steps[row[0]].ranges) is not None
        }
        if noted:
            return noted
        found: dict[int, Ranges] = {}
        # One use of each node: the step that completes the clause, its ranges, and the other parts.
        uses: dict[int, tuple[Step | None, Ranges, tuple[int, ...], tuple[int, ...]]]
        uses = {NOTHING: (None, (), (), ()), self._graph.root: (None, (), (), ())}
        agenda = [self._graph.root]
        for node in agenda:
            above, ranges, before, after = uses[node]
            if self._is_whole[node]:
                if above is None:
                    ranges = self._top(node)
                else:
                    calls = _calls(above, (*before, node, *after))
                    place = above.order.index(len(before)) if calls[1:] else 0
                    ranges = self._instance(above, ranges, calls, None).calls[place]
                found[node], before, after = ranges, (), ()
            for label, left, right in triples(rows[node]):
                if left not in uses or right not in uses:
                    step = steps[label]
                    first, second = (right, left) if step.swapped else (left, right)
                    top = above if step.clause is None else step
                    if first not in uses:
                        uses[first] = (top, ranges, before, parts[second] + after)
                        agenda.append(first)
                    if second not in uses:
                        uses[second] = (top, ranges, before + parts[first], after)
                        agenda.append(second)
        return found

    def marked(self, markings: Callable[[Instance], Iterable[Marking]]) -> tuple[Hypergraph, Marks]:
        """The same derivations, with a node for each instance of a clause.

        This undoes binarization, so it is for marks that need more than a head's ranges. Where
        an instance has several `markings`, what they hand down must let each derivation fit one.
        """
        rows, steps = self._graph.edges, self._steps

        @cache
        def shapes(node: int) -> list[tuple[_Shape, tuple[int, ...]]]:
            return [(node, self._parts[node])] if not node or self._is_whole[node] else edges(node)

        def edges(node: int) -> list[tuple[_Shape, tuple[int, ...]]]:
            return [
                ((label, a, b), own_b + own_a if steps[label].swapped else own_a + own_b)
                for label, left, right in triples(rows[node])
                for (a, own_a), (b, own_b) in product(shapes(left), shapes(right))
            ]

        def placed(shape: _Shape, parts: Iterator[_State], marks: object = ()) -> _State | None:
            if isinstance(shape, int):
                return next(parts) if shape else None
            label, left, right = shape
            order = -1 if steps[label].swapped else 1
            children = [placed(side, parts) for side in (left, right)[::order]]
            return ("edge", label, *children[::order], marks)

        def edges_of(state: _State) -> Iterator[tuple[int, _State | None, _State | None]]:
            if state[0] == "edge":
                yield state[1:4]
            elif state[0] == "root":
                for shape, (top,) in shapes(self._graph.root):
                    yield PASS, None, placed(shape, iter([("call", top, self._top(top), None)]))
            else:
                _, node, ranges, given = state
                for shape, parts in edges(node):
                    assert not isinstance(shape, int)
                    step = steps[shape[0]]
                    calls = _calls(step, parts)
                    instance = self._instance(step, ranges, calls, given)
                    order = step.order if calls[1:] else range(len(calls))
                    by_part = sorted(range(len(calls)), key=order.__getitem__)
                    for marks, handed in markings(instance):
                        below = (
                            ("call", calls[n], instance.calls[n], handed[n] if handed else None)
                            for n in by_part
                        )
                        yield PASS, None, placed(shape, below, tuple(marks))

        root: _State = ("root",)
        graph, states = unfolded(root, edges_of)
        return graph, {n: s[4] for n, s in enumerate(states, 1) if s[0] == "edge" and s[4]}


def _calls(step: Step, parts: tuple[int, ...]) -> Sequence[int]:
    return [parts[place] for place in step.order] if len(parts) > 1 else parts
