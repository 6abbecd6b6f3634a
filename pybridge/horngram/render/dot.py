"""Scenes as one Graphviz graph, with a cluster for each."""

from collections.abc import Sequence
from itertools import pairwise

from horngram.render.scene import Scene, printable


def dot(scenes: Sequence[Scene]) -> str:
    lines = ["digraph parses {", "  node [shape=plaintext];", "  edge [arrowhead=none];"]
    heading = ""
    for number, (scene, following) in enumerate(pairwise([*scenes, Scene()])):
        heading = heading if scene.nodes else scene.caption
        if not scene.nodes and following.nodes:
            continue
        caption = "\n".join(filter(None, dict.fromkeys([heading, scene.caption])))
        name = f"n{number}_"
        lines += [f"  subgraph cluster_{number} {{", f"    label={_quoted(caption)}; color=gray;"]
        for n, label in enumerate(scene.nodes or [" "]):
            lines.append(
                f"    {name}{n} [{f'label={_quoted(label)}' if label else 'shape=point'}];"
            )
        for parent, child, label in scene.edges:
            look = f" [label={_quoted(label)}, arrowhead=normal]" if label else ""
            lines.append(f"    {name}{parent} -> {name}{child}{look};")
        if scene.row[1:] and not any(label for _, _, label in scene.edges):
            row = " -> ".join(f"{name}{n}" for n in scene.row)
            lines.append(f"    {{ rank=same; {row} [style=invis]; }}")
        lines.append("  }")
    return "\n".join([*lines, "}\n"])


def _quoted(text: str) -> str:
    rows = (
        printable(row).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for row in text.split("\n")
    )
    return '"' + "\\n".join(rows) + '"'
