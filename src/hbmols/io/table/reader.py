"""The one way in for a planner's table: cells, then columns with roles, then a shop."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hbmols.io.table.cells.load import load_sheets
from hbmols.io.table.columns.layout import find_table
from hbmols.io.table.columns.line_roles import assign_roles
from hbmols.io.table.columns.selection import jobs_sheet
from hbmols.io.table.columns.side_tables import find_side_tables
from hbmols.io.table.columns.step_layout import find_operations
from hbmols.io.table.columns.step_roles import assign_step_roles
from hbmols.io.table.options import TableOptions, checked
from hbmols.io.table.shop.job_shop import build_job_shop
from hbmols.io.table.shop.line import build_line
from hbmols.io.table.shop.plant import Plant
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.jobshop.model import JobShop


def read_table(
    source: Any, options: TableOptions, objectives: str | Iterable[str] | None = None
) -> FlowShop | JobShop:
    """The shop in a CSV, TSV, xlsx, xls or ods file, or in a pandas DataFrame.

    Its `notices` say how the table was read. They are for the caller to show.
    """
    options = checked(options)
    is_file = isinstance(source, str | os.PathLike)
    name = Path(source).name if is_file else "table"
    sheets = load_sheets(source)
    sheet = jobs_sheet(sheets, str(source) if is_file else "the DataFrame", options)
    beside = find_side_tables([other for other in sheets if other is not sheet], options)

    if steps := find_operations(sheet, options):
        roles = assign_step_roles(steps, options)
        return build_job_shop(steps, roles, Plant(beside, options), options, objectives, name)
    table = find_table(sheet)
    roles = assign_roles(table, options)
    return build_line(table, roles, Plant(beside, options), options, objectives, name)
