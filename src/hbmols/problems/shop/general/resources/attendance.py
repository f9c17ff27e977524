"""How much of each machine, worker and tool is there at each moment."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hbmols import limits
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import Calendar

FAR = 2**61
# What makes up a machine, worker or tool: amounts that are each there while a calendar works.
Roster = tuple[tuple[int, Calendar | None], ...]


class Piece(NamedTuple):
    """The work of a step within one period."""

    begin: int
    end: int
    period: int
    close: int  # when the period ends


class Attendance:
    """Time is cut into *periods* in which nobody comes or goes. The last listed week repeats.

    Equal rosters share a column of `levels`. The methods take `works`, which says of each period
    whether a step can work in it. One period of the last week must allow that.
    """

    def __init__(self, rosters: Sequence[Roster]) -> None:
        self.rosters = rosters
        columns = {roster: number for number, roster in enumerate(dict.fromkeys(rosters))}
        self.column = [columns[roster] for roster in rosters]
        calendars = {calendar for roster in columns for _, calendar in roster if calendar}
        self.dated = bool(calendars)
        self.week = max((calendar.week for calendar in calendars), default=FAR)
        self.reach = max((calendar.reach for calendar in calendars), default=FAR)
        weeks = self.reach // self.week
        listed = sum(weeks * len(one.weekly) + len(one.closed) for one in calendars)
        limits.check_most("shifts and closures in all calendars", listed, limits.WINDOWS)
        windows = {calendar: calendar.windows(self.reach).ravel() for calendar in calendars}
        ends = [0, self.reach - self.week, self.reach]
        edges = np.unique(np.concatenate([ends, *windows.values()]))
        cells = len(edges) * len(columns)
        limits.check_most("pairs of a calendar and a change of shift", cells, limits.ATTENDANCE)
        self.levels: Integers = np.zeros((len(edges) - 1, len(columns)), np.int64)
        for roster, column in columns.items():
            for amount, calendar in roster:
                there = np.searchsorted(windows[calendar], edges[:-1], "right") if calendar else 1
                self.levels[:, column] += amount * (there % 2)
        self.edges: list[int] = edges.tolist()
        self.repeats_from = self.edges.index(self.reach - self.week)

    def longest_pauses(self, work: int, parts: int) -> int:
        """A bound on the pauses in that many parts of work, if each has one period a week."""
        shortest = int(np.diff(self.edges[self.repeats_from :]).min())
        return self.dated * (self.reach + self.week * (parts + work // shortest))

    def period_at(self, moment: int) -> tuple[int, int]:
        """The period, and by how many ticks it is repeated later."""
        shift = max(0, (moment - self.reach) // self.week + 1) * self.week
        return bisect_right(self.edges, moment - shift) - 1, shift

    def pieces(self, works: Sequence[bool], earliest: int, work: int) -> Iterator[Piece]:
        """Those in which that much work is done."""
        period, shift = self.period_at(earliest)
        while work:
            close = self.edges[period + 1] + shift
            if works[period]:
                done = min(work, close - earliest)
                yield Piece(earliest, earliest + done, period, close)
                work -= done
            earliest, period = close, period + 1
            if period == len(works):
                period, shift = self.repeats_from, shift + self.week

    def start_to_pass(self, works: Sequence[bool], moment: int, work: int) -> int:
        """The first start from which that much work, more than none, is not done by `moment`."""
        while moment > 0:
            period, shift = self.period_at(moment - 1)
            opens = self.edges[period] + shift
            if works[period]:
                if work <= moment - opens:
                    return moment - work + 1
                work -= moment - opens
            moment = opens
        return 0
