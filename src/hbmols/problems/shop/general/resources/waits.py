"""Gives each moment between a step's being ready and its start one cause.

The first that applies counts: time off, its pin or its frozen start, a busy machine, an absent
resource, a busy resource. A gap that is too short for the step goes to what ends the gap.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.details import Cause, Holds, Pauses, Waits
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.timetable import Task
from hbmols.problems.shop.schedule import Operations

# Moments from 0 on, and a value from each to the next.
Curve = tuple[Integers, Integers]
# A label is a cause, and this many times its subject.
_SUBJECT = len(Cause)


def waits_of(
    listing: Listing, operations: Operations, tasks: Sequence[Task], holds: Holds, pauses: Pauses
) -> Waits:
    """`tasks` are by operation."""
    assert operations.ready is not None
    obstacles, alike = _Obstacles(listing, operations, holds), defaultdict(list)
    for row in np.flatnonzero(operations.ready < operations.start).tolist():
        task = tasks[row]
        alike[task.machine, *task.setup.amounts.items(), None, *task.run.amounts.items()].append(
            row
        )
    totals: dict[tuple[int, int], int] = defaultdict(int)
    for rows in alike.values():
        for row, label, time in obstacles.waits(np.array(rows), tasks[rows[0]]):
            totals[row, label] += time
    for row, resource, start, end in np.column_stack(pauses).tolist():
        totals[row, Cause.PAUSE + _SUBJECT * resource] += end - start
    found = sorted((*key, time) for key, time in totals.items() if time)
    at, labels, times = np.array(found, np.int64).reshape(-1, 3).T
    return Waits(at, labels % _SUBJECT, labels // _SUBJECT, times)


class _Obstacles:
    """What stands in the way of steps, over the time of a whole schedule."""

    def __init__(self, listing: Listing, operations: Operations, holds: Holds) -> None:
        self._operations, self._holds, self._resources = operations, holds, listing.resources
        self._until, steps = int(operations.end.max()) + 1, operations.steps
        self._is_pinned = listing.resources.pin[steps] != NONE
        self._not_before = listing.not_before[steps]
        loads = np.column_stack([operations.machine, operations.load_numbers()])
        _, load, sizes = np.unique(loads, axis=0, return_inverse=True, return_counts=True)
        self._shares_load = (loads[:, 1] > 0) & (sizes[load.ravel()] > 1)
        self._machine, self._resource = cache(self._of_machine), cache(self._of_resource)

    def _of_machine(self, machine: int) -> tuple[Curve, Curve]:
        """Where it stands, and the labels of what it does."""
        operations, shop = self._operations, self._operations.workshop
        off = np.concatenate([[0], shop.time_off(machine, self._until).ravel()])
        rows = np.flatnonzero((operations.machine == machine) & (machine != shop.no_machine))
        rows = rows[np.lexsort((self._is_pinned[rows], operations.end[rows]))]
        label = np.where(self._is_pinned[rows], Cause.PIN_AHEAD + _SUBJECT * rows, Cause.MACHINE)
        changing = rows[operations.changeover[rows] > 0]
        starts = np.concatenate(
            [[0], operations.start[rows], operations.changeover_start[changing]]
        )
        ends = np.concatenate([[0], operations.end[rows], operations.changeover_end[changing]])
        labels = np.concatenate([[Cause.NOTHING], label, np.full(len(changing), Cause.MACHINE)])
        order, edges = np.lexsort((ends, starts)), np.union1d(starts, ends)
        last = order[np.searchsorted(starts[order], edges, "right") - 1]
        return (off, np.arange(len(off)) % 2), (edges, labels[last] * (edges < ends[last]))

    def _of_resource(self, resource: int) -> tuple[Curve, Curve]:
        """How much of it is there, and how much in use."""
        edges, counts = self._operations.workshop.resources.there(resource, self._until)
        _, _, amount, start, end = (one[self._holds.resource == resource] for one in self._holds)
        moments = np.concatenate([[0], start, end])
        order = np.argsort(moments, kind="stable")
        used = np.cumsum(np.concatenate([[0], amount, -amount])[order])
        return (edges, counts * self._resources.amount_scale), (moments[order], used)

    def waits(self, rows: Integers, task: Task) -> list[list[int]]:
        """A row, a label and a time, for operations that all need what the task needs."""
        operations = self._operations
        assert operations.ready is not None
        ready, start = operations.ready[rows], operations.start[rows]
        inner = self._not_before, operations.changeover_start, operations.changeover_end
        marks = np.array([ready, start, *(one[rows].clip(ready, start) for one in inner)])
        curves = [*self._machine(task.machine)]
        curves += (curve for one in task.setup.amounts for curve in self._resource(one))
        edges = np.unique(np.concatenate([marks.ravel(), *(edges for edges, _ in curves)]))
        edges = edges[(ready.min() <= edges) & (edges <= start.max())]
        labels, blocks, lasts = self._labels(task, edges)
        first, stop, kept, *changing = np.searchsorted(edges, marks)
        # A setter can end a gap only for a step whose setup does not fit into it. So a wait has
        # three parts: up to its last booking of each of the two kinds, and the rest.
        cuts, parts = [first], []
        for ends_gaps in lasts, blocks:
            ahead = np.flatnonzero(ends_gaps)
            cuts.append(np.maximum(cuts[-1], np.append(0, ahead + 1)[ahead.searchsorted(stop)]))
            following = np.append(labels[ahead], 0)[ahead.searchsorted(np.arange(len(labels)))]
            parts.append(np.where(labels == Cause.NOTHING, following, labels)[:-1])
        cuts, parts = [*cuts, stop], [*parts, labels[:-1]]
        known = np.union1d(labels, np.arange(Cause.LOAD + 1))  # these are their own places in it
        sums = [
            np.cumsum(np.pad((part == known[:, np.newaxis]) * np.diff(edges), ((0, 0), (1, 0))), 1)
            for part in parts
        ]

        def between(begin: Integers, end: Integers) -> Integers:
            """The time [label, row]."""
            places = np.clip(cuts, begin, end)
            return np.sum([s[:, places[k + 1]] - s[:, places[k]] for k, s in enumerate(sums)], 0)

        fixed, changeover = between(first, kept), between(*np.maximum(changing, kept))
        fixed[Cause.TIME_OFF] = changeover[Cause.TIME_OFF] = 0
        times = between(first, stop) - fixed - changeover
        times[Cause.LOAD] = times[Cause.NOTHING] * self._shares_load[rows]
        times[Cause.NOTHING] -= times[Cause.LOAD]
        times[Cause.CHANGEOVER] = changeover.sum(axis=0)
        times[Cause.PIN] = fixed.sum(axis=0) * self._is_pinned[rows]
        times[Cause.FROZEN] = fixed.sum(axis=0) - times[Cause.PIN]
        label, place = np.nonzero(times)
        return np.column_stack([rows[place], known[label], times[label, place]]).tolist()

    def _labels(
        self, task: Task, edges: Integers
    ) -> tuple[Integers, NDArray[np.bool_], NDArray[np.bool_]]:
        """From each edge on: the label, and whether it is a booking in the way of the step's
        start, or of all its work."""

        def at_edges(curves: tuple[Curve, Curve]) -> list[Integers]:
            return [values[np.searchsorted(at, edges, "right") - 1] for at, values in curves]

        stands, labels = at_edges(self._machine(task.machine))
        labels[stands > 0] = Cause.TIME_OFF
        lasts = labels > Cause.TIME_OFF
        levels = {one: at_edges(self._resource(one)) for one in task.setup.amounts}
        for one, (there, _) in levels.items():
            lacks = (labels == Cause.NOTHING) & (there < task.setup.amounts[one])
            labels[lacks] = Cause.ABSENT + _SUBJECT * one
        for phase in task.run, task.setup:
            for one, amount in phase.amounts.items():
                there, used = levels[one]
                lacks = (labels == Cause.NOTHING) & (there - used < amount)
                labels[lacks] = Cause.BUSY + _SUBJECT * one
                lasts |= lacks & (phase is task.run)
        return labels, lasts | (labels % _SUBJECT == Cause.BUSY), lasts
