"""A chart of spans. A bar that only some parses have is dashed."""

from itertools import accumulate, pairwise

from horngram.render.chart import Bar, Chart
from horngram.render.scenes.scene import Line, Scene, Text, text_width

_ROW, _GAP = 24, 3


def chart_scene(chart: Chart) -> Scene:
    widths = [text_width(word) + 16 for word in chart.words]
    for bar in chart.bars:
        run = range(*bar.ranges[0])
        lacking = text_width(bar_text(bar), "note") + 14 - sum(widths[n] for n in run)
        for n in run:
            widths[n] += max(lacking, 0) / len(run)
    lefts, rows = [0, *accumulate(widths)], max((bar.row + 1 for bar in chart.bars), default=0)
    scene = Scene(width=lefts[-1], height=_ROW * (rows + 1), chart=chart)
    for bar in chart.bars:
        top = _ROW * (rows - 1 - bar.row)
        bottom, middle = top + _ROW - 2 * _GAP, top + _ROW / 2 - _GAP
        sides = [(lefts[start] + _GAP, lefts[end] - _GAP) for start, end in bar.ranges]
        for left, right in sides:
            corners = (left, top), (right, top), (right, bottom), (left, bottom), (left, top)
            scene.lines.append(Line(corners, dashed=bool(bar.share)))
        scene.lines += (
            Line(((a[1], middle), (b[0], middle)), dashed=True) for a, b in pairwise(sides)
        )
        scene.texts.append(Text(sum(sides[0]) / 2, top + 13, bar_text(bar), "note"))
    for word, (left, right) in zip(chart.words, pairwise(lefts), strict=True):
        scene.texts.append(Text((left + right) / 2, _ROW * rows + 14, word, "word"))
    if chart.left_out:
        scene.caption = f"{chart.left_out} rarer constituents are left out"
    return scene.in_direction_of(chart.words)


def bar_text(bar: Bar) -> str:
    return f"{bar.label} {bar.share}".strip()
