"""Whether a TAG is in regular form (Rogers, "Capturing CFLs with tree adjoining grammars").

If a derived auxiliary tree has, inside its spine, a node where another one with its label can
adjoin, then the parts above and below that node must be derivable too. Such a grammar has a
context-free language. Only labels and shapes are compared, and not features.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from horngram.formalisms.tag.grammar import Kind, Member, Node, TreeGrammar, gorn

_MOST_CHAINS = 20_000


class _Segment(NamedTuple):
    """A node of a spine, with what hangs beside the next one."""

    label: str
    left: Hashable
    right: Hashable


_Spine = tuple[_Segment, ...]


def regular_form(grammar: TreeGrammar, usable: Collection[Member]) -> str:
    spines: dict[str, dict[_Spine, None]] = defaultdict(dict)
    sites: dict[str, dict[tuple[_Spine, int], str]] = defaultdict(dict)
    for tree in (grammar.tree(member) for member in sorted(usable)):
        for foot, _ in tree.nodes(Kind.FOOT):
            nodes = [tree.root]
            for number in foot:
                nodes.append(nodes[-1].children[number - 1])
            spine = tuple(
                _Segment(node.label, _shapes(node.children[: n - 1]), _shapes(node.children[n:]))
                for node, n in zip(nodes, foot, strict=False)
            )
            spines[tree.root.label][spine] = None
            for depth, node in enumerate(nodes[1:-1], 1):
                if any(member in usable for member in grammar.adjoinable(node)):
                    place = f"node {gorn(foot[:depth])} of {tree.name}"
                    sites[tree.root.label].setdefault((spine, depth), place)

    @cache
    def is_derivable(spine: _Spine, label: str) -> bool:
        """By any number of auxiliary trees with this label, one below the other."""
        return not spine or any(continues(aux, spine, label) for aux in spines[label] if aux)

    @cache
    def continues(auxiliary: _Spine, spine: _Spine, label: str) -> bool:
        if not auxiliary or spine[:1] != auxiliary[:1]:
            return not auxiliary and is_derivable(spine, label)
        return any(
            is_derivable(spine[1:end], auxiliary[1].label if auxiliary[1:] else label)
            and continues(auxiliary[1:], spine[end:], label)
            for end in range(1, len(spine) + 1)
        )

    def chains(path: tuple[str, ...], above: _Spine, below: _Spine) -> Iterator[str | None]:
        for (spine, depth), place in sites[path[-1]].items():
            label, upper, lower = spine[depth].label, above + spine[:depth], spine[depth:] + below
            if label == path[0]:
                yield None if is_derivable(upper, label) and is_derivable(lower, label) else place
            elif label not in path:
                yield None
                yield from chains((*path, label), upper, lower)

    tried = 0
    for label in list(spines):
        for fault in islice(chains((label,), (), ()), _MOST_CHAINS + 1 - tried):
            tried += 1
            if fault:
                return (
                    f"no: adjoining at {fault} divides a tree for {label} into parts that are none"
                )
    return "yes" if tried <= _MOST_CHAINS else "not known: there are too many spines"


def _shapes(nodes: tuple[Node, ...]) -> Hashable:
    return tuple((node.kind, node.label, _shapes(node.children)) for node in nodes)
