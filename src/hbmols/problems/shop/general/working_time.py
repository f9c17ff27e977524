"""A shop on a clock that stops with its machines, for the searches that know no calendars."""

import dataclasses

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import NEVER

# A plan is likely to end within so many times the longest load or route.
_LIKELY_LENGTH = 2.0


def in_working_time(shop: Shop) -> Shop:
    """The shop without calendars, or itself if its machines stand at different times.

    Its plans rank about as the shop's do, and exactly so for the makespan if there are no waits.
    """
    calendar = next(filter(None, shop.calendars), None)
    if calendar is None:
        return shop
    until = _likely_end(shop, calendar)
    stops = {one.time_off(until).tobytes() if one else b"" for one in set(shop.calendars)}
    return shop if len(stops) > 1 else _on_clock(shop, calendar, until)


def _likely_end(shop: Shop, calendar: Calendar) -> int:
    times = shop.time / np.diff(shop.first_mode)[shop.step_of_mode]
    loads = np.bincount(shop.machine, times)
    routes = np.bincount(shop.job_of_step[shop.step_of_mode], times)
    work = calendar.worked(max(0, int(shop.release.max()))) + 1
    return calendar.moment(work + int(_LIKELY_LENGTH * max(loads.max(), routes.max())))


def _on_clock(shop: Shop, calendar: Calendar, until: int) -> Shop:
    def worked(moments: Integers) -> Integers:
        return np.array([calendar.worked(t) if 0 < t < NEVER else t for t in moments.tolist()])

    return dataclasses.replace(
        shop,
        calendars=(None,) * len(shop.calendars),
        release=worked(shop.release),
        due=worked(shop.due),
        wait=np.rint(shop.wait * (calendar.worked(until) / until)).astype(np.int64),
    )


def at_mean_speeds(shop: Shop) -> Shop:
    """The shop without calendars, whatever they are: a rougher likeness.

    The clock stops with the busiest machine. Another machine is as much slower as it works less.
    """
    calendar = next(filter(None, shop.calendars), None)
    if calendar is None:
        return shop
    until = _likely_end(shop, calendar)
    works = np.array([max(1, one.worked(until)) if one else until for one in shop.calendars])
    busiest = int((np.bincount(shop.machine, shop.time, len(works)) / works).argmax())
    clock = shop.calendars[busiest]
    return dataclasses.replace(
        _on_clock(shop, clock, until) if clock else shop,
        calendars=(None,) * len(works),
        time=np.rint(shop.time * (works[busiest] / works[shop.machine])).astype(np.int64),
    )
