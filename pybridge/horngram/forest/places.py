"""Where in the sentence the nodes of a forest lie.

As in one derivation of a simple RCG, lengths follow bottom-up and places top-down, so the chart
need not send them. A node is *whole* if its edges complete clauses. Any other holds some calls of a
clause, which are its *parts*.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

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
_Skeleton: TypeAlias = "int | tuple[int, _Skeleton, _Skeleton]"
"""A whole node, or a label with two skeletons: one choice of edges, down to the whole nodes."""
_Choice: TypeAlias = tuple[_Skeleton, tuple[int, ...]]
"""A skeleton, and its whole nodes in order."""
_Markings: TypeAlias = Callable[[Instance], Iterable[Marking]]
_Child: TypeAlias = "_Call | _Edge | None"
_State: TypeAlias = "_Call | _Edge | str"
_ROOT: _State = "root"


class _Call(NamedTuple):
    """A whole node at one place, with what the clause above has handed to it."""

    node: int
    ranges: Ranges
    given: Hashable


class _Edge(NamedTuple):
    """An edge of a skeleton, as a node of its own. The topmost has the marks of the instance."""

    label: int
    left: _Child
    right: _Child
    marks: Sequence[Hashable]


_Pieces: TypeAlias = tuple[tuple[int, int], ...]
"""Each is the number of a call, and of one of its arguments."""


_NO_PIECES: _Pieces = ()


class _Layout(NamedTuple):
    arguments: list[tuple[int, _Pieces]]
    """For each of the head's: its number of words, and its other pieces."""
    calls: list[list[tuple[int, int, _Pieces]]]
    """For each argument of each call: which of the head's holds it, and what comes before it."""


def _layout_of(clause: Clause) -> _Layout:
    owners = {
        a[0]: (c, n) for c, call in enumerate(clause.body) for n, a in enumerate(call.arguments)
    }
    arguments, places = [], {}
    for holder, argument in enumerate(clause.head.arguments):
        words, pieces = 0, _NO_PIECES
        for symbol in argument:
            if symbol in owners:
                places[symbol] = (holder, words, pieces)
                pieces += (owners[symbol],)
            else:
                words += 1
        arguments.append((words, pieces))
    return _Layout(arguments, [[places[a[0]] for a in call.arguments] for call in clause.body])


