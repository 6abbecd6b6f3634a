"""A tree from nodes that name each other, as the formats of discontinuous treebanks have them."""

from collections.abc import Callable, Hashable

from horngram.core.errors import GrammarError
from horngram.core.tree import Tree, Word
from horngram.core.walk import fold

ROOT = "ROOT"
_TOP = object()


class Nodes:
    """What has no parent hangs from one root. `error` makes the fault of a line."""

    def __init__(self, error: Callable[[int, str], GrammarError]) -> None:
        self._error = error
        self._lines: dict[Hashable, int] = {}
        self._words: dict[Hashable, Tree] = {}
        self._labels: dict[Hashable, str] = {}
        self._parents: dict[Hashable, tuple[Hashable, int]] = {}

    def _declare(self, name: Hashable, line: int) -> None:
        if name in self._lines:
            raise self._error(line, f"two nodes are called {name}")
        self._lines[name] = line

    def add_word(self, name: Hashable, line: int, word: str, tag: str) -> None:
        """In the order of the sentence."""
        self._declare(name, line)
        self._words[name] = Tree(tag, [Word(word, len(self._words))])

    def add_phrase(self, name: Hashable, line: int, label: str) -> None:
        self._declare(name, line)
        self._labels[name] = label

    def link(self, parent: Hashable, child: Hashable, line: int) -> None:
        if child in self._parents:
            raise self._error(line, f"the node {child} has two parents")
        self._parents[child] = parent, line

    def tree(self, line: int) -> Tree:
        if not self._words:
            raise self._error(line, "this tree has no words")
        children: dict[Hashable, list[Hashable]] = {name: [] for name in (_TOP, *self._labels)}
        for child, (parent, at) in self._parents.items():
            if parent not in self._labels or child not in self._lines:
                lacking = f"node {child}" if parent in self._labels else f"phrase {parent}"
                raise self._error(at, f"there is no {lacking}")
            children[parent].append(child)
        tops = children[_TOP] = [name for name in self._lines if name not in self._parents]
        reached = set()

        def built(name: Hashable, below: list[tuple[int, Tree]]) -> tuple[int, Tree]:
            reached.add(name)
            if name in self._words:
                return (word := self._words[name]).leaves()[0].position, word
            if not below:
                raise self._error(self._lines.get(name, line), "a phrase has no words below it")
            below.sort(key=lambda pair: pair[0])
            return below[0][0], Tree(self._labels.get(name, ROOT), [tree for _, tree in below])

        roots = [name for name in tops if self._labels.get(name) in (ROOT, "VROOT", "TOP")]
        if top := roots[0] if len(roots) == 1 else None:
            children[top] += (name for name in tops if name != top)
        tree = fold(top or _TOP, lambda name: children.get(name, ()), built)[1] if tops else None
        for name in (name for name in self._labels if name not in reached):
            raise self._error(self._lines[name], f"the parents of {name} form a cycle")
        assert tree is not None
        return tree
