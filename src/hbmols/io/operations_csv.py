"""A plan's operations as CSV, machine after machine. The page's download is the same file."""

from datetime import date, timedelta
from functools import cache, lru_cache
from typing import Any

import numpy as np

from hbmols.io.front_csv import csv_bytes, csv_cell, spell_number
from hbmols.io.schedule_tables import MOMENTS, Column, Layout, Tables
from hbmols.io.wall_clock import WallClock
from hbmols.problems.numbers import in_units
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import NEVER


def dump_operations(schedule: Schedule, clock: WallClock | None) -> bytes:
    """The CSV of a schedule. With a clock its moments are dates, and else exact numbers."""
    columns, tables = Layout(schedule.operations.workshop, clock).operations(), Tables(schedule)
    digits = 19 if clock and _needs_seconds(schedule, clock) else 16
    text_cell = cache(csv_cell)

    def cells(column: Column, values: list[Any]) -> list[str]:
        if column.kind == "text":
            return [text_cell(str(value)) for value in values]
        times = [value or 0 for value in values]
        if clock and column.kind in MOMENTS:
            dates = np.datetime_as_string(clock.at(times)).tolist()
            texts = [moment[:digits].replace("T", " ") for moment in dates]
            if column.key == "due":
                texts = list(map(_as_day, texts))
        else:
            texts = list(map(spell_number, times))
        return ["" if value is None else text for value, text in zip(values, texts, strict=True)]

    parts = [",".join(csv_cell(column.heading) for column in columns) + "\n"]
    for rows in schedule.operations.sequences():
        values = tables.operations(rows)
        lines = zip(*(cells(column, values[column.key]) for column in columns), strict=True)
        parts.append("".join(",".join(line) + "\n" for line in lines))
    return csv_bytes("".join(parts))


@lru_cache(maxsize=2**14)
def _as_day(due: str) -> str:
    """A due date at midnight is the day that ends then, as it was typed."""
    if due[10:].strip(" 0:"):
        return due
    return str(date.fromisoformat(due[:10]) - timedelta(days=1))


def _needs_seconds(schedule: Schedule, clock: WallClock) -> bool:
    """All moments have one form, since programs that read a column go by its first."""
    operations, shop = schedule.operations, schedule.operations.workshop
    return any(
        (clock.at(in_units(ticks, shop.time_scale)).astype(np.int64) % 60).any()
        for ticks in (operations.start, operations.end, shop.due[shop.due != NEVER])
    )
