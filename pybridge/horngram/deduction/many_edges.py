"""The two steps of edges.py that go edge by edge, for a chart so large that NumPy's import pays."""

from array import array
from collections.abc import Iterable
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from horngram.forest.hypergraph import Row


def grouped(pieces: Iterable[Row]) -> list[Row]:
    edges = np.concatenate([np.frombuffer(piece, np.int32) for piece in pieces]).reshape(-1, 4)
    sizes, order = np.bincount(edges[:, 0]), edges[:, 0].argsort(kind="stable")
    edges = edges[:, 1:].take(order, axis=0)
    del order
    return _rows(edges, (3 * sizes).tolist())


def renumbered(rows: list[Row], numbers: list[int]) -> list[Row]:
    sizes = list(map(len, rows))
    edges = np.frombuffer(bytearray().join(rows), np.int32).reshape(-1, 3)
    rows.clear()
    new = np.array(numbers, np.int32)
    for side in (1, 2):
        edges[:, side] = new[edges[:, side]]
    return _rows(edges, sizes)


def _rows(edges: NDArray[np.int32], sizes: list[int]) -> list[Row]:
    flat = array("i")
    flat.frombytes(edges.ravel().data.cast("B"))
    return [flat[start:end] for start, end in pairwise(accumulate(sizes, initial=0))]
