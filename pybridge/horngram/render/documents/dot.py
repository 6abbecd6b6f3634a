"""Scenes as one Graphviz graph, with a cluster for each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise

from horngram.render.chart import Chart
from horngram.render.scenes.charts import bar_text
from horngram.render.scenes.scene import Document, Figure, Scene, printable, wrapped

_CAPTION = 700
_PREFIX = "\0"
"""Stands for what tells the nodes of one cluster from another's; no label can hold it."""


def _figure(scene: Scene) -> Figure:
    lines = [_table(scene.chart, scene.is_mirrored)] if scene.chart else _statements(scene)
    body, caption = "\n".join(f"    {line};" for line in lines), wrapped(scene.caption, _CAPTION)
    return Figure("\n".join(caption), body, width=len(scene.nodes or scene.texts))


def _graph(figures: Sequence[Figure]) -> str:
    """A figure without nodes is the heading of those that follow."""
    lines = ["digraph parses {", "  node [shape=plaintext];", "  edge [arrowhead=none];"]
    heading = ""
    for number, (figure, following) in enumerate(pairwise([*figures, Figure("", "")])):
        heading = heading if figure.width else figure.caption
        if not figure.width and following.width:
            continue
        caption = "\n".join(filter(None, dict.fromkeys([heading, figure.caption])))
        lines += [f"  subgraph cluster_{number} {{", f"    label={_quoted(caption)}; color=gray;"]
        lines += [figure.body.replace(_PREFIX, f"n{number}_"), "  }"]
    return "\n".join([*lines, "}\n"])


dot = Document(_figure, _graph)


def _statements(scene: Scene) -> Iterator[str]:
    """The words are the cells of one table, as dot would reorder nodes to avoid crossings."""
    row = [] if any(label for _, _, label in scene.edges) else scene.row
    ports = {n: f"{_PREFIX}words:w{n}:n" for n in row}
    for n, label in enumerate(scene.nodes or [" "]):
        if n not in ports:
            yield f"{_PREFIX}{n} [label={_quoted(label)}]"
    if row:
        cells = "".join(f'<td port="w{n}">{_cell(scene.nodes[n])}</td>' for n in row)
        yield f'{_PREFIX}words [label=<<table border="0" cellpadding="8"><tr>{cells}</tr></table>>]'
    for parent, child, label in scene.edges:
        look = f" [label={_quoted(label)}, arrowhead=normal]" if label else ""
        look += " [style=dashed]" * (child in scene.dashed)
        yield f"{_PREFIX}{parent} -> {ports.get(child, f'{_PREFIX}{child}')}{look}"


def _table(chart: Chart, is_mirrored: bool) -> str:
    size = len(chart.words)
    rows: dict[int, dict[int, tuple[int, str]]] = defaultdict(dict)
    rows[-1] = {n: (1, f'border="0">{_cell(word)}') for n, word in enumerate(chart.words)}
    for bar in chart.bars:
        look = 'style="dashed"' * bool(bar.share)
        for start, end in bar.ranges:
            rows[bar.row][start] = (end - start, f"{look}>{_cell(bar_text(bar))}")
    lines = []
    for _, row in sorted(rows.items(), reverse=True):
        cells, at = [], 0
        while at < size:
            span, text = row.get(at, (1, 'border="0">'))
            cells.append(f'<td colspan="{span}" {text}</td>')
            at += span
        lines.append(f"<tr>{''.join(cells[:: -1 if is_mirrored else 1])}</tr>")
    return f'{_PREFIX}chart [label=<<table border="0" cellborder="1">{"".join(lines)}</table>>]'


def _cell(text: str) -> str:
    return "<br/>".join(escape(printable(row)).replace("\\", "\\\\") for row in text.split("\n"))


def _quoted(text: str) -> str:
    rows = (
        printable(row).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for row in text.split("\n")
    )
    return '"' + "\\n".join(rows) + '"'
