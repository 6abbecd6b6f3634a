"""A picture as texts and lines, which SVG and LaTeX both draw, with the graph that dot lays out."""

import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from horngram.core.text.source import display_width
from horngram.render.chart import Chart

Point = tuple[float, float]
SIZES = {"label": 14, "word": 14, "note": 11}
_CHARACTER_WIDTH = 0.66


class Text(NamedTuple):
    """Centred on `x`, or else beginning there, with its baseline at `y`, which grows downward."""

    x: float
    y: float
    text: str
    style: str = "label"
    is_centred: bool = True


class Line(NamedTuple):
    points: tuple[Point, ...]
    arrow: bool = False
    dashed: bool = False


@dataclass
class Scene:
    caption: str = ""
    width: float = 0
    height: float = 0
    texts: list[Text] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    nodes: list[str] = field(default_factory=list)
    edges: list[tuple[int, int, str]] = field(default_factory=list)
    row: list[int] = field(default_factory=list)
    """The nodes that stand side by side, from left to right."""
    dashed: set[int] = field(default_factory=set)
    """The nodes whose edge from above is dashed."""
    chart: Chart | None = None
    """What dot lays out as a table, in place of a graph."""
    is_mirrored: bool = False

    def node(self, label: str) -> int:
        self.nodes.append(label)
        return len(self.nodes) - 1

    def in_direction_of(self, words: Iterable[str]) -> "Scene":
        """Mirrored if the words are written from right to left."""
        kinds = (unicodedata.bidirectional(character) for word in words for character in word)
        if next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L":
            self.texts = [text._replace(x=self.width - text.x) for text in self.texts]
            mirrored = (tuple((self.width - x, y) for x, y in line.points) for line in self.lines)
            self.lines = [
                line._replace(points=p) for line, p in zip(self.lines, mirrored, strict=True)
            ]
            self.row.reverse()
            self.is_mirrored = True
        return self


class Figure(NamedTuple):
    """A scene drawn in some format. Drawing is the slow part, and a document only joins figures."""

    caption: str
    body: str
    width: float = 0
    height: float = 0


class Document(NamedTuple):
    figure: Callable[[Scene], Figure]
    joined: Callable[[Sequence[Figure]], str]

    def __call__(self, scenes: Iterable[Scene]) -> str:
        return self.joined(list(map(self.figure, scenes)))


def text_width(text: str, style: str = "label") -> float:
    return display_width(text) * SIZES[style] * _CHARACTER_WIDTH


def wrapped(caption: str, width: float) -> list[str]:
    """Its lines, broken so that they are about this wide at most."""
    lines = []
    for line in caption.splitlines():
        fitting = int(len(line) * width / max(text_width(line), 1))
        lines += textwrap.wrap(
            line, max(fitting, 10), subsequent_indent="  ", break_on_hyphens=False
        )
    return lines


def printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(c if unicodedata.category(c) not in ("Cc", "Cs", "Cn") else "�" for c in text)
