"""An example as a workbook."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from hbmols.io.table.template import shop, wide


def template_bytes(*, general: bool = False) -> bytes:
    """An xlsx file with a line or a general shop that solves as it is, and a sheet of help."""
    sheets: Mapping[str, Any] = shop.SHEETS if general else wide.SHEETS
    file = io.BytesIO()
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    ) as book:
        for name, rows in sheets.items():
            _write_table(book, name, rows)
        sheet = book.add_worksheet("Help")
        sheet.set_column(0, 0, 20, book.add_format({"bold": True, "valign": "top"}))
        sheet.set_column(1, 1, 95, book.add_format({"text_wrap": True, "valign": "top"}))
        for number, entry in enumerate(shop.HELP if general else wide.HELP):
            sheet.write_row(number, 0, entry)
    return file.getvalue()


def _write_table(book: xlsxwriter.Workbook, name: str, rows: Sequence[Sequence[Any]]) -> None:
    heading = {"bold": True, "font_color": "white", "bg_color": "#1F4E79"}
    left, right = book.add_format(heading), book.add_format({**heading, "align": "right"})
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 1)
    for column, (title, *cells) in enumerate(zip(*rows, strict=True)):
        width = max(8, *(len(str(cell)) for cell in (title, *cells))) + 2
        # As text, so that Excel keeps a name such as 0012 or 3-4 as it is typed.
        style = None if column else book.add_format({"num_format": "@"})
        sheet.set_column(column, column, width if column else max(width, 20), style)
        sheet.write_string(
            0, column, title, left if all(isinstance(one, str) for one in cells) else right
        )
        sheet.write_column(1, column, cells)
