"""The sheets of load against capacity: over the whole plan, and by day."""

import numpy as np
from rich.cells import cell_len

from hbmols.problems.shop.schedule import Schedule
from hbmols.report.loads import loads_by_day, whole_loads
from hbmols.report.sheets import Book
from hbmols.report.times import Times

_MOST_BARS = 30
_MOST_CELLS = 100_000
_PRINTED_DAYS = 21


def write_loads(book: Book, schedule: Schedule, times: Times, plan: str) -> None:
    """Work against working time up to the finish, the busiest first."""
    shop, loads = schedule.operations.workshop, whole_loads(schedule)
    if not loads.names:
        return
    finish, shares = int(schedule.completion.max()), loads.shares[:, 0]
    in_hours = times.clock and finish * times.clock.unit >= 3_600 * shop.time_scale
    unit = " (h)" if in_hours else f" ({times.unit})" * bool(times.unit)
    ticks = shop.time_scale * (3_600 / times.clock.unit if times.clock and in_hours else 1)
    columns = {"Work": loads.work, "Changeovers": loads.changeover, "Working time": loads.capacity}
    if not shop.has_changeovers:
        del columns["Changeovers"]
    width, noun = min(30, max(map(cell_len, loads.names)) + 9), _noun(schedule)
    sheet = book.sheet("Load", [width, 9, *[16] * len(columns)])
    sheet.title("Load", f"{plan}. The busy share of each {noun}'s working time, up to the finish.")
    sheet.header([noun.title(), "Load (%)", *(label + unit for label in columns)], text=[0])
    sheet.bar_chart("Load (%)", min(len(shares), _MOST_BARS), most=100)
    for row in np.argsort(-shares, kind="stable").tolist():
        amounts = (round(column.item(row) / ticks, 2) for column in columns.values())
        sheet.row([loads.names[row], round(100 * shares[row]), *amounts])


def write_loads_by_day(book: Book, schedule: Schedule, times: Times, plan: str) -> None:
    """Of a shop with people or tools, or a plan that takes more than a day."""
    shop = schedule.operations.workshop
    seconds = times.clock and schedule.completion.max() / shop.time_scale * times.clock.unit
    if not (shop.resources.names or (seconds or 0) > 86_400):
        return
    days, loads = loads_by_day(schedule, times)
    shown = days[: _MOST_CELLS // max(1, len(loads.names))]
    if not shown:
        return
    name = "Load by day" if times.clock else "Load over time"
    sheet = book.sheet(name, [min(30, max(8, *map(cell_len, loads.names)) + 4), *[7] * len(shown)])
    sheet.print_only(1 + min(len(shown), _PRINTED_DAYS))
    notes = [f"{plan}. The busy share of the working time, in %. An empty cell is time off."]
    notes += [f"It ends with {shown[-1]}."] * (len(shown) < len(days))
    notes += [f"The first {_PRINTED_DAYS} columns are printed."] * (len(shown) > _PRINTED_DAYS)
    sheet.title(name, " ".join(notes))
    rows = len(loads.names)
    sheet.header([_noun(schedule).title(), *shown], [0], rows, frozen_columns=1, buttons=False)
    sheet.colour_scale(rows, most=100)
    percents = np.where(loads.capacity > 0, np.rint(100 * loads.shares), np.array(None))
    for resource, row in zip(loads.names, percents[:, : len(shown)].tolist(), strict=True):
        sheet.row([resource, *row])


def _noun(schedule: Schedule) -> str:
    return "resource" if schedule.operations.workshop.resources.names else "machine"
