"""What the terminal shows of one plan in a shop with people, tools, ovens or a plan in force."""

import numpy as np
from rich.cells import cell_len

from hbmols.cli.tables import show_table
from hbmols.cli.terminal import out, safe, say, table
from hbmols.io.schedule_tables import Layout, Tables
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import change_tables
from hbmols.report.changes import OTHER_TIME, changes_to_current
from hbmols.report.loads import loads_by_day, whole_loads
from hbmols.report.times import Times

_SHOWN_STEPS = 15
_SHOWN_OF_A_KIND = 3  # of changes
_SHOWN_LOADS = 8
_ELSEWHERE = "The page and the workbook have them all."


def show_details(schedule: Schedule, times: Times, of: str = "") -> None:
    """`of` follows each heading, and names the plan."""
    facts = schedule.operations.workshop.resources
    if facts.names or facts.ovens:
        _show_steps(schedule, times, of)
    if facts.names:
        _show_loads(schedule, times, of)
    if changes := changes_to_current(schedule):
        steps = [step for step in changes.steps if step.kind != OTHER_TIME]
        kinds = dict.fromkeys(step.kind for step in steps)
        shown = [step for kind in kinds for step in changes.of_kind(kind)[:_SHOWN_OF_A_KIND]]
        if shown:
            _heading(f"Changes{of}")
            columns, values = change_tables.of_steps(changes._replace(steps=shown), times)
            show_table([column for column in columns if column.kind == "text"], values, times)
            _say_rest(len(shown), len(steps), "")


def _heading(text: str) -> None:
    say()
    say(text, "bold")


def _say_rest(shown: int, count: int, which: str) -> None:
    if count > shown:
        say(f"These are {which}{shown} of {count:,}. {_ELSEWHERE}")


def _show_steps(schedule: Schedule, times: Times, of: str) -> None:
    operations = schedule.operations
    rows = np.argsort(operations.start, kind="stable")[:_SHOWN_STEPS]
    values = Tables(schedule).operations(rows)
    _heading(f"Steps{of}")
    show_table(Layout(operations.workshop, times.clock).steps(values), values, times)
    _say_rest(_SHOWN_STEPS, len(operations), "the first ")


def _show_loads(schedule: Schedule, times: Times, of: str) -> None:
    """The busiest, with as many days as fit."""
    whole, (days, loads) = whole_loads(schedule).shares[:, 0], loads_by_day(schedule, times)
    busiest, shares = np.argsort(-whole, kind="stable")[:_SHOWN_LOADS], loads.shares
    names = [loads.names[row] for row in busiest]
    labels = [" ".join(day.split()[:2]) if times.clock else day.lower() for day in days]
    room = out.width - max(cell_len(safe(name)) for name in names) - 9
    fitting = int(np.searchsorted(np.cumsum([len(label) + 2 for label in labels]), room))
    rows = [
        [name, f"{whole[row]:.0%}"]
        + [f"{shares[row, k]:.0%}" if loads.capacity[row, k] else "-" for k in range(fitting)]
        for name, row in zip(names, busiest, strict=True)
    ]
    _heading(f"Load against capacity{of}")
    out.print(table(["", "in all", *labels[:fitting]], rows, left=[0]))
    _say_rest(_SHOWN_LOADS, len(whole), "the busiest ")
