"""Scenes as one SVG image, or as one HTML page that needs no other file."""

import re
from collections.abc import Iterator, Sequence
from html import escape

from horngram.render.scenes.scene import (
    SIZES,
    Document,
    Figure,
    Scene,
    Text,
    printable,
    text_width,
    wrapped,
)

_COLOURS = {"label": "#1a1a1a", "word": "#0b57a4", "note": "#555"}
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]+(?: [\u0590-\u08ff]+)*")
_MARGIN, _CAPTION, _NARROWEST_CAPTION = 10, 20, 420


def _figure(scene: Scene) -> Figure:
    return Figure(scene.caption, "\n".join(_elements(scene)), scene.width, scene.height)


def _image(figures: Sequence[Figure]) -> str:
    parts, top = [], float(_MARGIN)
    widest = width = max((figure.width for figure in figures), default=0)
    for figure in figures:
        for line in wrapped(figure.caption, max(widest, _NARROWEST_CAPTION)):
            x = _MARGIN * (1 + line.startswith(" "))
            parts.append(f'<text x="{x}" y="{top + 14:g}" font-size="14">{_caption(line)}</text>')
            top, width = top + _CAPTION, max(width, text_width(line))
        parts += filter(
            None, [f'<g transform="translate({_MARGIN} {top + 4:g})">', figure.body, "</g>"]
        )
        top += figure.height + _MARGIN + 4
    width, top = round(width + 2 * _MARGIN), round(top)
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{top}" '
        f'viewBox="0 0 {width} {top}" font-family="DejaVu Sans, Verdana, sans-serif">'
    )
    return "\n".join(
        [opening, '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"]
    )


def _page(figures: Sequence[Figure]) -> str:
    lines = [
        '<!DOCTYPE html>\n<meta charset="utf-8">\n<title>Parses</title>',
        "<style>body { font-family: sans-serif; margin: 2em } figure { overflow-x: auto }</style>",
    ]
    for figure in figures:
        caption = "<br>".join(map(_caption, figure.caption.splitlines()))
        picture = _image([figure._replace(caption="")])
        framed = f"<figure><figcaption>{caption}</figcaption>\n{picture}</figure>"
        lines.append(framed if figure.body else f"<h2>{caption}</h2>")
    return "\n".join(lines) + "\n"


svg = Document(_figure, _image)
html = Document(_figure, _page)


def _elements(scene: Scene) -> Iterator[str]:
    for points, arrow, dashed in scene.lines:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        look = (
            'fill="none" stroke="#777" stroke-linejoin="round"' + ' stroke-dasharray="4 3"' * dashed
        )
        yield f'<polyline points="{path}" {look}/>'
        if arrow:
            yield f'<path d="M{points[-1][0]:.1f} {points[-1][1]:.1f}l-3.5 -7h7z" fill="#555"/>'
    yield from map(_text, scene.texts)


def _text(text: Text) -> str:
    look = f'font-size="{SIZES[text.style]}" fill="{_COLOURS[text.style]}"'
    look += ' text-anchor="middle"' * text.is_centred
    # A white outline keeps the text legible where a branch passes behind it.
    look += ' stroke="white" stroke-width="4" stroke-linejoin="round" paint-order="stroke"'
    return f'<text x="{text.x:.1f}" y="{text.y:.1f}" {look}>{_safe(text.text)}</text>'


def _caption(line: str) -> str:
    """Right-to-left words are isolated, or they would take the punctuation around them along."""
    return _RIGHT_TO_LEFT.sub("\u2067\\g<0>\u2069", _safe(line.strip()))


def _safe(text: str) -> str:
    return escape(printable(text))
