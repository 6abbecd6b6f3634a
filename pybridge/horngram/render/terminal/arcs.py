"""A dependency tree in the terminal: a word on each line, and its arcs beside it."""

from collections import defaultdict
from collections.abc import Sequence

from horngram.core.parse import Parse
from horngram.core.text.source import display_width
from horngram.core.tree import Word, features_text

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_LINES = " │││─┘┐┤─└┌├─┴┬┼"


def levels(heads: Sequence[int]) -> dict[int, int]:
    """How far out each word's arc runs, from 1: beyond all shorter arcs that it meets.

    A word's own arc is never in line with those of its dependents, or they would look like one.
    """
    spans = {n: sorted((n, head - 1)) for n, head in enumerate(heads) if head}
    found: dict[int, int] = {}
    outgoing: dict[int, set[int]] = defaultdict(set)
    over_gaps = [0] * len(heads)
    for n in sorted(spans, key=lambda n: spans[n][1] - spans[n][0]):
        first, last = spans[n]
        level = max(over_gaps[first:last], default=0) + 1
        while level in outgoing[n] or level == found.get(heads[n] - 1):
            level += 1
        found[n] = level
        outgoing[heads[n] - 1].add(level)
        over_gaps[first:last] = [found[n]] * (last - first)
    return found


def categorized(parse: Parse) -> list[tuple[str, str]]:
    """Each word with its category and that category's features."""
    nodes = {
        w.position: (w, t) for t in parse.tree.subtrees() for w in t.children if isinstance(w, Word)
    }
    return [
        (nodes[n][0], category + features_text(nodes[n][1].features))
        for n, category in enumerate(parse.categories or ())
    ]


def draw_arcs(parse: Parse) -> str:
    if not (parse.heads and parse.categories and parse.relations):
        return ""
    out = levels(parse.heads)
    width = 2 * max(out.values(), default=0) + 1
    grid = [[0] * width for _ in parse.heads]
    for n, level in out.items():
        first, last = sorted((n, parse.heads[n] - 1))
        column = width - 1 - 2 * level
        for row in range(first, last):
            grid[row][column] |= _DOWN
            grid[row + 1][column] |= _UP
        for row in (first, last):
            for x in range(column, width - 1):
                grid[row][x] |= _RIGHT
                grid[row][x + 1] |= _LEFT
    words = categorized(parse)
    table = []
    for n, cells in enumerate(grid):
        lines = "".join(_LINES[cell] for cell in cells)
        word, category = words[n]
        rule = parse.rules[n] if parse.rules else None
        table.append(
            [
                lines[:-1] + ">" if n in out else lines,
                word,
                category,
                parse.relations[n],
                rule or "",
            ]
        )
    widths = [max(map(display_width, column)) for column in zip(*table, strict=True)]
    padded = (
        (c + " " * (w - display_width(c)) for c, w in zip(row, widths, strict=True))
        for row in table
    )
    return "\n".join("  ".join(row).rstrip() for row in padded)
