"""The days on which a shop works, by which some waits go."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.shifts import DAY
from hbmols.problems.shop.workshop import SECONDS_IN


class WorkingDays(NamedTuple):
    length: int  # in ticks
    offset: int  # from the midnight before the plan's start
    works: tuple[bool, ...]  # by day from that midnight on. The last seven repeat.

    def later(self, moment: int, days: int) -> int:
        """The same time of day, that many working days on."""
        day = (moment + self.offset) // self.length
        while days:
            day, moment = day + 1, moment + self.length
            day -= max(0, (day - len(self.works)) // 7 + 1) * 7
            days -= self.works[day]
        return moment


EVERY_DAY = WorkingDays(1, 0, (True,) * 7)


def working_days(
    calendars: Sequence[Calendar | None], start: datetime, unit: str, scale: int
) -> WorkingDays:
    """Those on which any of the calendars with shifts works; or any at all, if none has shifts."""
    length = DAY * scale // SECONDS_IN[unit]
    offset = (start.hour * 3_600 + start.minute * 60 + start.second) * length // DAY
    with_shifts = {one for one in calendars if one and one.week_work < one.week}
    counted = with_shifts or {one for one in calendars if one and all(calendars)}
    count = max((one.reach // length + 2 for one in counted), default=7)
    edges = [max(0, day * length - offset) for day in range(count + 1)]
    works = [
        not counted or any(one.worked(begin) < one.worked(end) for one in counted)
        for begin, end in pairwise(edges)
    ]
    return WorkingDays(length, offset, tuple(works))
