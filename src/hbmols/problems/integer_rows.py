"""Many rows of integers as text, quickly."""

from collections.abc import Sequence

import numpy as np

from hbmols.problems.numbers import Integers

_CELLS_AT_ONCE = 2**18


def joined_labels(rows: Integers, labels: Sequence[str], separator: str) -> list[str]:
    """For each row, the labels that its entries index, joined."""
    table = np.array(labels, dtype=object)
    step = max(1, _CELLS_AT_ONCE // rows.shape[1])
    return [
        separator.join(row)
        for first in range(0, len(rows), step)
        for row in table[rows[first : first + step]].tolist()
    ]


def joined_numbers(rows: Integers, separator: str) -> list[str]:
    """For each row, its entries in decimal, joined."""
    if not rows.size:
        return []
    low, high = int(rows.min()), int(rows.max())
    if high - low >= rows.size // 4:
        return [separator.join(map(str, row.tolist())) for row in rows]
    # Spelling each value once is several times faster than spelling each entry.
    labels = [str(value) for value in range(low, high + 1)]
    return joined_labels(rows - low if low else rows, labels, separator)
