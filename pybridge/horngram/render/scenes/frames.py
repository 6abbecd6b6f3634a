"""A frame as attribute-value matrices, with a boxed number on each node that is shared."""

from collections.abc import Sequence

from horngram.core.parse import FrameData, FrameNode
from horngram.render.scenes.scene import Line, Scene, Text, text_width

_ROW, _PAD = 18, 6
_Size = tuple[float, float]


def frame_scene(frame: FrameData) -> Scene:
    scene = Scene()
    rows: list[tuple[str, Sequence[FrameNode | str]]] = [("", [root]) for root in frame["roots"]]
    rows += ((relation["name"], relation["arguments"]) for relation in frame["relations"])
    for name, nodes in rows:
        x, height = _text(scene, name, 0, scene.height, "label")[0] if name else 0, float(_ROW)
        for node in nodes:
            size = _value(scene, node, x, scene.height)
            x, height = x + size[0], max(height, size[1])
        scene.width, scene.height = max(scene.width, x), scene.height + height + _PAD
    scene.node("\n".join(line for name, nodes in rows for line in _outline(name, nodes, 0)) or "[]")
    return scene


def _text(scene: Scene, text: str, x: float, y: float, style: str) -> _Size:
    width = text_width(text, style)
    scene.texts.append(Text(x, y + 13, text, style, is_centred=False))
    return width + _PAD, _ROW


def _value(scene: Scene, node: FrameNode | str, x: float, y: float) -> _Size:
    if isinstance(node, str):
        return _text(scene, node, x, y, "word")
    left = x
    if number := node.get("id") or node.get("ref"):
        right = x + _text(scene, str(number), x + 3, y, "note")[0]
        corners = (x, y + 2), (right, y + 2), (right, y + 16), (x, y + 16), (x, y + 2)
        scene.lines.append(Line(corners))
        left = right + _PAD
    if "ref" in node:
        return left - x, _ROW
    inner, bottom, right = left + _PAD, y + 2, left + 2 * _PAD
    if node["types"]:
        right = inner + _text(scene, " & ".join(node["types"]), inner, bottom, "note")[0]
        bottom += _ROW
    column = max((text_width(name) + 2 * _PAD for name in node["attributes"]), default=0)
    for name, value in node["attributes"].items():
        _text(scene, name, inner, bottom, "label")
        width, height = _value(scene, value, inner + column, bottom)
        right, bottom = max(right, inner + column + width), bottom + height
    bottom = max(bottom, y + _ROW) + 2
    for edge, tip in ((left, left + 4), (right, right - 4)):
        scene.lines.append(Line(((tip, y + 1), (edge, y + 1), (edge, bottom), (tip, bottom))))
    return right + _PAD - x, bottom + 3 - y


def _outline(name: str, nodes: Sequence[FrameNode | str], depth: int) -> list[str]:
    """For dot, which has no matrices."""
    lines = []
    for node in nodes:
        if isinstance(node, str):
            lines.append(f"{'. ' * depth}{name} {node}")
            continue
        number = node.get("id") or node.get("ref")
        parts = name, f"#{number}" if number else "", "&".join(node.get("types", ()))
        lines.append(". " * depth + " ".join(filter(None, parts)))
        for attribute, value in node.get("attributes", {}).items():
            lines += _outline(attribute, [value], depth + 1)
    return lines
