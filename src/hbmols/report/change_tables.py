"""What has changed against the plan in force, as tables for people."""

from typing import Any, NamedTuple

from hbmols.io.schedule_tables import Column, Kind, Values, column_of
from hbmols.problems.shop.earlier import Placed
from hbmols.report import changes as kinds
from hbmols.report.changes import Changes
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


class Table(NamedTuple):
    columns: list[Column]
    values: Values

    def in_words(self, times: Times) -> dict[str, Any]:
        """For a page: each column's heading and class, and the rows' texts."""
        texts = [
            [
                value
                if column.kind == "text"
                else times.spell(value, column.kind)
                if value is not None
                else "–"
                for value in self.values[column.key]
            ]
            for column in self.columns
        ]
        headings = [(c.label, "text" if c.kind == "text" else "number") for c in self.columns]
        return {"columns": headings, "rows": list(zip(*texts, strict=True))}


def of_steps(changes: Changes, times: Times, shifted: bool = True) -> Table:
    """Without `shifted`, it leaves out the steps that only have another time."""
    steps = [one for one in changes.steps if shifted or one.kind != kinds.OTHER_TIME]
    steps.sort(key=lambda step: _ORDER.index(step.kind))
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
