"""A calendar in compiled code: from the clock to working time and back, each in O(1)."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.state import Array, State, aligned, inlined
from hbmols.problems.shop.calendar import Calendar

_FAR = 2**61
# Past the listed weeks a conversion costs a division.
_FEWEST_WEEKS = 26
_MOST_BUCKETS, _BUCKETS_IN_ALL = 2**13, 2**22


class WorkingTime(State):
    """Time is cut into buckets of 2^shift ticks, and each knows the first window that it meets."""

    reach: int  # the end of the listed weeks
    total: int  # the working time by then
    week: int
    week_work: int
    shift: int
    opens: Array  # [window], and last one that never opens
    closes: Array
    before: Array  # the working time before it
    by_clock: Array  # [bucket]
    by_work: Array


def working_times(calendars: Sequence[Calendar | None]) -> tuple[WorkingTime, ...]:
    """One for each machine."""
    distinct = dict.fromkeys(calendars)
    buckets = min(_MOST_BUCKETS, _BUCKETS_IN_ALL // len(distinct))
    made = {calendar: _working_time(calendar, buckets) for calendar in distinct}
    return tuple(made[calendar] for calendar in calendars)


def _working_time(calendar: Calendar | None, buckets: int) -> WorkingTime:
    reach = max(calendar.reach, _FEWEST_WEEKS * calendar.week) if calendar else _FAR
    opens, closes = calendar.windows(reach).T if calendar else np.array([[0], [_FAR]])
    before = np.append(0, np.cumsum(closes - opens))
    shift = (reach // buckets).bit_length()
    edges = np.arange((reach >> shift) + 1) << shift
    return WorkingTime(
        reach=reach,
        total=before[-1],
        week=calendar.week if calendar else 1,
        week_work=calendar.week_work if calendar else 1,
        shift=shift,
        opens=aligned(np.append(opens, _FAR), np.int64),
        closes=aligned(np.append(closes, _FAR), np.int64),
        before=aligned(before, np.int64),
        by_clock=aligned(np.searchsorted(closes, edges, "right"), np.int32),
        by_work=aligned(np.searchsorted(before[1:], edges), np.int32),
    )


@inlined
def worked_by(hours: WorkingTime, moment: int) -> int:
    """The working time that has passed by then."""
    skipped = 0
    if moment >= hours.reach:
        weeks = (moment - hours.reach) // hours.week + 1
        moment, skipped = moment - weeks * hours.week, weeks * hours.week_work
    window = hours.by_clock[moment >> hours.shift]
    while moment >= hours.closes[window]:
        window += 1
    return skipped + hours.before[window] + max(0, moment - hours.opens[window])


@inlined
def moment_of(hours: WorkingTime, worked: int) -> int:
    """The first moment by which that much working time, more than none, has passed."""
    skipped = 0
    if worked > hours.total:
        weeks = (worked - 1 - hours.total) // hours.week_work + 1
        worked, skipped = worked - weeks * hours.week_work, weeks * hours.week
    window = hours.by_work[worked >> hours.shift]
    while worked > hours.before[window + 1]:
        window += 1
    return skipped + hours.opens[window] + worked - hours.before[window]
