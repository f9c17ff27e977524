"""What has changed against the plan in force, as tables for people."""

from typing import Any

from hbmols.io.schedule_tables import Kind, column_of
from hbmols.problems.shop.earlier import Placed
from hbmols.report import changes as kinds
from hbmols.report.changes import Changes
from hbmols.report.tables import Table
from hbmols.report.times import Times

# One moved step shifts many others, so those come last.
_ORDER = (
    kinds.NEW,
    kinds.GONE,
    kinds.OTHER_MACHINE,
    kinds.OTHER_PLACE,
    kinds.OTHER_PEOPLE,
    kinds.OTHER_TIME,
)


def of_steps(changes: Changes, times: Times) -> Table:
    steps = sorted(changes.steps, key=lambda step: _ORDER.index(step.kind))
    columns: list[tuple[str, Kind, list[Any]]] = [
        ("Job", "text", [one.job for one in steps]),
        ("Step", "text", [one.step for one in steps]),
        ("Change", "text", [one.kind for one in steps]),
        ("Was on", "text", [_where(one.before) for one in steps]),
        ("Was at", "start", [one.before and one.before.start for one in steps]),
        ("Now on", "text", [_where(one.after) for one in steps]),
        ("Now at", "start", [one.after and one.after.start for one in steps]),
    ]
    return _table(columns, times)


def of_jobs(changes: Changes, times: Times) -> Table:
    """Those that became late or on time."""
    jobs = changes.became_late + changes.became_on_time
    columns: list[tuple[str, Kind, list[Any]]] = [
        ("Job", "text", [one.job for one in jobs]),
        ("Change", "text", ["now late" if one.late else "now on time" for one in jobs]),
        ("Finish before", "end", [one.finish_before for one in jobs]),
        ("Finish now", "end", [one.finish for one in jobs]),
        ("Was late by", "elapsed", [one.late_before or None for one in jobs]),
        ("Late by", "elapsed", [one.late or None for one in jobs]),
    ]
    return _table(columns, times)


def _where(placed: Placed | None) -> str:
    return ", ".join(filter(None, (placed.machine, *placed.resources))) if placed else ""


def _table(columns: list[tuple[str, Kind, list[Any]]], times: Times) -> Table:
    return Table(
        [
            column_of(label.lower(), label, kind, times.unit, times.clock)
            for label, kind, _ in columns
        ],
        {label.lower(): values for label, _, values in columns},
    )
