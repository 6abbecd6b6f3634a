"""Moves punctuation down from the root, where it makes a gap in every phrase around it."""

from bisect import bisect
from itertools import takewhile

from horngram.core.marks import spanned
from horngram.core.tree import Tree, Word
from horngram.formalisms.rcg.treebanks.scoring import PUNCTUATION

_MOVED = {*PUNCTUATION, "-LRB-", "-RRB-"}


def move_punctuation(root: Tree) -> None:
    """Each mark goes to the lowest node that has the words on both its sides."""
    marks = {
        word.position: node
        for node in root.children
        if isinstance(node, Tree) and node.label in _MOVED and len(node) == 1
        if isinstance(word := node[0], Word)
    }
    parents: dict[int, Tree] = {id(c): node for node in root.subtrees() for c in node.children}
    words = {word.position: word for word in root.leaves() if word.position not in marks}
    places = sorted(words)

    def path(position: int) -> list[Tree]:
        nodes = [parents[id(words[position])]]
        while nodes[-1] is not root:
            nodes.append(parents[id(nodes[-1])])
        return nodes[::-1]

    for position, mark in marks.items():
        if 0 < (after := bisect(places, position)) < len(places):
            pairs = zip(path(places[after - 1]), path(places[after]), strict=False)
            *_, (lowest, _) = takewhile(lambda pair: pair[0] is pair[1], pairs)
            root.children = tuple(child for child in root.children if child is not mark)
            lowest.children = (*lowest.children, mark)


def fan_out(tree: Tree) -> int:
    return max(len(runs) for _, runs in spanned(tree))
