"""From the edges that the chart sends (prolog/chart/edges.pl) to the rows of a forest."""

import struct
import sys
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from horngram.forest.hypergraph import Row, reached, renumbered

LARGEST_AS_TEXT = 0xFFFFF
MANY_EDGES = 40_000
_CHARACTERS_AT_ONCE = 2**18
_HEAD_AND_EDGE = struct.Struct("=i12s")
_ONE_PLANE_DOWN = bytes((byte - 1) % 256 for byte in range(256))


def forest_rows(
    roots: Sequence[int],
    text: str,
    integers: Iterable[Sequence[int]],
    own_steps: Sequence[Mapping[int, int]],
) -> list[Row]:
    """`own_steps` tells, for each position, the steps to put for those of its word's stand-in."""
    group, renumber = _grouped, renumbered
    if len(text) > 4 * MANY_EDGES:
        from horngram.deduction import many_edges

        group, renumber = many_edges.grouped, many_edges.renumbered
    rows = group(edge_numbers(text, integers))
    words = (number for number, row in enumerate(rows) if number and not row)
    for steps, word in zip(own_steps, words, strict=False):
        _replace_steps(rows, word, steps)
    rows.append(array("i", [number for root in roots for number in (0, 0, root)]))
    rows, numbers = reached(rows)
    return renumber(rows, numbers)


def edge_numbers(text: str, integers: Iterable[Sequence[int]]) -> Iterator[Row]:
    return chain(_numbers(text), (array("i", piece) for piece in integers))


def _grouped(pieces: Iterable[Row]) -> list[Row]:
    """Each piece has a head and its edge, over and over."""
    rows = [array("i")]
    for flat in pieces:
        rows += [array("i") for _ in range(max(flat[::4], default=0) + 1 - len(rows))]
        for head, edge in _HEAD_AND_EDGE.iter_unpack(flat):
            rows[head].frombytes(edge)
    return rows


def _numbers(text: str) -> Iterator[Row]:
    for start in range(0, len(text), _CHARACTERS_AT_ONCE):
        codes = bytearray(text[start : start + _CHARACTERS_AT_ONCE], "utf-32-le")
        codes[2::4] = codes[2::4].translate(_ONE_PLANE_DOWN)
        numbers = array("i", codes)
        if sys.byteorder == "big":
            numbers.byteswap()
        yield numbers


def _replace_steps(rows: list[Row], word: int, steps: Mapping[int, int]) -> None:
    """The items that a word triggers are the first of its column, and so come right after it."""
    number = word + 1
    while steps and number < len(rows) and word in rows[number][2::3]:
        row = rows[number]
        for place in range(0, len(row), 3):
            if row[place + 2] == word:
                row[place] = steps[row[place]]
        number += 1
