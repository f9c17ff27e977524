"""A shop's tables in the terminal."""

from typing import Any

from rich.cells import cell_len

from hbmols.cli.terminal import out, safe, table
from hbmols.io.schedule_tables import MOMENTS, Column, Values
from hbmols.report.times import Times


def exact(value: float) -> str:
    return f"{value:.14g}" if isinstance(value, float) else str(value)


def show_table(
    columns: list[Column], values: Values, times: Times, most: int | None = None
) -> None:
    """Of the planner's own columns, which come last, it shows those that fit."""

    def cell(column: Column, value: Any) -> str:
        if column.kind == "text":
            return str(value)
        if value is None or (column.key == "late" and not value):
            return ""
        if column.kind in MOMENTS and not times.clock:
            return exact(value)
        return times.spell(value, column.kind)

    headings: list[str] = []
    cells, text, room = [], [], out.width
    for column in columns:
        is_carried = column.key.startswith("carried")
        own = [cell(column, value) for value in values[column.key][:most]]
        room -= max(cell_len(safe(one)) for one in (column.label, *own)) + 2
        if is_carried and room < 0:
            break
        text += [len(headings)] * (column.kind == "text")
        headings.append(column.label if is_carried else column.label.lower())
        cells.append(own)
    out.print(table(headings, zip(*cells, strict=True), left=text))
