"""Treebanks in Penn brackets and in discbracket, whose leaves are `position=word`.

Function tags and indices are removed from the labels, and traces with the nodes over nothing else.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from horngram.core.errors import GrammarError
from horngram.core.text.source import Source
from horngram.core.tree import Tree, Word, as_node, children_of
from horngram.core.walk import fold

_TOKEN = re.compile(r"[()]|[^\s()]+")
_COMMENT = re.compile(r"^(?:#|%|\*x\*)[^\n]*", re.M)
_NUMBERED = re.compile(r"([0-9]{1,9})=(.*)")
_FUNCTIONS = re.compile(r"(?<=[^-])[-=].+")
_TRACE = "-NONE-"


def is_bracketed(line: str) -> bool:
    return line.lstrip().startswith(("(", "*x*"))


def read_trees(source: Source) -> Iterator[Tree | GrammarError]:
    """A faulty tree gives its error, and the others are still read."""
    text = _COMMENT.sub(lambda found: " " * len(found[0]), source.text)
    for start, end in _stretches(text):
        try:
            yield from _trees(source, text, start, end)
        except GrammarError as error:
            yield error


def _stretches(text: str) -> list[tuple[int, int]]:
    """A bracket at the start of a line begins a tree, unless this file does not indent."""
    starts = sorted({0, *(found.start() for found in re.finditer(r"^\(", text, re.M)), len(text)})
    stretches = list(pairwise(starts))
    balanced = sum(text.count("(", *span) == text.count(")", *span) > 0 for span in stretches)
    is_whole = text.count("(") == text.count(")") and 2 * balanced < len(stretches)
    return [(0, len(text))] if is_whole else stretches


def _trees(source: Source, text: str, start: int, end: int) -> Iterator[Tree]:
    path: list[tuple[int, list[str], list[Tree | Word]]] = []
    """For each open bracket: where it is, its label once that is read, and its children."""
    position = 0
    while token := _TOKEN.search(text, start, end):
        at, start = token.span()
        if token[0] == "(":
            path.append((at, [], []))
        elif not path:
            cause = (
                "this bracket closes nothing" if token[0] == ")" else "expected a tree in brackets"
            )
            raise source.error(at, cause)
        elif token[0] == ")":
            opened, label, children = path.pop()
            if not children or (path and not label):
                raise source.error(opened, "a node needs a label, and a word or other nodes")
            node = Tree(label[0] if label else "ROOT", children)
            if path:
                path[-1][2].append(node)
                continue
            # In discbracket, a tab may be followed by the sentence's words or by a comment.
            after = re.compile(r"\t([^\n(]+[^\n]*)|").match(text, start, end)
            assert after is not None
            start, position = after.end(), 0
            following = _TOKEN.search(text, start, end)
            if not following or following[0] != ")":  # One too many has cut this tree short.
                yield _cleaned(_with_words(node, after[1], source, opened), source, opened)
        elif not path[-1][1] and not path[-1][2]:
            path[-1][1].append(token[0])
        else:
            path[-1][2].append(Word(token[0], position))
            position += 1
    if path:
        raise source.error(path[0][0], "this bracket is never closed")


def _with_words(tree: Tree, sentence: str | None, source: Source, at: int) -> Tree:
    """Leaves that are all numbered get their own positions."""
    leaves, words = tree.leaves(), (sentence or "").split()
    if words and all(leaf.isdecimal() and len(leaf) < 10 for leaf in leaves):
        if max(map(int, leaves)) >= len(words):
            raise source.error(at, "a leaf's number is beyond the sentence after the tree")
        numbered = [(int(leaf), words[int(leaf)]) for leaf in leaves]
    elif all(found := [_NUMBERED.fullmatch(leaf) for leaf in leaves]):
        numbered = [(int(match[1]), match[2]) for match in found if match]
    elif 2 * sum(map(bool, found)) > len(leaves):
        lacking = leaves[found.index(None)]
        raise source.error(at, f"the word {lacking} has no position, as the others have")
    else:
        return tree
    positions = sorted(position for position, _ in numbered)
    for expected, position in enumerate(positions, min(positions[0], 1)):
        if position != expected:
            cause = (
                f"two words are at {position}"
                if position < expected
                else f"no word is at {expected}"
            )
            raise source.error(at, f"in this tree, {cause}")
    for node in tree.subtrees():
        node.children = tuple(
            Word(*numbered[c.position][::-1]) if isinstance(c, Word) else c for c in node.children
        )
    return tree


def _cleaned(tree: Tree, source: Source, at: int) -> Tree:
    traces = {w.position for node in tree.subtrees() if node.label == _TRACE for w in node.leaves()}
    kept = sorted(word.position for word in tree.leaves() if word and word.position not in traces)
    places = {old: new for new, old in enumerate(kept)}

    def clean(node: Tree | Word, below: list[Tree | Word | None]) -> Tree | Word | None:
        if isinstance(node, Word):
            return Word(node, places[node.position]) if node.position in places else None
        children = [child for child in below if child is not None]
        label = node.label if node.label.endswith("-") else _FUNCTIONS.sub("", node.label)
        return Tree(label, children) if children else None

    cleaned = fold(as_node(tree), children_of, clean)
    if not isinstance(cleaned, Tree):
        raise source.error(at, "this tree has no words")
    return cleaned
