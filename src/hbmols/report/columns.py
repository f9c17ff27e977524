"""The columns of a schedule's table, which the page, its CSV and the workbook share."""

from typing import NamedTuple

from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.workshop import Workshop
from hbmols.report import wording


class Column(NamedTuple):
    """A column of a table with a row a job."""

    key: str
    heading: str
    kind: str  # "text", "number", or "moment": a time that has a date where there is a calendar


def job_columns(problem: BaseProblem, shop: Workshop) -> list[Column]:
    """What is said of each job. A column that would be the same for all is left out."""
    symbol = wording.unit_symbol(problem.workshops[0])
    unit = f" ({symbol})" if symbol else ""
    moment = _moment_unit(problem)
    columns = [
        (Column("position", "Position", "number"), True),
        (Column("job", "Job", "text"), True),
        (Column("start", f"Start{moment}", "moment"), True),
        (Column("finish", f"Finish{moment}", "moment"), True),
        (Column("due", f"Due{moment}", "moment"), shop.has_due_dates),
        (Column("late", f"Late by{unit}", "number"), shop.has_due_dates),
        (Column("family", "Family", "text"), bool(shop.families)),
        (Column("changeover", f"Changeover{unit}", "number"), shop.has_changeovers),
        (Column("release", f"Release{moment}", "moment"), shop.release.any()),
        (Column("weight", "Weight", "number"), (shop.weight != 1).any()),
    ]
    return [column for column, wanted in columns if wanted]


def operation_headings(problem: BaseProblem, shop: Workshop) -> list[str]:
    """The start and the end on each machine, which follow the job's own columns in a file."""
    machines, unit = shop.machines, _moment_unit(problem)
    if not shop.one_order:
        return []
    return [f"{machine} {edge}{unit}" for machine in machines for edge in ("start", "end")]


def _moment_unit(problem: BaseProblem) -> str:
    symbol = wording.unit_symbol(problem.workshops[0])
    return f" ({symbol})" if symbol and not wording.calendar(problem) else ""
