"""Looks after an archive from Python: fills it, reads it, and thins it when it grows too large."""

from typing import NamedTuple

import numpy as np

from hbmols import limits
from hbmols.native.state import Array, Routine, zeros
from hbmols.problems.kernel import Kernel
from hbmols.search import archive as store
from hbmols.search.spread import spread

_INBOX_ROWS = 512


class Points(NamedTuple):
    costs: Array
    solutions: Array


def archive_limit(size: int) -> int:
    """The most points that a front of solutions of this size may have."""
    return min(limits.POINTS, limits.SOLUTION_NUMBERS // size)


class ArchiveView:
    """Its routines must be linked, and `open` called, before the archive is used."""

    def __init__(self, kernel: Kernel) -> None:
        objectives, size = kernel.objectives, len(kernel.current.solution)
        self.archive = store.new_archive(kernel, size, archive_limit(size))
        rows = min(_INBOX_ROWS, len(self.archive.members) - self.archive.limit)
        self._inbox = store.Inbox(
            archive=self.archive,
            costs=zeros((rows, objectives)),
            solutions=zeros((rows, size), np.int32),
        )
        self._take_in = Routine(store.take_in, self._inbox)
        self.open = Routine(store.renew, self._inbox)
        self.routines = (self._take_in, self.open)
        self.thinned = False
        self._reported = 0

    @property
    def slots(self) -> Array:
        return self.archive.members[: self.archive.size]

    def costs(self) -> Array:
        return self.archive.costs.take(self.slots, axis=0)

    def points(self) -> Points:
        return Points(self.costs(), self.archive.solutions.take(self.slots, axis=0))

    def news(self) -> Points:
        """The points that the search added since the last call, and that are still there."""
        fresh = self.slots[self.archive.births[self.slots] > self._reported]
        self._reported = self.archive.additions
        return Points(self.archive.costs[fresh], self.archive.solutions[fresh])

    def take_in(self, points: Points) -> None:
        rows = len(self._inbox.costs)
        for first in range(0, len(points.costs), rows):
            self.thin_if_crowded()
            count = min(rows, len(points.costs) - first)
            self._inbox.costs[:count] = points.costs[first : first + count]
            self._inbox.solutions[:count] = points.solutions[first : first + count]
            self._take_in(count)

    def thin_if_crowded(self) -> None:
        """Past the limit, keep an even three quarters, with the best in each objective."""
        archive = self.archive
        if archive.size <= archive.limit:
            return
        kept = np.zeros(archive.size, bool)
        kept[spread(self.costs(), archive.limit * 3 // 4)] = True
        # A tree that is built in the order of a front comes out lopsided.
        shuffled = np.random.default_rng(0).permutation(self.slots[kept])
        self.slots[:] = np.concatenate([shuffled, self.slots[~kept]])
        archive.places[self.slots] = np.arange(archive.size)
        archive.size = len(shuffled)
        self.open()
        self.thinned = True