class Places:
    def __init__(self, forest: PackedForest) -> None:
        self._graph, self._steps = forest.graph, forest.steps.steps
        self._clauses = forest.steps.rcg.clauses
        self._is_whole = [
            bool(r) and self._steps[r[0]].clause is not None for r in self._graph.edges
        ]
        self._parts: dict[int, tuple[int, ...]] = {NOTHING: ()}
        self._lengths: dict[int, list[int]] = {}
        self._layouts: dict[int, _Layout] = {}
        waiting: Sequence[int] = range(1, self._graph.root + 1)
        while waiting:  # Only a cycle needs a second round.
            waiting = [node for node in waiting if not self._measured(node)]

    def _measured(self, node: int) -> bool:
        parts = self._parts
        row = self._graph.edges[node]
        for edge in range(0, len(row), 3):
            label, left, right = row[edge], row[edge + 1], row[edge + 2]
            if left in parts and right in parts:
                step = self._steps[label]
                below = parts[right] + parts[left] if step.swapped else parts[left] + parts[right]
                if step.clause is None:
                    parts[node] = below
                    return True
                parts[node] = (node,)
                if step.ranges is not None:
                    self._lengths[node] = [end - start for start, end in step.ranges]
                    return True
                calls, lengths = _calls(step, below), self._lengths
                found = lengths[node] = []
                for words, pieces in self._layout(step.clause).arguments:
                    size = words
                    for call, argument in pieces:
                        size += lengths[calls[call]][argument]
                    found.append(size)
                return True
        return False

    def _layout(self, clause: int) -> _Layout:
        if clause not in self._layouts:
            self._layouts[clause] = _layout_of(self._clauses[clause])
        return self._layouts[clause]

    def _call_ranges(self, step: Step, ranges: Ranges, calls: Sequence[int], call: int) -> Ranges:
        """One of the `calls` of an `Instance`, for much less work."""
        assert step.clause is not None
        lengths, found = self._lengths, []
        for number, (holder, words, pieces) in enumerate(self._layout(step.clause).calls[call]):
            start = ranges[holder][0] + words
            for earlier, argument in pieces:
                start += lengths[calls[earlier]][argument]
            found.append((start, start + lengths[calls[call]][number]))
        return tuple(found)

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
            bounds.append(positions := [start])
            for symbol in argument:
                positions.append(end := start + sizes.get(symbol, 1))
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
                    ranges = self._call_ranges(above, ranges, calls, place)
                found[node], before, after = ranges, (), ()
            row = rows[node]
            for label, left, right in (row,) if len(row) == 3 else triples(row):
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

    def marked(self, markings: _Markings) -> tuple[Hypergraph, Marks]:
        """The same derivations, with a node for each instance of a clause.

        The new nodes are a `_Call` for each whole node at each place, and below it an `_Edge` tree
        for each instance. Say `S -> A B C` was binarized as `S -> AB C`, and AB splits "x y z" in
        two ways. Then S has two skeletons, which become two instances that know where A, B and C
        lie. So this is for marks that need more than a head's ranges. Where an instance has
        several `markings`, as for a guessed head word, each derivation must fit just one.
        """
        known: dict[int, list[_Choice]] = {}

        def edges_of(state: _State) -> Iterator[tuple[int, _Child, _Child]]:
            if isinstance(state, _Edge):
                yield state.label, state.left, state.right
            elif isinstance(state, _Call):
                for choice in self._choices(state.node, known):
                    for edge in self._instances(state, choice, markings):
                        yield PASS, None, edge
            else:
                for skeleton, (top,) in self._as_child(self._graph.root, known):
                    goal = _Call(top, self._top(top), None)
                    yield PASS, None, self._filled(skeleton, iter([goal]))

        graph, states = unfolded(_ROOT, edges_of)
        edges = ((n, state) for n, state in enumerate(states, 1) if isinstance(state, _Edge))
        return graph, {n: edge.marks for n, edge in edges if edge.marks}

    def _choices(self, node: int, known: dict[int, list[_Choice]]) -> list[_Choice]:
        """Those that start with an edge of this node."""
        return [
            ((label, a, b), in_b + in_a if self._steps[label].swapped else in_a + in_b)
            for label, left, right in triples(self._graph.edges[node])
            for a, in_a in self._as_child(left, known)
            for b, in_b in self._as_child(right, known)
        ]

    def _as_child(self, node: int, known: dict[int, list[_Choice]]) -> list[_Choice]:
        if node not in known:
            is_leaf = not node or self._is_whole[node]
            known[node] = [(node, self._parts[node])] if is_leaf else self._choices(node, known)
        return known[node]

    def _instances(self, call: _Call, choice: _Choice, markings: _Markings) -> Iterator[_Child]:
        """The skeleton of one clause with its calls in their places, once for each marking."""
        skeleton, parts = choice
        assert not isinstance(skeleton, int)
        step = self._steps[skeleton[0]]
        nodes = _calls(step, parts)
        instance = self._instance(step, call.ranges, nodes, call.given)
        order = step.order if nodes[1:] else range(len(nodes))
        by_part = sorted(range(len(nodes)), key=order.__getitem__)
        for marks, handed in markings(instance):
            below = (
                _Call(nodes[n], instance.calls[n], handed[n] if handed else None) for n in by_part
            )
            yield self._filled(skeleton, below, tuple(marks))

    def _filled(
        self, skeleton: _Skeleton, calls: Iterator[_Call], marks: Sequence[Hashable] = ()
    ) -> _Child:
        """With the `calls` in place of its whole nodes."""
        if isinstance(skeleton, int):
            return next(calls) if skeleton else None
        label, left, right = skeleton
        if self._steps[label].swapped:
            first = self._filled(right, calls)
            return _Edge(label, self._filled(left, calls), first, marks)
        return _Edge(label, self._filled(left, calls), self._filled(right, calls), marks)


def _calls(step: Step, parts: tuple[int, ...]) -> Sequence[int]:
    return [parts[place] for place in step.order] if len(parts) > 1 else parts
