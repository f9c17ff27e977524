"""Load against capacity, of machines, people and tools. `parts/loads.js` has the same sums."""

import math
from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import wording
from hbmols.report.times import Times, date_in_words

_MOST_DAYS = 1_000
_PERIODS_WITHOUT_DATES = 20


class Loads(NamedTuple):
    """The machines, and then the workers and the tools. Arrays are [name, period], in ticks."""

    names: list[str]
    work: Floats
    changeover: Floats
    capacity: Floats

    @property
    def shares(self) -> Floats:
        busy, capacity = self.work + self.changeover, self.capacity
        return np.divide(busy, capacity, out=np.zeros_like(busy), where=capacity > 0)


def loads_in(schedule: Schedule, edges: Floats) -> Loads:
    """In the periods between these moments. An oven's load counts once, however full it is."""
    operations, shop, details = schedule.operations, schedule.operations.workshop, schedule.details
    until, names, rows = math.ceil(edges[-1]) + 1, [], []
    time_off = [shop.time_off(machine, until).ravel() for machine in range(len(shop.machines))]
    counted = ~operations.shares_load()
    for machine, own in enumerate(operations.sequences()):
        if machine == shop.no_machine:
            continue
        moments = np.concatenate([[0], time_off[machine]])
        there = _Capacity(moments, 1 - np.arange(len(moments)) % 2, edges)
        work = there.busy(operations.start[own], operations.end[own], counted[own])
        if details:
            paused, _, start, end = details.pauses
            work -= there.busy(start, end, operations.machine[paused] == machine)
        changing = operations.changeover_start[own], operations.changeover_end[own]
        names.append(shop.machines[machine])
        rows.append((work, there.busy(*changing, operations.changeover[own] > 0), there.total))
    for resource, name in enumerate(shop.resources.names if details else ()):
        assert details is not None
        held, _, amount, start, end = (c[details.holds.resource == resource] for c in details.holds)
        moments, counts = shop.resources.there(resource, until)
        # A tool is held overnight, and counts only while one of the machines that use it works.
        if resource >= shop.resources.workers and len(held):
            offs = [time_off[machine] for machine in np.unique(operations.machine[held])]
            finer = np.unique(np.concatenate([moments, *offs]))
            works = np.any([np.searchsorted(off, finer, "right") % 2 == 0 for off in offs], axis=0)
            moments, counts = finer, works * counts[np.searchsorted(moments, finer, "right") - 1]
        there = _Capacity(moments, counts, edges)
        work = there.busy(start, end, amount / shop.resources.amount_scale)
        names.append(name)
        rows.append((work, np.zeros_like(work), there.total))
    return Loads(names, *np.array(rows).reshape(-1, 3, len(edges) - 1).transpose(1, 0, 2))


def whole_loads(schedule: Schedule) -> Loads:
    """In one period, up to the finish."""
    return loads_in(schedule, np.array([0, schedule.completion.max()], np.float64))


def loads_by_day(schedule: Schedule, times: Times) -> tuple[list[str], Loads]:
    """The days on which anybody works, by name; or without dates, even parts of the plan."""
    scale, finish = schedule.operations.workshop.time_scale, max(1, int(schedule.completion.max()))
    if clock := times.clock:
        length = 86_400 * scale / clock.unit
        midnight = datetime.combine(clock.start, time())
        first = (midnight - clock.start).total_seconds() * scale / clock.unit
        count = min(_MOST_DAYS, math.ceil((finish - first) / length))
        edges = first + length * np.arange(count + 1)
        days = clock.at(edges[:-1] / scale).tolist()
        names = [date_in_words(day, clock.start.year).removesuffix(" 00:00") for day in days]
    else:
        finest = finish / scale / _PERIODS_WITHOUT_DATES
        power = 10.0 ** math.floor(math.log10(finest))
        length = scale * next(
            power * factor for factor in (1, 2, 5, 10) if power * factor >= finest
        )
        edges = np.minimum(length * np.arange(math.ceil(finish / length) + 1), finish)
        names = [f"From {wording.number(edge / scale)}" for edge in edges[:-1]]
    loads = loads_in(schedule, edges.clip(0))
    kept = np.flatnonzero(loads.capacity.any(axis=0))
    return [names[k] for k in kept], Loads(loads.names, *(table[:, kept] for table in loads[1:]))


class _Capacity:
    """There are `counts[k]` from `moments[k]` on. Periods lie between the `edges`."""

    def __init__(self, moments: Integers, counts: Integers, edges: Floats) -> None:
        self._moments, self._counts, self._edges = moments, counts, edges
        self.total = np.diff(self._area(counts, edges))

    def _area(self, values: Integers, until: Floats | Integers) -> Floats:
        before = np.concatenate([[0], np.cumsum(values[:-1] * np.diff(self._moments), dtype=float)])
        at = np.searchsorted(self._moments, until, "right") - 1
        return before[at] + values[at] * (until - self._moments[at])

    def busy(self, start: Integers, end: Integers, amount: np.ndarray) -> Floats:
        """For each period, the amounts times their stretches, as far as anybody is there."""
        is_open, amount = np.sign(self._counts), amount.astype(np.float64)
        moments = self._area(is_open, np.concatenate([start, end]))
        order, edges = np.argsort(moments), self._area(is_open, self._edges)
        levels = np.cumsum(np.concatenate([amount, -amount])[order])
        done = np.concatenate([[0], np.cumsum(levels[:-1] * np.diff(moments[order]))])
        return np.diff(np.interp(edges, moments[order], done) if len(order) else 0 * edges)
