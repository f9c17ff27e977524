"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def _for_tables(*flags: str, metavar: str, help: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=help, rich_help_panel="A planner's table")


Sources = Annotated[
    list[str],
    typer.Argument(
        metavar="SOURCE",
        help="A table of jobs, a benchmark file (FILE#2 is its second instance), or a built-in "
        "name such as ta051 or 50_20_01. Several sources share one order.",
    ),
]
Objectives = Annotated[
    list[str] | None,
    typer.Option(
        metavar="A,B",
        help="From makespan, tardiness, weighted-tardiness, max-tardiness, late-jobs, flowtime, "
        "weighted-flowtime and changeover. makespan:2 is that of the second source. For a QAP: "
        "flow, flow:2 and so on. Default: makespan and tardiness (flowtime without due dates), "
        "or each flow.",
    ),
]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        readable=False,
        help="Write a page (.html), a workbook (.xlsx), the front (.csv) or the whole run (.json). "
        "Repeat it for several.",
    ),
]
Changeovers = Annotated[
    str | None,
    _for_tables(metavar="FILE", help="The changeover times between families: a file, or a sheet."),
]
Start = Annotated[
    str | None,
    _for_tables(metavar="DATE", help='When the plan begins, such as "2026-03-02 06:00".'),
]
Unit = Annotated[
    str | None,
    _for_tables(
        "--unit", metavar="UNIT", help="What times count: seconds, minutes, hours or days."
    ),
]
Sheet = Annotated[
    str | None, _for_tables(metavar="NAME", help="The sheet with the jobs, by name or number.")
]
Machines = Annotated[
    str | None, _for_tables(metavar="A,B", help="The machines' columns, in routing order.")
]
Columns = Annotated[
    list[str] | None,
    _for_tables(
        "--column",
        metavar="ROLE=NAME",
        help='Give a column its role, such as "due=Ship by": job, due, release, weight, priority, '
        "family or ignore. Repeat it for several.",
    ),
]
Dates = Annotated[
    str | None,
    _for_tables(metavar="ORDER", help="day-first or month-first, for dates such as 03/04/2026."),
]
Priority = Annotated[
    str | None,
    _for_tables(metavar="ORDER", help="1-first or highest-first: which priority is most urgent."),
]
Decimal = Annotated[
    str | None, _for_tables(metavar="MARK", help="comma or point, for numbers such as 1,250.")
]
