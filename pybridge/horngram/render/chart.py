"""A sentence's constituents as bars over its words, in rows in which none overlap."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from horngram.core.bounds.huge_numbers import digits
from horngram.core.grammar.rcg import Range
from horngram.core.marks import spanned
from horngram.core.tree import Tree

Span = tuple[str, tuple[Range, ...]]
_MOST_BARS, _LARGEST_COUNT_SHOWN = 600, 9999


class Bar(NamedTuple):
    label: str
    ranges: tuple[Range, ...]
    row: int
    """From 0, just above the words."""
    share: str
    """How many of the parses have it; empty if all do."""


class Chart(NamedTuple):
    words: Sequence[str]
    bars: Sequence[Bar]
    left_out: int = 0


def chart(words: Sequence[str], counts: dict[Span, int | float], total: int | float) -> Chart:
    """A bar lies above all that it contains. Of too many, the rarest are left out."""
    kept = sorted(counts, key=lambda span: -counts[span])[:_MOST_BARS]
    rows: dict[int, list[Range]] = defaultdict(list)
    bars = []
    for label, ranges in sorted(kept, key=lambda span: span[1][-1][1] - span[1][0][0]):
        start, end = ranges[0][0], ranges[-1][1]
        inside = (row for row, rs in rows.items() if any(start <= a and b <= end for a, b in rs))
        row = max(inside, default=-1) + 1
        while any(a < end and start < b for a, b in rows[row]):
            row += 1
        rows[row].append((start, end))
        bars.append(Bar(label, ranges, row, _share(counts[label, ranges], total)))
    return Chart(words, bars, len(counts) - len(kept))


def _share(count: int | float, total: int | float) -> str:
    if count >= total:
        return ""
    if total <= _LARGEST_COUNT_SHOWN:
        return f"{count}/{total}"
    return f"{digits(int(count))} parses" if isinstance(total, float) else f"{count / total:.2%}"


def span_counts(trees: Iterable[Tree]) -> dict[Span, int | float]:
    each = (
        dict.fromkeys((node.label, runs) for node, runs in spanned(tree) if runs) for tree in trees
    )
    return dict(Counter(span for spans in each for span in spans))
