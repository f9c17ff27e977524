"""Values that no plan of a shop can beat, from each job alone and from the loads of machines.

The *head* of a step is the time before which it cannot start, and its *tail* is the time that must
pass between its end and its job's completion. All times are in ticks.
"""

import heapq
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop import objectives
from hbmols.problems.shop.calendar import Calendar, span_of
from hbmols.problems.shop.data import ShopData
from hbmols.problems.shop.workshop import NEVER

# For one objective, the steps that loops in Python may visit: about a tenth of a second.
MOST_VISITS = 40_000


class Load(NamedTuple):
    """The steps that only the machines of one group can do, each in its least time."""

    calendars: Sequence[Calendar | None]  # one for each machine
    entering: Integers  # [family]: the least changeover to it from another
    # By step.
    steps: Integers
    jobs: Integers
    heads: Integers
    work: Integers
    tails: Integers

    def part(self, rows: NDArray) -> "Load":
        return Load(*self[:2], *(column[rows] for column in self[2:]))


class Relaxation(NamedTuple):
    """A shop in which steps compete for one group of machines at a time."""

    shop: ShopData
    completions: Integers  # [job], if it were alone
    loads: Sequence[Load]  # the heaviest first
    deliveries: Integers  # [job]: how long the jobs that wait for it go on after it
    # Where time off can make a tail longer: the completion of a job whose step ends at a moment.
    completion_after: Callable[[int, int], int] | None = None

    def bound(self, kind: str) -> int:
        """For an objective that follows from when the jobs end."""
        shop = self.shop
        facts = shop.due, shop.release, shop.weight
        alone = int(objectives.of_completions(kind, self.completions, *facts))
        if kind == "makespan":
            return self._latest(alone, self.deliveries, np.ones(len(shop.due), np.bool_))
        if kind.endswith("flowtime"):
            return alone
        counts = (shop.due != NEVER) & ((shop.weight > 0) | (kind != "weighted-tardiness"))
        delay = self._latest(0, -shop.due, counts)  # some job that counts is at least this late
        if delay and kind == "weighted-tardiness":
            return max(alone, delay * int(shop.weight[counts].min()))
        return max(alone, min(delay, 1) if kind == "late-jobs" else delay)

    def _latest(self, bound: int, offsets: Integers, counts: NDArray[np.bool_]) -> int:
        """Raises a bound on the largest sum of a completion and its job's offset."""
        visits, best = 0, None
        for whole in self.loads:
            load = whole.part(counts[whole.jobs])
            if not len(load.jobs):
                continue
            parts = [load._replace(tails=load.tails + offsets[load.jobs])]
            if (visits := visits + len(load.jobs)) <= MOST_VISITS:
                parts.append(parts[0].part(critical_steps(parts[0])))
            for part in parts:
                end = _earliest_end(part, self.shop.family)
                value = end + int(part.tails.min())
                bound = max(bound, value, _shared_out(part))
                if best is None or value > best[0]:
                    best = value, end, part
        if best is None or self.completion_after is None:
            return bound
        return max(bound, self._through_time_off(self.completion_after, *best[1:], offsets))

    @staticmethod
    def _through_time_off(
        completion_after: Callable[[int, int], int], end: int, load: Load, offsets: Integers
    ) -> int:
        """One of the steps ends no sooner than `end`, and its job goes on in working time."""
        least = NEVER
        for row in np.argsort(load.tails).tolist():
            if end + load.tails[row] >= least:
                break
            completion = completion_after(int(load.steps[row]), end)
            least = min(least, completion + int(offsets[load.jobs[row]]))
        return least


def least_changeovers(load: Load, family: Integers) -> int:
    """Each family is entered once, except those with which the machines begin."""
    entering = np.sort(load.entering[np.unique(family[load.jobs])])
    return sum(entering[: -len(load.calendars)].tolist())


def entering_times(changeovers: Integers) -> Integers:
    """For tables [..., from, to], the least time to each family from another."""
    others = ~np.eye(changeovers.shape[-1], dtype=np.bool_)
    return changeovers.min(axis=-2, where=others, initial=changeovers.max())


def _earliest_end(load: Load, family: Integers) -> int:
    """When the machines, from the first head on, have had the working time for all the steps."""
    head, work = int(load.heads.min()), int(load.work.sum()) + least_changeovers(load, family)
    counts = Counter(load.calendars)

    def worked(moment: int) -> int:
        return sum(n * (one.worked(moment) if one else moment) for one, n in counts.items())

    moments = range(head, span_of(load.calendars[0], head, work)[1] + 1)
    return head + bisect_left(moments, worked(head) + work, key=worked)


def _shared_out(load: Load) -> int:
    """Each machine has a head and a tail of its own (Carlier, 1987)."""
    count = min(len(load.calendars), len(load.work))
    edges = (sum(np.sort(times)[:count].tolist()) for times in (load.heads, load.tails))
    return -(-(sum(edges) + int(load.work.sum())) // count)


def critical_steps(load: Load) -> NDArray[np.bool_]:
    """The steps for which least head + work + least tail is largest, in O(n log n).

    On one machine, that sum is the optimum if steps can be interrupted (Carlier, 1982). A group
    counts as one fast machine, and heads are in the working time of its first.
    """
    calendar, work = load.calendars[0], load.work / len(load.calendars)
    heads = np.array([calendar.worked(h) for h in load.heads.tolist()]) if calendar else load.heads
    rows = np.flatnonzero(load.tails >= _critical_tail(heads, work, load.tails))
    rows = rows[np.argsort(-heads[rows], kind="stable")]
    chosen = np.zeros(len(heads), np.bool_)
    chosen[rows[: (heads[rows] + np.cumsum(work[rows])).argmax() + 1]] = True
    return chosen


def _critical_tail(heads: Integers, work: Floats, tails: Integers) -> int:
    """That of the step which is delivered last if the longest tail always runs (Jackson's rule)."""
    order = np.argsort(heads)
    arrivals = [*heads[order].tolist(), np.inf]
    waiting: list[list[float]] = []  # each the negated tail, and the work that is left
    latest = (-np.inf, 0.0)
    for at, step in enumerate(np.column_stack([-tails, work])[order].tolist()):
        heapq.heappush(waiting, step)
        now, until = arrivals[at : at + 2]
        while waiting and now + waiting[0][1] <= until:
            negated, left = heapq.heappop(waiting)
            now += left
            latest = max(latest, (now - negated, -negated))
        if waiting:
            waiting[0][1] -= until - now
    return int(latest[1])
