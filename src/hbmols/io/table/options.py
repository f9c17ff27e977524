"""What the user can say about how a table is to be read."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any


@dataclass(frozen=True)
class TableOptions:
    """The flags for a planner's table, as typed. `read_table` checks them.

    Attributes:
        changeovers: The changeover matrix: a file, the name of a sheet of the same workbook, a
            DataFrame, or a dict `{from: {to: time}}`.
        start: The calendar time at which the plan begins, such as "2026-03-02 06:00".
        unit: What plain numbers count: "seconds", "minutes", "hours" or "days".
        sheet: The sheet that holds the jobs, by name or by number from 1.
        machines: The machines' columns in routing order, as a list or as text with commas.
        columns: Which column has which role, as `{"due": "Ship by"}` or `["due=Ship by"]`. The
            roles are job, due, release, weight, priority, family and ignore.
        dates: "day-first" or "month-first", for dates such as 03/04/2026.
        priority: "1-first" if priority 1 is the most urgent, "highest-first" if it is the least.
        decimal: "comma" or "point", for numbers such as 1,250.
    """

    changeovers: "str | os.PathLike[str] | Mapping[Any, Mapping[Any, float]] | Any" = None
    start: str | date | None = None
    unit: str | None = None
    sheet: str | int | None = None
    machines: str | Sequence[str] | None = None
    columns: str | Sequence[str] | Mapping[str, str | Sequence[str] | None] | None = None
    dates: str | None = None
    priority: str | None = None
    decimal: str | None = None
