"""An even choice among the points of a long front."""

import numpy as np
from numpy.typing import NDArray


def spread(costs: NDArray, count: int) -> NDArray[np.intp]:
    """The sorted indices of at most `count` rows that cover the front evenly.

    The best row in each objective is among them, if `count` allows. The front is cut into as many
    cells of a Z-order grid as rows are wanted, and each cell gives its row of least total cost.
    That takes O(n log n) for any number of objectives.
    """
    if len(costs) <= count:
        return np.arange(len(costs))
    extremes = np.unique(costs.argmin(axis=0))[:count]
    cells = count - len(extremes)
    if not cells:
        return extremes
    lowest, span = costs.min(axis=0), np.ptp(costs, axis=0)
    scaled = (costs - lowest) / np.where(span > 0, span, 1)
    codes = _z_order(scaled)
    order = np.argsort(codes, kind="stable")
    # The highest bit in which two consecutive codes differ tells how coarse a border parts them.
    # Scrambled lower digits break ties, so that the finest cuts fall all over the front.
    differing = codes[order[1:]] ^ codes[order[:-1]]
    coarseness = np.frexp(differing)[1] + np.arange(len(differing)) * 0.6180339887498949 % 1
    starts = np.zeros(len(costs), np.intp)
    starts[np.argsort(-coarseness, kind="stable")[: cells - 1] + 1] = 1
    cell, total = np.cumsum(starts), scaled.sum(axis=1)[order]
    least = np.minimum.reduceat(total, np.append(0, np.flatnonzero(starts)))
    candidates = np.flatnonzero(total == least[cell])
    first = np.unique(cell[candidates], return_index=True)[1]
    return np.union1d(order[candidates[first]], extremes)


def _z_order(scaled: NDArray[np.float64]) -> NDArray[np.int64]:
    """The bits of each row's coordinates, interleaved."""
    bits = min(20, 52 // scaled.shape[1])
    columns = np.minimum(scaled.T * 2**bits, 2**bits - 1).astype(np.int64, order="C")
    codes = np.zeros(len(scaled), np.int64)
    for bit in reversed(range(bits)):
        for column in columns:
            codes = codes << 1 | column >> bit & 1
    return codes
