"""The one way in for a planner's table: cells, then columns with roles, then a shop."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells.load import load_sheets
from hbmols.io.table.columns.layout import find_table
from hbmols.io.table.columns.roles import assign_roles
from hbmols.io.table.columns.selection import jobs_sheet
from hbmols.io.table.options import TableOptions, checked
from hbmols.io.table.shop.flow_shop import build_flow_shop
from hbmols.problems.flowshop.model import FlowShop


def read_table(
    source: Any, options: TableOptions, objectives: str | Iterable[str] | None = None
) -> FlowShop:
    """The flow shop in a CSV, TSV, xlsx, xls or ods file, or in a pandas DataFrame.

    Its `notices` say how the table was read. They are for the caller to show.
    """
    options = checked(options)
    is_file = isinstance(source, str | os.PathLike)
    sheets = load_sheets(source)

    sheet = jobs_sheet(sheets, str(source) if is_file else "the DataFrame", options)
    table = find_table(sheet)
    if (count := len(table.columns[0].cells)) > limits.JOBS:
        raise InputError(f"{sheet.label}: {count:,} jobs are past the limit of {limits.JOBS:,}.")
    roles = assign_roles(table, options)

    name = Path(source).name if is_file else "table"
    return build_flow_shop(table, roles, sheets, options, objectives, name)
