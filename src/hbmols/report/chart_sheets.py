"""The sheet with a plan's Gantt chart."""

import itertools
import math
from collections.abc import Iterator
from datetime import datetime, time
from typing import NamedTuple, cast

import numpy as np
from rich.cells import cell_len

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report.sheets import Book, Stretch
from hbmols.report.times import Times, date_in_words

MOST_MACHINES = 300  # in the chart
_SLOTS = 310  # at most
_PIXELS, _LETTER_PIXELS = 1_000, 6  # of the whole chart, which fills the width of a page
_CLOCK_SLOTS = (1, 2, 5, 10, 15, 20, 30)  # seconds and minutes
_MOST_LANES = 40  # of the steps without a machine


class _Slots(NamedTuple):
    """The columns of the chart."""

    length: float  # in ticks
    starts: Floats

    @property
    def pixels(self) -> int:
        return _PIXELS // len(self.starts)

    def needed(self, text: str) -> int:
        """How many of them a text takes. It is merged across at least two."""
        return max(2, math.ceil((_LETTER_PIXELS * cell_len(text) + 3) / self.pixels))


def write_chart(book: Book, schedule: Schedule, times: Times, plan: str) -> None:
    """A row a machine, and a narrow column for each slot of time, filled as at its middle."""
    shop, operations = schedule.operations.workshop, schedule.operations
    finish = max(1, int(schedule.completion.max()))
    time_off = [shop.time_off(machine, finish).ravel() for machine in range(len(shop.machines))]
    slots = _slots(time_off, finish, shop.time_scale, times)
    middles, is_late = slots.starts + slots.length / 2, schedule.late_by > 0
    shares = operations.shares_load()
    shade = np.argsort(schedule.order) % 2  # so that neighbours mostly differ
    sheet = book.sheet("Chart", [min(20, max(map(cell_len, shop.machines)) + 3)])
    sheet.add_narrow_columns(len(middles), slots.pixels)
    keys = ["Blue: on time. Orange: late."] * shop.has_due_dates
    keys += ["Dark grey: changeover."] * shop.has_changeovers
    keys += ["Light grey: time off. Times when no machine works are left out."] * any(
        map(len, time_off)
    )
    slot = times.spell(slots.length / shop.time_scale, "elapsed")
    sheet.title("Chart", " ".join([f"{plan}. To the nearest {slot}.", *keys]))
    sheet.stretches("", _axis(slots, shop.time_scale, times), repeated=True)
    for name, rows, off in _lanes(schedule, time_off):
        # A load is one bar, with the times of its first step.
        firsts = np.flatnonzero(~shares[rows])
        stops = np.append(firsts[1:], len(rows))
        edges = (
            operations.changeover_start,
            operations.changeover_end,
            operations.start,
            operations.end,
        )
        moments = np.column_stack([e[rows[firsts]] for e in edges]).ravel()
        passed = np.searchsorted(moments, middles, "right")
        is_off = np.searchsorted(off, middles, "right") % 2
        stretches = []
        for (count, stands), run in itertools.groupby(zip(passed.tolist(), is_off, strict=True)):
            width, look, texts = len(list(run)), "", list[str]()
            if stands:
                look = "off"
            elif count % 4 == 1:
                look = "changeover"
            elif count % 4 == 3:
                jobs = operations.job[rows[firsts[count // 4] : stops[count // 4]]]
                tone = count // 4 % 2 if len(firsts) < len(rows) else shade[jobs[0]]
                look = f"{'late' if is_late[jobs].any() else 'on time'} {tone}"
                texts = [", ".join(shop.jobs[job] for job in jobs)]
                texts += [f"{len(jobs)} jobs"] * (len(jobs) > 1)
            fitting = (text for text in texts if slots.needed(text) <= width)
            stretches.append(Stretch(width, look, next(fitting, "")))
        sheet.stretches(name, stretches)


def _lanes(
    schedule: Schedule, time_off: list[Integers]
) -> Iterator[tuple[str, Integers, Integers]]:
    """A name, rows and time off for each machine. Steps without one get lanes enough for all."""
    operations, shop = schedule.operations, schedule.operations.workshop
    for machine, rows in enumerate(operations.sequences()):
        name = shop.machines[machine]
        if machine != shop.no_machine:
            yield name, rows, time_off[machine]
            continue
        lanes, hidden = list[list[int]](), 0
        for row in rows.tolist():
            free = (lane for lane in lanes if operations.end[lane[-1]] <= operations.start[row])
            if lane := next(free, None):
                lane.append(row)
            elif len(lanes) < _MOST_LANES:
                lanes.append([row])
            else:
                hidden += 1
        for number, lane in enumerate(lanes):
            yield name * (not number), np.array(lane), time_off[machine]
        if hidden:
            yield f"and {hidden:,} more", rows[:0], time_off[machine]


def _slots(time_off: list[Integers], finish: int, scale: int, times: Times) -> _Slots:
    """Of the shortest round length at which those in which a machine works fit across the page."""
    if times.clock:
        hours = (1, 2, 3, 4, 6, 8, 12, *(24 * 2**power for power in range(40)))
        seconds = [*_CLOCK_SLOTS, *(60 * n for n in _CLOCK_SLOTS), *(3_600 * n for n in hours)]
        lengths = [one * scale / times.clock.unit for one in seconds]
    else:
        lengths = [n * 10.0**power * scale for power in range(-9, 17) for n in (1, 2, 2.5, 5)]
    calendars = {edges.tobytes(): edges for edges in time_off}.values()
    # A shop may stand for most of the time, but hardly for more than nine tenths of it.
    for length in (one for one in lengths if finish <= 10 * _SLOTS * one):
        starts: Floats = np.arange(math.ceil(finish / length), dtype=np.float64) * length
        works = np.zeros(len(starts), np.bool_)
        for edges in calendars:
            works |= np.searchsorted(edges, starts + length / 2, "right") % 2 == 0
        if works.sum() <= _SLOTS:
            break
    return _Slots(length, starts[works] if works.any() else starts[:_SLOTS])


def _axis(slots: _Slots, scale: int, times: Times) -> list[Stretch]:
    """A label where each day begins, or else at even steps, as far as they have room."""
    starts = slots.starts / scale
    labels = {
        at: times.spell(starts[at], "start")
        for at in range(0, len(starts), 10 * math.ceil(10 / slots.pixels))
    }
    if times.clock:
        days = [cast(datetime, moment).date() for moment in times.clock.at(starts).tolist()]
        if len(set(days)) > 3:
            labels, free = {}, 0
            for at, day in enumerate(days):
                if at >= free and (not at or day != days[at - 1]):
                    words = date_in_words(datetime.combine(day, time()), days[0].year)
                    labels[at] = words.removesuffix(" 00:00")
                    free = at + slots.needed(labels[at])
    ends = [*list(labels)[1:], len(starts)]
    return [
        Stretch(end - at, "axis", text)
        if slots.needed(text) <= end - at
        else Stretch(end - at, "", "")
        for (at, text), end in zip(labels.items(), ends, strict=True)
    ]
