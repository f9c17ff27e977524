"""The one way in for a planner's table: cells, then columns with roles, then a shop."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hbmols.io.garbage import collector_paused
from hbmols.io.table.cells.load import load_sheets
from hbmols.io.table.columns.layout import find_table
from hbmols.io.table.columns.line_roles import assign_roles
from hbmols.io.table.columns.other_sheets import join_sheets
from hbmols.io.table.columns.routed import by_route_column, routes_on_a_sheet, with_routes
from hbmols.io.table.columns.selection import jobs_sheet
from hbmols.io.table.columns.side_tables import find_side_tables, side_kind
from hbmols.io.table.columns.step_layout import find_operations
from hbmols.io.table.columns.step_roles import assign_step_roles
from hbmols.io.table.options import TableOptions, checked
from hbmols.io.table.shop.job_shop import build_job_shop
from hbmols.io.table.shop.line import build_line
from hbmols.io.table.shop.plant import Plant
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.general.model import JobShop


@collector_paused()
def read_table(
    source: Any, options: TableOptions, objectives: str | Iterable[str] | None = None
) -> FlowShop | JobShop:
    """The shop in a CSV, TSV, xlsx, xls or ods file, or in a pandas DataFrame.

    Its `notices` say how the table was read. They are for the caller to show.
    """
    options = checked(options)
    is_file = isinstance(source, str | os.PathLike)
    label, name = (str(source), Path(source).name) if is_file else ("the DataFrame", "table")
    sheets = load_sheets(source)
    routed = routes_on_a_sheet(sheets)
    if routed and (
        options["sheet"] is None or jobs_sheet(sheets, label, options) is routed[0].sheet
    ):
        table = with_routes(*routed)
        sheets = [sheet for sheet in sheets if sheet is not routed[1].sheet]
    else:
        sheet = jobs_sheet(sheets, label, options)
        table = find_operations(sheet, options) or find_table(sheet)
    others = [sheet for sheet in sheets if sheet is not table.sheet]
    plant = Plant(find_side_tables(others, options), options)
    table, options = join_sheets(table, [one for one in others if not side_kind(one)], options)

    if not table.of_steps:
        roles = assign_roles(table, options)
        steps = by_route_column(table, roles)
        if steps is None:
            return build_line(table, roles, plant, options, objectives, name)
        table, options = steps, {**options, "machines": None}
    roles = assign_step_roles(table, options)
    return build_job_shop(table, roles, plant, options, objectives, name)
