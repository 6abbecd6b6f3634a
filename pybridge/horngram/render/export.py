"""A tree in Negra's export format, version 3, which disco-dop's and treetools' scorers read."""

import re
from collections.abc import Sequence

from horngram.core.tree import Tree, Word

_NONE, _FIRST_PHRASE = "--", 500


def export_block(number: int, tree: Tree) -> str:
    """A word that has no node to itself gets no tag, and a phrase without words is left out."""
    phrases = [node for node in tree.subtrees() if node.leaves() and not _is_tag(node)]
    if phrases and tree.label in ("ROOT", "VROOT", "TOP"):
        del phrases[0]
    numbers = {id(node): n for n, node in enumerate(reversed(phrases), _FIRST_PHRASE)}
    words, rows = {}, {}
    for parent in [Tree("", [tree]), *tree.subtrees()]:
        above = numbers.get(id(parent), 0)
        for child in () if _is_tag(parent) else parent.children:
            if isinstance(child, Word):
                words[child.position] = _row(_field(child), _NONE, above)
            elif _is_tag(child):
                [word] = child.leaves()
                words[word.position] = _row(_field(word), child.label, above)
            elif name := numbers.get(id(child)):
                rows[name] = _row(f"#{name}", child.label, above)
    lines = (table[key] for table in (words, rows) for key in sorted(table))
    return f"#BOS {number}\n{''.join(lines)}#EOS {number}\n"


def unparsed(words: Sequence[str]) -> Tree:
    """It keeps the sentences in step with the gold trees."""
    return Tree("NOPARSE", [Tree(_NONE, [Word(word, n)]) for n, word in enumerate(words)])


def _is_tag(node: Tree) -> bool:
    return len(node) == 1 and isinstance(node[0], Word)


def _row(name: str, label: str, parent: int) -> str:
    return f"{name}\t{_field(label)}\t{_NONE}\t{_NONE}\t{parent}\n"


def _field(text: str) -> str:
    """The format has no escapes, so what would read as its own marks gets a backslash."""
    text = re.sub(r"[ \0-\x1f]", "_", text) or _NONE
    return f"\\{text}" if re.match(r"%%|#(?:[0-9]{3}|BOS$|EOS$)", text) else text
