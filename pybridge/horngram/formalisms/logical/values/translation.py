"""The realizations of a packed forest of structures, which is not unpacked."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, TypeAlias

from horngram.formalisms.logical.grammar import Entry, Rule
from horngram.formalisms.logical.lowering.clauses import PASS, START
from horngram.formalisms.logical.values.table import Row, Step, Terms

Nodes: TypeAlias = Mapping[int, Sequence[tuple[Entry | str, dict[str, int]]]]
"""Each with its labels and their children, which come first unless on a cycle."""
_Facts: TypeAlias = dict[str, dict[Row, None]]


class Translator:
    def __init__(self, steps: Sequence[Step]) -> None:
        self._passes: dict[str, list[Step]] = defaultdict(list)
        self._tries: dict[Hashable, dict[tuple[str, ...], dict[Any, Any]]] = defaultdict(dict)
        """By label and edges, and then by each call in turn. The steps are under None."""
        for step in steps:
            if step.origin == PASS:
                self._passes[step.calls[0]].append(step)
                continue
            rule = step.origin if isinstance(step.origin, Rule) else None
            edges = tuple(child.edge for child in rule.children) if rule else ()
            trie = self._tries[rule.label if rule else step.origin].setdefault(edges, {})
            for call in step.calls:
                trie = trie.setdefault(call, {})
            trie.setdefault(None, []).append(step)

    def rows(
        self, nodes: Nodes, values: Terms, most: int, is_cyclic: bool
    ) -> tuple[list[Row], bool]:
        """The root's, with at most so many kept for each node and call; and whether that is all."""
        facts: dict[int | None, _Facts] = defaultdict(lambda: defaultdict(dict))
        is_whole = has_grown = True

        def add(of_node: _Facts, step: Step, choices: Sequence[dict[Row, None]]) -> None:
            nonlocal is_whole, has_grown
            agenda = [(step, product(*choices))]
            while agenda:
                step, options = agenda.pop()
                known = of_node[step.head]
                for option in options:
                    if len(known) >= most:
                        is_whole = False
                        break
                    if (row := values.applied(step, option)) not in known:
                        known[row], has_grown = None, True
                        agenda += [(s, product([row])) for s in self._passes.get(step.head, ())]

        def matches(label: Hashable, children: dict[str, int]) -> Iterator[tuple[Step, list[Any]]]:
            for edges, trie in self._tries.get(label, {}).items():
                ways: list[tuple[Any, list[Any]]] = [(trie, [])] * (children.keys() <= set(edges))
                for below in (facts[children.get(edge)] for edge in edges):
                    ways = [(t[c], [*got, below[c]]) for t, got in ways for c in below if c in t]
                yield from ((step, got) for t, got in ways for step in t[None])

        for step, choices in matches(None, {}):
            add(facts[None], step, choices)
        while has_grown:
            has_grown = False
            for node, alternatives in nodes.items():
                for label, children in alternatives:
                    for step, choices in matches(label, children):
                        add(facts[node], step, choices)
            has_grown &= is_cyclic
        return list(facts[max(nodes)][START]), is_whole
