"""Worksheets that are written row by row, in which text is never anything but text."""

import re
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import BinaryIO, Self

import xlsxwriter

from hbmols.report.wording import Calendar

Cell = str | float | None

_DAY = 86_400
_DAY_ZERO = datetime(1899, 12, 30)  # from which spreadsheets count the dates since March 1900
_SURROGATES = re.compile("[\ud800-\udfff]")


class Book:
    """A workbook, finished when its `with` block ends. With a calendar, times show as dates."""

    def __init__(self, file: BinaryIO, calendar: Calendar | None) -> None:
        self.calendar = calendar
        # Each row leaves memory when the next begins: a schedule can have millions of cells.
        self._book = xlsxwriter.Workbook(file, {"constant_memory": True})
        late = {"bg_color": "#fdeed8"}
        header = {"bold": True, "bg_color": "#e8f3fa", "bottom": 1, "text_wrap": True}
        with_seconds = calendar is not None and not calendar.whole_minutes
        date = {"num_format": "yyyy-mm-dd hh:mm" + ":ss" * with_seconds}
        looks = {
            "title": {"bold": True, "font_size": 14},
            "note": {"font_color": "#566573"},
            "text header": header | {"valign": "top"},
            "number header": header | {"valign": "top", "align": "right"},
            "late": late,
            "date": date,
            "late date": date | late,
        }
        self.styles = {name: self._book.add_format(look) for name, look in looks.items()}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError, such as a full disk, that it wraps

    def sheet(self, name: str, widths: Sequence[int]) -> "Sheet":
        """A new sheet, with columns so many characters wide."""
        worksheet = self._book.add_worksheet(name)
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        # A name such as 0012 is text on purpose, and needs no warning mark.
        worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        worksheet.set_landscape()
        if sum(widths) <= 340:  # on one page, a wider sheet would be too small to read
            worksheet.fit_to_pages(1, 0)
        return Sheet(self, worksheet)


class Sheet:
    """A worksheet that is filled from the top."""

    def __init__(self, book: Book, worksheet: xlsxwriter.worksheet.Worksheet) -> None:
        self._book, self._worksheet, self._row = book, worksheet, 0

    def title(self, title: str, note: str) -> None:
        """Write a title, a line about it, and an empty row."""
        self._text(0, title, self._book.styles["title"])
        self._row += 1
        self._text(0, note, self._book.styles["note"])
        self._row += 2

    def header(
        self,
        headings: Sequence[str],
        text: Collection[int] = (),
        filtered_rows: int = 0,
        frozen_columns: int = 0,
    ) -> None:
        """Write headings, flush left in the `text` columns. A filtered table keeps them in view."""
        # The extra height leaves room for a second line, and for the buttons of the filter.
        self._worksheet.set_row(self._row, 45 if filtered_rows else 32)
        for column, heading in enumerate(headings):
            style = "text header" if column in text else "number header"
            self._text(column, heading, self._book.styles[style])
        if filtered_rows:
            self._worksheet.autofilter(self._row, 0, self._row + filtered_rows, len(headings) - 1)
            self._worksheet.freeze_panes(self._row + 1, frozen_columns)
            self._worksheet.repeat_rows(self._row)
        self._row += 1

    def row(self, cells: Sequence[Cell], moments: Collection[int] = (), late: bool = False) -> None:
        """Write a row. The numbers in the columns `moments` become dates if there is a calendar."""
        styles, write_number = self._book.styles, self._worksheet.write_number
        plain, dated = (styles["late"], styles["late date"]) if late else (None, styles["date"])
        if self._book.calendar:
            start, unit, _ = self._book.calendar
            zero = (start - _DAY_ZERO) / timedelta(seconds=1)
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                self._text(column, cell, plain)
            elif cell is None:
                continue
            elif self._book.calendar and column in moments:
                write_number(self._row, column, (zero + cell * unit) / _DAY, dated)
            else:
                write_number(self._row, column, cell, plain)
        self._row += 1

    def _text(self, column: int, text: str, style: xlsxwriter.format.Format | None) -> None:
        text = _SURROGATES.sub("\ufffd", text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich text, and copy it into the file as XML.
            parts = ["<", "r", text[2:], *([style] if style else [])]
            self._worksheet.write_rich_string(self._row, column, *parts)
        else:
            self._worksheet.write_string(self._row, column, text, style)
