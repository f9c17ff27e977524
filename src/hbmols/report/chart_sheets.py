"""The sheets that show a plan at a glance: its Gantt chart, and the machines' loads."""

import itertools
import math
from datetime import datetime, time
from typing import NamedTuple, cast

import numpy as np
from rich.cells import cell_len

from hbmols.io.schedule_tables import Tables
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report.sheets import Book, Stretch
from hbmols.report.times import Times, date_in_words

MOST_MACHINES = 300  # in the chart
_SLOTS = 310  # at most
_PIXELS, _LETTER_PIXELS = 1_000, 6  # of the whole chart, which fills the width of a page
_CLOCK_SLOTS = (1, 2, 5, 10, 15, 20, 30)  # seconds and minutes
_MOST_BARS = 30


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
    for name, rows, off in zip(shop.machines, Tables(schedule).sequences(), time_off, strict=True):
        edges = (
            operations.changeover_start,
            operations.changeover_end,
            operations.start,
            operations.end,
        )
        passed = np.searchsorted(
            np.column_stack([e[rows] for e in edges]).ravel(), middles, "right"
        )
        is_off = np.searchsorted(off, middles, "right") % 2
        stretches = []
        for (count, stands), run in itertools.groupby(zip(passed.tolist(), is_off, strict=True)):
            width, look, text = len(list(run)), "", ""
            if stands:
                look = "off"
            elif count % 4 == 1:
                look = "changeover"
            elif count % 4 == 3:
                job = operations.job[rows[count // 4]]
                look, text = f"{'late' if is_late[job] else 'on time'} {shade[job]}", shop.jobs[job]
            stretches.append(Stretch(width, look, text * (slots.needed(text) <= width)))
        sheet.stretches(name, stretches)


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


def write_loads(book: Book, schedule: Schedule, times: Times, plan: str) -> None:
    """Each machine's work against its working time up to the finish, the busiest first."""
    shop, operations = schedule.operations.workshop, schedule.operations
    finish, count = int(schedule.completion.max()), len(shop.machines)
    # The steps of an oven's load count once.
    rows = np.arange(len(operations))
    if shop.has_resources:
        rows = np.unique([operations.machine, operations.start, operations.end], True, axis=1)[1]
    work, changeover = (
        np.bincount(operations.machine[rows], ticks[rows], count)
        for ticks in (operations.work, operations.changeover)
    )
    capacity = np.array(
        [finish - np.diff(shop.time_off(one, finish)).sum() for one in range(count)]
    )
    loads = (work + changeover) / np.maximum(capacity, 1)
    in_hours = times.clock and finish * times.clock.unit >= 3_600 * shop.time_scale
    unit = " (h)" if in_hours else f" ({times.unit})" * bool(times.unit)
    ticks = shop.time_scale * (3_600 / times.clock.unit if times.clock and in_hours else 1)
    columns = {"Work": work, "Changeovers": changeover, "Working time": capacity}
    if not shop.has_changeovers:
        del columns["Changeovers"]
    sheet = book.sheet(
        "Load", [min(30, max(map(cell_len, shop.machines)) + 9), 9, *[16] * len(columns)]
    )
    sheet.title("Load", f"{plan}. The busy share of each machine's working time, up to the finish.")
    sheet.header(["Machine", "Load (%)", *(label + unit for label in columns)], text=[0])
    sheet.bar_chart("Load (%)", min(count - (shop.no_machine >= 0), _MOST_BARS), most=100)
    for machine in np.argsort(-loads, kind="stable").tolist():
        if machine == shop.no_machine:
            continue
        amounts = (round(float(column[machine] / ticks), 2) for column in columns.values())
        sheet.row([shop.machines[machine], round(100 * loads[machine]), *amounts])
