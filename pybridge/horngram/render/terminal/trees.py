"""Draws a tree with box characters.

Each word has a column, and each node stands in the column of its first child, so no line runs
through a label however the branches cross. A tree too wide for that is drawn as an outline.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from horngram.core.text.source import display_width
from horngram.core.tree import Tree, Word, as_node, children_of, features_text
from horngram.core.walk import fold, preorder

_DEEPEST_OUTLINE = 60
_GUTTER = 2


@dataclass(eq=False)
class _Box:
    text: str
    children: list["_Box"]
    place: float
    """The position of its first word; an empty node lies just after the word before it."""
    column: int = 0
    row: int = 0


def draw(tree: Tree, width: int) -> str:
    root = _boxes(tree)
    boxes = list(preorder(root, lambda box: box.children))
    leaves = sorted((box for box in boxes if not box.children), key=lambda box: box.place)
    for column, leaf in enumerate(leaves):
        leaf.column = column
    widths = [0] * len(leaves)
    for box in reversed(boxes):
        if box.children:
            box.column = min(child.column for child in box.children)
        widths[box.column] = max(widths[box.column], display_width(box.text) + _GUTTER)
    if sum(widths) - _GUTTER > width:
        return _outline(tree)
    _assign_rows(boxes)
    return _paint(boxes, [0, *accumulate(widths)])


def _label(node: Tree | Word) -> str:
    text = node.label + features_text(node.features) if isinstance(node, Tree) else str(node)
    return text if text.isprintable() else repr(text)[1:-1]


def _boxes(tree: Tree) -> _Box:
    last_position = -1

    def box(node: Tree | Word, children: list[_Box]) -> _Box:
        nonlocal last_position
        if isinstance(node, Word):
            last_position = node.position
            return _Box(_label(node), [], node.position)
        return _Box(_label(node), children or [_Box("ε", [], last_position + 0.5)], 0)

    return fold(as_node(tree), children_of, box)


def _assign_rows(boxes: list[_Box]) -> None:
    """Rows count up from the words. A node goes above its children, where its bar has room."""
    bars: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for box in reversed(boxes):
        if box.children:
            last = max(child.column for child in box.children)
            box.row = 1 + max(child.row for child in box.children)
            while any(start <= last and box.column <= end for start, end in bars[box.row]):
                box.row += 1
            bars[box.row].append((box.column, last))


def _paint(boxes: list[_Box], starts: list[int]) -> str:
    height = 2 * boxes[0].row + 1
    canvas = [[" "] * starts[-1] for _ in range(height)]
    for box in boxes:
        for child in box.children:
            for line in range(2 * child.row + 1, 2 * box.row):
                canvas[line][starts[child.column]] = "│"
    for box in boxes:
        left = starts[box.column]
        span = max(display_width(box.text), 1)
        canvas[2 * box.row][left : left + span] = [box.text] + [""] * (span - 1)
        if len(box.children) > 1:
            bar = canvas[2 * box.row - 1]
            joints = sorted(starts[child.column] for child in box.children)
            for x in range(left, joints[-1]):
                bar[x] = "┬" if x in joints else "┼" if bar[x] == "│" else "─"
            bar[left], bar[joints[-1]] = "├", "┐"
    return "\n".join("".join(line).rstrip() for line in reversed(canvas))


def _outline(tree: Tree) -> str:
    numbered = tree.discontinuous

    def text(node: Tree | Word) -> str:
        return (
            f"{node.position}={_label(node)}"
            if numbered and isinstance(node, Word)
            else _label(node)
        )

    lines = []
    agenda: list[tuple[Tree | Word, str, str]] = [(tree, "", "")]
    while agenda:
        node, branch, indent = agenda.pop()
        if len(indent) > 3 * _DEEPEST_OUTLINE:
            return tree.bracket(features=True)
        children = children_of(node)
        if isinstance(node, Tree) and all(isinstance(child, Word) for child in children):
            lines.append(f"{branch}{text(node)}  {' '.join(map(text, children)) or 'ε'}")
            continue
        lines.append(branch + text(node))
        for number, child in enumerate(reversed(children)):
            hook, rail = ("├─ ", "│  ") if number else ("└─ ", "   ")
            agenda.append((child, indent + hook, indent + rail))
    return "\n".join(lines)
