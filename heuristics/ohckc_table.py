"""OHCKC's input, built side by side: the distance matrix and the ordered list of edge weights."""

from collections.abc import Callable

import numpy as np

from ckc.arrays import Floats, Ints
from ckc.heuristics.jit import kernel
from ckc.threads import side_by_side

Checkpoint = Callable[[], None]
"""Called between pieces of work. It raises to abandon the work."""

_STRIP_CELLS = 1 << 17
_BLOCK_CELLS = 1 << 20
_INFINITY_BITS = 0x7FF << 52


def row_blocks(rows: int, columns: int, cells: int = _BLOCK_CELLS) -> list[slice]:
    """Runs of rows with about ``cells`` cells each."""
    height = max(1, cells // columns)
    return [slice(first, min(rows, first + height)) for first in range(0, rows, height)]


def fill_matrix(
    between: Callable[[Ints, Ints], Floats], shape: tuple[int, int], threads: int, checkpoint: Checkpoint
) -> Floats:
    """The matrix of ``between(row, column)``."""
    matrix, rows, columns = np.empty(shape), np.arange(shape[0])[:, None], np.arange(shape[1])

    def fill(block: slice) -> None:
        checkpoint()
        for strip in row_blocks(len(rows[block]), len(columns), _STRIP_CELLS):
            matrix[block][strip] = between(rows[block][strip], columns)

    side_by_side(fill, row_blocks(*shape), threads)
    return matrix


class EdgeWeights:
    """The finite weights in rising order, duplicates kept.

    A binary search reads a few dozen of them, so blocks are sorted on their own and never merged.
    """

    def __init__(self, matrix: Floats, undirected: bool, threads: int, checkpoint: Checkpoint) -> None:
        """An ``undirected`` graph has each edge once, and no loops."""
        n, m = matrix.shape
        skipped = np.arange(1, n + 1) if undirected else np.zeros(n, np.int64)
        start = np.concatenate([[0], np.cumsum(m - skipped)])
        weights, blocks = np.empty(start[-1]), row_blocks(n, m)

        def sort(block: slice) -> int:
            checkpoint()
            part = weights[start[block.start] : start[block.stop]]
            rows = zip(matrix[block], skipped[block].tolist(), strict=True)
            np.concatenate([row[skip:] for row, skip in rows], out=part)
            part.sort()
            return int(np.searchsorted(part, np.inf))

        self._count = sum(side_by_side(sort, blocks, threads))
        self._bounds = start[[0, *(block.stop for block in blocks)]]
        self._bits = weights.view(np.int64)
        self._known: dict[int, float] = {}

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, rank: int) -> float:
        if rank not in self._known:
            self._known[rank] = float(np.int64(_select(self._bits, self._bounds, rank)).view(np.float64))
        return self._known[rank]


@kernel
def _select(bits: Ints, bounds: Ints, rank: int) -> int:
    """The weight of a rank, by bisection on bit patterns: those of lengths are ordered as the lengths are."""
    low, high = 0, _INFINITY_BITS
    while low < high:
        middle, count = low + (high - low) // 2, 0
        for block in range(len(bounds) - 1):
            first, last = bounds[block], bounds[block + 1]
            while first < last:
                at = (first + last) // 2
                first, last = (at + 1, last) if bits[at] <= middle else (first, at)
            count += first - bounds[block]
        low, high = (low, middle) if count > rank else (middle + 1, high)
    return low
