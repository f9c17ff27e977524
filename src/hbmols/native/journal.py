"""Arrays whose changes can be taken back."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import DTypeLike

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined, zeros


class Journal(State):
    cells: Array  # all its arrays, one after another
    entries: Array  # [entry]: the index of a cell, and what that held
    count: int


def new_journal(
    dtype: DTypeLike, sizes: Mapping[str, int], most_entries: int
) -> tuple[Journal, dict[str, Array]]:
    """And its arrays, by name. They start as zeros."""
    stops = np.cumsum(list(sizes.values()))
    cells = zeros(stops[-1], dtype)
    journal = Journal(cells=cells, entries=zeros((most_entries, 2), np.int64))
    return journal, dict(zip(sizes, np.split(cells, stops[:-1]), strict=True))


@inlined
def note(journal: Journal, array: Array, index: int) -> None:
    """Call this before an item is changed."""
    entry = journal.entries[journal.count]
    entry[0], entry[1] = lanes.offset(array, journal.cells) + index, array[index]
    journal.count += 1


@inlined
def write(journal: Journal, array: Array, index: int, value: int) -> None:
    note(journal, array, index)
    array[index] = value


@compiled
def take_back(journal: Journal) -> None:
    """All changes since `count` was 0."""
    for index in range(journal.count - 1, -1, -1):
        journal.cells[journal.entries[index, 0]] = journal.entries[index, 1]
    journal.count = 0
