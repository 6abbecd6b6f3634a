"""The labelled brackets of a tree, as EVALB counts them with Collins's parameters.

A bracket is a label with the set of words that it covers, so it may be discontinuous.
"""

from collections import Counter
from collections.abc import Collection

from horngram.core.marks import spanned
from horngram.core.tree import Tree, Word
from horngram.formalisms.rcg.treebanks.marks import escaped, unmarked, without_function

_ROOTS = ("ROOT", "TOP", "VROOT", "top", "NOPARSE")
_EQUAL_LABELS = {"PRT": "ADVP"}
# Of the Penn Treebank, and of Negra, Tiger, Alpino and Universal Dependencies.
PUNCTUATION = (
    *(",", ":", "``", "''", ".", "$,", "$.", "$(", "$[", "$-LRB-", "$LRB", "punct", "PUNCT"),
    *(tag + end for tag in ("let", "LET") for end in ("", "()", "[]", "-LRB--RRB-")),
)


def tags_of(tree: Tree) -> dict[int, str]:
    """By position, for the words that have a node to themselves."""
    lone = (node for node in tree.subtrees() if len(node) == 1)
    return {word.position: node.label for node in lone if isinstance(word := node[0], Word)}


def punctuation_of(tree: Tree) -> set[int]:
    return {position for position, tag in tags_of(tree).items() if tag in PUNCTUATION}


def brackets(tree: Tree, ignored: Collection[int]) -> Counter[tuple[str, frozenset[int]]]:
    """Without the root, tags, and the words at the `ignored` positions."""
    found: Counter[tuple[str, frozenset[int]]] = Counter()

    for node, runs in spanned(tree):
        is_tag = len(node) == 1 and isinstance(node[0], Word)
        label = without_function(escaped(unmarked(node.label, len(runs)) or ""))
        counted = frozenset(n for run in runs for n in range(*run)).difference(ignored)
        if counted and label and label not in _ROOTS and not is_tag:
            found[_EQUAL_LABELS.get(label, label), counted] += 1
    return found
