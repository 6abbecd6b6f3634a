"""A tree over its words, which stand in the order of the sentence, so branches may cross."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.tree import Tree, Word, as_node, children_of, features_text
from horngram.core.walk import fold
from horngram.render.scenes.scene import Line, Scene, Text, text_width

_GAP, _RISE, _ROW = 16, 26, 14
Slot = tuple[float, int]
"""A leaf's place: its word's position, or between two for an empty one, and a tie-break."""


class _Node(NamedTuple):
    number: int
    label: str
    matrix: list[str]
    children: list["_Node"]
    slot: Slot
    """It counts only for a leaf."""
    level: int

    @property
    def width(self) -> float:
        return max([text_width(self.label), *(text_width(row, "note") + 8 for row in self.matrix)])

    @property
    def height(self) -> float:
        return 18 + _ROW * len(self.matrix) + 4 * bool(self.matrix)


def tree_scene(tree: Tree, empty: str | None = "ε", dashed: Iterable[Tree] = ()) -> Scene:
    """`empty` stands under a node without children. Some subtrees may hang by `dashed` lines."""
    scene, nodes = Scene(), list[_Node]()
    last, marked = [-1], set(map(id, dashed))

    def added(label: str, matrix: list[str], children: list[_Node], position: float = 0) -> _Node:
        number = scene.node("\n".join([label, *matrix]))
        scene.edges += [(number, child.number, "") for child in children]
        level = max((child.level + 1 for child in children), default=0)
        nodes.append(_Node(number, label, matrix, children, (position, number), level))
        return nodes[-1]

    def visit(node: Tree | Word, children: list[_Node]) -> _Node:
        if isinstance(node, Word):
            last[0] = node.position
            return added(node, [], [], node.position)
        if empty and not children:
            children = [added(empty, [], [], last[0] + 0.5)]
        top = added(node.label, _matrix(node), children, last[0] + 0.5)
        scene.dashed.update([top.number] * (id(node) in marked))
        return top

    fold(as_node(tree), children_of, visit)
    _lay_out(scene, nodes)
    return scene.in_direction_of(tree.leaves())


def _matrix(tree: Tree) -> list[str]:
    rows = (features_text({name: value}) for name, value in sorted(tree.features.items()))
    return [row[1:-1].replace("=", ": ") if row[0] == "[" else row for row in rows if row]


def _lay_out(scene: Scene, nodes: list[_Node]) -> None:
    """A node stands over the first unbroken run of its leaves' columns, which grow to hold it."""
    leaves = sorted((node for node in nodes if not node.children), key=lambda node: node.slot)
    runs: dict[int, list[Range]] = {leaf.number: [(n, n + 1)] for n, leaf in enumerate(leaves)}
    widths, heights = [0.0] * len(leaves), [0.0] * (nodes[-1].level + 1)
    for node in nodes:
        if node.children:
            runs[node.number] = coalesced(r for child in node.children for r in runs[child.number])
        run = range(*runs[node.number][0])
        if (len(run) - 1) * _GAP < node.width:  # No column is narrower than the gap.
            lacking = max(node.width + _GAP - sum(widths[n] for n in run), 0)
            for n in run:
                widths[n] += lacking / len(run)
        heights[node.level] = max(heights[node.level], node.height)
    lefts = [0, *accumulate(widths)]
    tops = [0, *accumulate(height + _RISE for height in heights[:0:-1])][::-1]
    middle: dict[int, float] = {}
    for node in nodes:
        (first, end), y = runs[node.number][0], tops[node.level]
        left, right = lefts[first], lefts[end]
        below = [x for child in node.children if left <= (x := middle[child.number]) <= right]
        x, half = (min(below) + max(below)) / 2 if below else (left + right) / 2, node.width / 2
        x = middle[node.number] = min(max(x, left + half), right - half)
        scene.texts.append(Text(x, y + 14, node.label, "label" if node.children else "word"))
        scene.texts += [
            Text(x, y + 17 + _ROW * n, row, "note") for n, row in enumerate(node.matrix, 1)
        ]
        bottom = y + node.height
        for side in (-1, 1) if node.matrix else ():
            edge, tip = x + side * half, x + side * (half - 4)
            scene.lines.append(Line(((tip, y + 19), (edge, y + 19), (edge, bottom), (tip, bottom))))
        for child in node.children:
            foot, bend = (
                middle[child.number],
                min(y + heights[node.level] + _RISE, tops[child.level]),
            )
            points = (x, bottom + 1), (foot, bend), (foot, tops[child.level])
            scene.lines.append(Line(points, dashed=child.number in scene.dashed))
    scene.row = [leaf.number for leaf in leaves]
    scene.width, scene.height = lefts[-1], tops[0] + heights[0] + 4
