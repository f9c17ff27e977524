"""Tabu search knows no calendars. Where all machines stand at the same times, it needs none."""

import dataclasses

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.search.tabu.tuning import TUNING
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import NEVER


def in_working_time(shop: Shop) -> Shop:
    """The shop on a clock that stops with the machines, or itself if they stop differently.

    Its plans rank about as the shop's do, and exactly so for the makespan if there are no waits.
    """
    calendar = next(filter(None, shop.calendars), None)
    if calendar is None:
        return shop
    counts = np.diff(shop.first_mode)
    loads = np.bincount(shop.machine, shop.time / counts[shop.step_of_mode])
    routes = np.bincount(shop.job_of_step[shop.step_of_mode], shop.time / counts[shop.step_of_mode])
    work = calendar.worked(max(0, int(shop.release.max()))) + 1
    work += int(TUNING.likely_length * max(loads.max(), routes.max()))
    until = calendar.moment(work)
    stops = {one.time_off(until).tobytes() if one else b"" for one in set(shop.calendars)}
    if len(stops) > 1:
        return shop

    def worked(moments: Integers) -> Integers:
        return np.array([calendar.worked(t) if 0 < t < NEVER else t for t in moments.tolist()])

    return dataclasses.replace(
        shop,
        calendars=(None,) * len(shop.calendars),
        release=worked(shop.release),
        due=worked(shop.due),
        wait=np.rint(shop.wait * (work / until)).astype(np.int64),
    )
