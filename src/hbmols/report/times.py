"""A shop's times in words. `templates/parts/words.js` spells them the same."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from hbmols.io.schedule_tables import UNIT_SYMBOLS, Kind
from hbmols.io.wall_clock import WallClock, wall_clock
from hbmols.problems.base import BaseProblem
from hbmols.report.wording import number

# Spelled here, because strftime follows the computer's language.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LONG_STEP = 600  # seconds


class Times(NamedTuple):
    """With a clock, times are dates, days and hours. Without, they are numbers of the unit."""

    unit: str = ""  # "min"
    clock: WallClock | None = None
    to_minutes: bool = False  # whether the steps are so long that seconds would be clutter

    @classmethod
    def of(cls, problem: BaseProblem) -> "Times":
        if not problem.workshops or problem.workshops[0].unit is None:
            return cls()
        shop, clock = problem.workshops[0], wall_clock(problem.workshops)
        step = shop.mean_work / shop.time_scale * (clock.unit if clock else 0)
        return cls(UNIT_SYMBOLS[problem.workshops[0].unit], clock, step >= _LONG_STEP)

    def spell(self, value: float, kind: Kind) -> str:
        """Such as "Fri 12 Mar 14:30", "2 d 5 h" or "1,250 min"."""
        if kind == "number":
            return number(value)
        if self.clock is None:
            return f"{number(value)} {self.unit}".rstrip()
        if kind in ("elapsed", "work"):
            # A machine's time is never in days, which could be taken for working days.
            return _duration(value * self.clock.unit, kind == "elapsed", self.to_minutes)
        moment = self.clock.moment(value)
        moment = moment.replace(second=0) if self.to_minutes else moment
        return date_in_words(moment, self.clock.start.year, is_end=kind == "end")


def date_in_words(moment: datetime, known_year: int | None = None, is_end: bool = False) -> str:
    """An end at midnight is 24:00 of the day before, so that a job due on Friday says Friday."""
    time = f"{moment:%H:%M:%S}".removesuffix(":00")
    if is_end and time == "00:00":
        moment, time = moment - timedelta(days=1), "24:00"
    year = f" {moment.year}" if moment.year != known_year else ""
    return f"{_WEEKDAYS[moment.weekday()]} {moment.day} {_MONTHS[moment.month - 1]}{year} {time}"


def _duration(seconds: float, in_days: bool, to_minutes: bool) -> str:
    """To the second if it is short, to the hour from two days on, and else to the minute."""
    if 0 < seconds < 1:
        return f"{number(seconds)} s"
    is_short = seconds < (60 if to_minutes else 3_600)
    step = 1 if is_short else 3_600 if in_days and seconds >= 2 * 86_400 else 60
    rest, parts = math.floor(seconds / step + 0.5) * step, []
    for size, symbol in ((86_400, "d"), (3_600, "h"), (60, "min"), (1, "s"))[not in_days :]:
        amount, rest = divmod(rest, size)
        if amount:
            parts.append(f"{amount:,} {symbol}")
    return " ".join(parts) or "0 min"
