"""How a shop's times become dates. Clock changes are ignored."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hbmols.errors import InputError
from hbmols.problems.shop.workshop import NEVER, SECONDS_IN, Workshop

# Spreadsheets count days rightly from March 1900, and no calendar here passes the year 9999.
_FIRST, _LAST = datetime(1900, 3, 1), datetime(9999, 12, 31)


class WallClock(NamedTuple):
    """The dates of a shop that has a start."""

    start: datetime  # the wall-clock time of time 0
    unit: int  # in seconds
    whole_minutes: bool  # whether every time of any schedule falls on one

    def at(self, times: ArrayLike) -> NDArray[np.datetime64]:
        """Times in the shop's unit as dates, to the nearest second."""
        seconds = np.floor(np.multiply(times, self.unit, dtype=np.float64) + 0.5)
        self._check(seconds.max(initial=0))
        return np.datetime64(self.start, "s") + seconds.astype("timedelta64[s]")

    def moment(self, time: float) -> datetime:
        """The same for one time, several times as fast."""
        seconds = math.floor(float(time) * self.unit + 0.5)
        self._check(seconds)
        return self.start + timedelta(seconds=seconds)

    def _check(self, seconds: float) -> None:
        if seconds > (_LAST - self.start).total_seconds() + 1:
            raise InputError("the plan runs past the year 9999. Check the times and their unit.")


def wall_clock(shops: Sequence[Workshop]) -> WallClock | None:
    """The clock of shops that have a start, unless a time of theirs could have no date."""
    if not shops or shops[0].start is None or shops[0].unit is None:
        return None
    start, seconds = shops[0].start.replace(tzinfo=None, microsecond=0), SECONDS_IN[shops[0].unit]
    first, last = ((edge - start) / timedelta(seconds=seconds) for edge in (_FIRST, _LAST))
    for shop in shops:
        # With time off, the horizon allows a pause before every step, and so is far too late.
        horizon = 0 if any(shop.calendars) or shop.has_resources else shop.horizon
        dates = [0, horizon, *shop.release.tolist(), *shop.due[shop.due != NEVER].tolist()]
        if min(dates) < first * shop.time_scale or max(dates) > last * shop.time_scale:
            return None
    steps = (start.second, *(seconds / shop.time_scale for shop in shops))
    return WallClock(start, seconds, whole_minutes=all(step % 60 == 0 for step in steps))


def clock_notices(shops: Sequence[Workshop]) -> list[str]:
    """Why a shop with a start shows no dates, if so."""
    if not shops or shops[0].start is None or wall_clock(shops):
        return []
    return [
        "The plan or a due date can lie past the year 9999 or before 1900, so times are shown as "
        "numbers, and not as dates. Check the times and their unit."
    ]
