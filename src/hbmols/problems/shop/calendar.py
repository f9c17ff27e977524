"""When a machine works: the working time that has passed by each moment, and its inverse."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate

import numpy as np

from hbmols.problems.numbers import Integers

Span = tuple[int, int]


class Calendar:
    """Windows of work, in ticks from the plan's start. After the last closure, weeks repeat.

    Args:
        weekly: The working times of the plan's first week. They may overlap, and pass its ends.
        closed: The times at which the machine stands all the same.
        week: The ticks in a week.
    """

    def __init__(self, weekly: Iterable[Span], closed: Iterable[Span], week: int) -> None:
        spans = [
            (a % week - back, a % week - back + b - a) for a, b in weekly for back in (0, week)
        ]
        self.weekly = merged((max(a, 0), min(b, week)) for a, b in spans)
        self.closed = merged((max(a, 0), b) for a, b in closed)
        self.week, self.week_work = week, sum(b - a for a, b in self.weekly)
        # The windows up to `reach` are listed, and the last week before it has no closure.
        self.reach = week * (2 + (self.closed[-1][1] // week if self.closed else -1))
        self.opens, self.closes = self.windows(self.reach).T.tolist()
        lengths = (b - a for a, b in zip(self.opens, self.closes, strict=True))
        self.before = [0, *accumulate(lengths)]  # the working time before each window

    def windows(self, until: int) -> Integers:
        """A row (from, to) for each window in the weeks that begin before `until`."""
        weeks = np.arange(0, until, self.week)[:, np.newaxis, np.newaxis]
        shifts = (weeks + np.array(self.weekly)).ravel()
        closed = np.array(self.closed, np.int64).ravel()
        edges = np.union1d(shifts, closed)
        works = np.searchsorted(shifts, edges[:-1], "right") % 2 == 1
        works &= np.searchsorted(closed, edges[:-1], "right") % 2 == 0
        return np.column_stack([edges[:-1], edges[1:]])[works]

    def time_off(self, until: int) -> Integers:
        """A row (from, to) for each time before `until` in which the machine stands."""
        gaps = np.concatenate([[0], self.windows(until).ravel(), [until]]).reshape(-1, 2)
        gaps = np.minimum(gaps, until)
        return gaps[gaps[:, 0] < gaps[:, 1]]

    def worked(self, moment: int) -> int:
        """The working time that has passed by then."""
        weeks = max(0, (moment - self.reach) // self.week + 1)
        moment -= weeks * self.week
        window = bisect_right(self.closes, moment)
        inside = max(0, moment - self.opens[window]) if window < len(self.opens) else 0
        return weeks * self.week_work + self.before[window] + inside

    def moment(self, worked: int) -> int:
        """The first moment by which that much working time, more than none, has passed."""
        weeks = max(0, (worked - 1 - self.before[-1]) // self.week_work + 1)
        worked -= weeks * self.week_work
        window = bisect_left(self.before, worked) - 1
        return weeks * self.week + self.opens[window] + worked - self.before[window]


def span_of(calendar: Calendar | None, earliest: int, work: int) -> Span:
    """The start and the end of work that pauses while the machine stands."""
    if calendar is None or not work:
        return earliest, earliest + work
    # Most work ends in the window in which it starts.
    window = bisect_right(calendar.closes, earliest)
    if window < len(calendar.closes):
        start = max(earliest, calendar.opens[window])
        if start + work <= calendar.closes[window]:
            return start, start + work
    worked = calendar.worked(earliest)
    return calendar.moment(worked + 1) - 1, calendar.moment(worked + work)


def merged(spans: Iterable[Span]) -> Sequence[Span]:
    joined: list[Span] = []
    for a, b in sorted(span for span in spans if span[0] < span[1]):
        if joined and a <= joined[-1][1]:
            a, end = joined.pop()
            b = max(b, end)
        joined.append((a, b))
    return tuple(joined)
