"""What the user can say about how a table is to be read."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from hbmols.errors import InputError, suggest

ROLES = ("job", "due", "release", "weight", "priority", "family", "ignore")
_CHOICES = {
    "dates": ("day-first", "month-first"),
    "priority": ("1-first", "highest-first"),
    "decimal": ("comma", "point"),
}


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


def check_choices(options: TableOptions) -> None:
    """Refuse a value that an option does not have."""
    for name, choices in _CHOICES.items():
        value = getattr(options, name)
        if value is not None and value not in choices:
            raise InputError(f'--{name} cannot be "{value}". {suggest(str(value), choices)}')


def chosen_columns(options: TableOptions) -> dict[str, list[str]]:
    """The columns that the user gave each role. An empty list says that no column has it."""
    given = [options.columns] if isinstance(options.columns, str) else options.columns or ()
    pairs: list[tuple[str, Any]] = list(given.items()) if isinstance(given, Mapping) else []
    for entry in () if isinstance(given, Mapping) else given:
        role, equals, name = str(entry).partition("=")
        if not equals:
            raise InputError(f'--column "{entry}" needs a role and a column: "due=Ship by".')
        pairs.append((role, name))
    chosen: dict[str, list[str]] = {}
    for typed, value in pairs:
        role = str(typed).strip().lower()
        role = "job" if role == "name" else role
        if role not in ROLES:
            raise InputError(f'--column: "{typed}" is not a role. {suggest(role, ROLES)}')
        names = value if isinstance(value, list | tuple) else [] if value is None else [value]
        chosen.setdefault(role, []).extend(filter(None, (str(name).strip() for name in names)))
        if role != "ignore" and len(chosen[role]) > 1:
            raise InputError(f'--column: only one column can be "{role}".')
    if chosen.get("weight") and chosen.get("priority"):
        raise InputError("--column: choose either weight or priority, since both set the weights.")
    return chosen


def names_in(given: str | Sequence[str], headers: Sequence[str]) -> list[str]:
    """The names in a list, or in text with commas. A header may itself hold a comma."""
    if not isinstance(given, str):
        return [str(name).strip() for name in given]
    known = {header.casefold() for header in headers}
    parts, names = given.split(","), []
    while parts:
        joined = (
            n for n in range(len(parts), 1, -1) if ",".join(parts[:n]).strip().casefold() in known
        )
        count = next(joined, 1)
        names.append(",".join(parts[:count]).strip())
        del parts[:count]
    return list(filter(None, names))
