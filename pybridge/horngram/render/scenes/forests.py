"""Trees packed into one graph: a node is shared where its label, features and words are alike."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean

from horngram.core.grammar.rcg import Range, coalesced
from horngram.core.tree import Tree, Word, as_node, children_of, features_text
from horngram.core.walk import fold
from horngram.render.scenes.scene import Line, Scene, Text, text_width

_RISE = 44


def forest_scene(trees: Iterable[Tree]) -> Scene:
    scene = Scene()
    numbers: dict[object, int] = {}
    spans: dict[int, tuple[Range, ...]] = {}
    ways: dict[int, dict[tuple[int, ...], None]] = defaultdict(dict)
    chains: dict[int, int] = {}
    variants: dict[object, dict[int, str]] = defaultdict(dict)

    def visit(node: Tree | Word, below: list[int]) -> int:
        is_word = isinstance(node, Word)
        own = [(node.position, node.position + 1)] if isinstance(node, Word) else []
        span = tuple(coalesced([*own, *(run for child in below for run in spans[child])]))
        # Nodes over the same words are told apart by their depth, so that the graph has no cycle.
        chain = max((chains[child] + 1 for child in below if spans[child] == span), default=0)
        label = node.label if isinstance(node, Tree) else str(node)
        features = features_text(node.features) if isinstance(node, Tree) else ""
        key = (label, is_word, span, chain, features)
        if key not in numbers:
            number = numbers[key] = scene.node(label)
            spans[number], chains[number] = span, chain
            scene.row += [number] * is_word
            variants[key[:-1]][number] = features
        if below:
            ways[numbers[key]][tuple(below)] = None
        return numbers[key]

    roots = dict.fromkeys(fold(as_node(tree), children_of, visit) for tree in trees)
    for own in variants.values():
        for number, features in own.items() if len(own) > 1 else ():
            scene.nodes[number] += features
    scene.row.sort(key=lambda number: spans[number])
    children: dict[int, list[int]] = defaultdict(list)
    for number in sorted(ways, key=lambda n: (sum(b - a for a, b in spans[n]), chains[n])):
        for below in ways[number]:
            choice = scene.node("") if len(ways[number]) > 1 else number
            children[choice] += below
            children[number] += [choice] * (choice != number)
            children[number] = children.pop(number)  # After its choices.
    if len(roots) > 1:
        children[scene.node("")] = list(roots)
    scene.edges = [(parent, child, "") for parent, own in children.items() for child in own]
    _lay_out(scene, children)
    return scene.in_direction_of(scene.nodes[number] for number in scene.row)


def _lay_out(scene: Scene, children: dict[int, list[int]]) -> None:
    """`children` has each node after those below it."""
    level: dict[int, int] = defaultdict(int)
    rows: dict[int, list[int]] = defaultdict(list)
    for parent, own in children.items():
        level[parent] = 1 + max(level[child] for child in own)
        rows[level[parent]].append(parent)
    words = set(scene.row)
    leaves = [n for n in range(len(scene.nodes)) if n not in children and n not in words]
    top, x = max(level.values(), default=0), dict[int, float]()
    for height in range(top + 1):
        wanted = {n: fmean(x[child] for child in children[n]) for n in rows[height]}
        wanted = wanted or dict.fromkeys([*scene.row, *leaves], 0)
        right = 0.0
        for n in sorted(wanted, key=wanted.__getitem__):
            half = text_width(scene.nodes[n]) / 2 + (10 if height else 18)
            x[n] = max(wanted[n], right + half)
            right, y = x[n] + half, (top - height) * _RISE
            scene.texts.append(
                Text(x[n], y + 14, scene.nodes[n] or "•", "word" if n in words else "label")
            )
            ends = ((x[child], (top - level[child]) * _RISE + 2) for child in children.get(n, ()))
            scene.lines += [Line(((x[n], y + 18), end)) for end in ends]
        scene.width = max(scene.width, right)
    scene.height = top * _RISE + 22
