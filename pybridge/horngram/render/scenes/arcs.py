"""A dependency tree as labelled arcs over its words."""

from collections.abc import Sequence
from itertools import accumulate

from horngram.render.scenes.scene import Line, Scene, Text, text_width
from horngram.render.terminal.arcs import levels

_RISE = 24


def arc_scene(
    words: Sequence[str], heads: Sequence[int], relations: Sequence[str], categories: Sequence[str]
) -> Scene:
    level = levels(heads)
    base = _RISE * (max(level.values(), default=0) + 1)
    columns = zip(words, categories, relations, strict=True)
    widths = [
        max(text_width(w), text_width(c, "note"), text_width(r, "note") + 12) + 22
        for w, c, r in columns
    ]
    middles = [right - width / 2 for right, width in zip(accumulate(widths), widths, strict=True)]
    scene = Scene(width=sum(widths), height=base + 38)
    for n, x in enumerate(middles):
        scene.row.append(scene.node(f"{words[n]}\n{categories[n]}"))
        scene.texts += [
            Text(x, base + 16, words[n], "word"),
            Text(x, base + 32, categories[n], "note"),
        ]
        if n not in level:
            scene.lines.append(Line(((x, 2), (x, base)), arrow=True))
            continue
        start, top = middles[heads[n] - 1] + (7 if heads[n] <= n else -7), base - _RISE * level[n]
        scene.lines.append(Line(((start, base), (start, top), (x, top), (x, base)), arrow=True))
        scene.texts.append(Text((start + x) / 2, top - 4, relations[n], "note"))
        scene.edges.append((heads[n] - 1, n, relations[n]))
    return scene.in_direction_of(words)
