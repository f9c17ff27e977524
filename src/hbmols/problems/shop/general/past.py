"""A shop's calendars around its start, the time before it included."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.problems.shop.general.build import machines_named
from hbmols.problems.shop.general.machines import build_calendars, working_hours
from hbmols.problems.shop.general.records import Records
from hbmols.problems.shop.general.resources.attendance import Attendance, Roster
from hbmols.problems.shop.general.resources.people import People
from hbmols.problems.shop.general.resources.working_days import working_days
from hbmols.problems.shop.shifts import DAY
from hbmols.problems.shop.workshop import SECONDS_IN

# Amounts, each with the names of the workers or the tool that can give it.
Wanted = Sequence[tuple[float, Sequence[str]]]


class Past:
    """Calendars that begin at the time `since`. All times are the shop's own, from its start."""

    def __init__(self, records: Records, since: float) -> None:
        self._second = SECONDS_IN[records.unit or "seconds"]
        longest = limits.CALENDAR_YEARS * 365 * DAY // 2
        self._back = min(longest, math.ceil(max(0, -since) * self._second))
        back = self._back / self._second

        def moved(edge: Any) -> Any:
            return edge if isinstance(edge, date) else edge + back

        closed: list[Any] = [(*map(moved, one[:2]), *one[2:]) for one in records.closed or ()]
        start = records.start and records.start - timedelta(seconds=self._back)
        machines, people = machines_named(records), People(records)
        earlier = replace(records, start=start, closed=closed)
        hours = working_hours(machines, earlier, people.entries, [*people.tools])
        calendars, count = build_calendars(hours, "seconds", 1), len(machines.names)
        rosters: dict[str, Roster] = dict.fromkeys(people.names, ())
        counts = [*((entry.name, entry.count) for entry in people.entries), *people.tools.items()]
        for (name, amount), calendar in zip(counts, calendars[count:], strict=True):
            rosters[name] += ((amount, calendar),)
        self._attendance = Attendance([*(((1, c),) for c in calendars[:count]), *rosters.values()])
        self._machines = dict(zip(machines.names, self._attendance.column, strict=False))
        self._others = dict(zip(rosters, self._attendance.column[count:], strict=True))
        counted = calendars[: count + len(people.entries)]
        self._days = start and working_days(counted, start, "seconds", 1)

    def worked(self, machine: str | None, wanted: Wanted, begin: float, end: float) -> float:
        """The time between the two in which the machine works, and those amounts are there."""
        attendance, levels = self._attendance, self._attendance.levels
        if not attendance.dated:
            return end - begin
        works = np.ones(len(levels), np.bool_)
        if machine is not None:
            works &= levels[:, self._machines[machine]] > 0
        for amount, names in wanted:
            works &= levels[:, [self._others[name] for name in names]].sum(axis=1) >= amount
        if not works[attendance.repeats_from :].any():
            return 0.0
        first, last, seconds = self._seconds(begin), self._seconds(end), 0
        for piece in attendance.pieces(works.tolist(), first, last - first):
            if piece.begin >= last:
                break
            seconds += min(piece.end, last) - piece.begin
        return seconds / self._second

    def days_later(self, moment: float, days: int) -> float:
        """The same time of day, that many working days on."""
        if not days or not self._days:
            return moment
        return (self._days.later(self._seconds(moment), days) - self._back) / self._second

    def _seconds(self, time: float) -> int:
        return max(0, round(time * self._second) + self._back)


def waits_over(
    records: Records, ends: Sequence[float], waits: Sequence[tuple[int, float]]
) -> list[float]:
    """When the waits after these ends are over. Each has working days, and then a time."""
    past = Past(records, min(ends)) if any(days for days, _ in waits) else None
    pairs = zip(ends, waits, strict=True)
    return [(past.days_later(end, days) if past else end) + time for end, (days, time) in pairs]
