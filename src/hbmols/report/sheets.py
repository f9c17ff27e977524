"""Worksheets that are written from the top, print well, and keep text as text."""

import math
import re
import textwrap
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import BinaryIO, NamedTuple, Self

import xlsxwriter
from rich.cells import cell_len

from hbmols.report.times import Times

Cell = str | float | None

_DAY = 86_400
_DAY_ZERO = datetime(1899, 12, 30)  # from which spreadsheets count the dates since March 1900
_SURROGATES = re.compile("[\ud800-\udfff]")
_NOT_IN_NAMES = re.compile("[][:*?/\\\\\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NAME_LENGTH = 31  # the limit of Excel, in UTF-16
_MARGINS = {"left": 0.4, "right": 0.4, "top": 0.5, "bottom": 0.6}
_LINE_HEIGHT = 15
_MOST_LINES = 27  # the limit of Excel
_FILLS = {
    "on time 0": "#8cc4e8",
    "on time 1": "#b9dbf2",
    "late 0": "#f3b562",
    "late 1": "#f9d49b",
    "changeover": "#8d99a4",
    "off": "#e6eaed",
}


class Stretch(NamedTuple):
    """Neighbouring cells of one look."""

    columns: int
    look: str
    text: str


class Book:
    """A workbook, finished when its `with` block ends. With a clock, moments show as dates."""

    def __init__(self, file: BinaryIO, times: Times, reserved: Collection[str] = ()) -> None:
        """The `reserved` names of sheets are kept from those that the user's names would get."""
        self.clock = clock = times.clock
        self._reserved = {name.casefold() for name in reserved}
        self._book = xlsxwriter.Workbook(file, {"in_memory": True})
        self._names = {"history"}  # which Excel keeps for itself
        self._styles: dict[tuple[str, ...], xlsxwriter.format.Format] = {}
        self.shows_seconds = bool(clock and not clock.whole_minutes and not times.to_minutes)
        seconds = ":ss" * self.shows_seconds
        self._looks: dict[str, dict[str, object]] = {
            "title": {"bold": True, "font_size": 14},
            "note": {"font_color": "#566573"},
            "header": {"bold": True, "bg_color": "#e8f3fa", "bottom": 1},
            "row": {"valign": "top", "bottom": 1, "bottom_color": "#d9e0e6"},
            "joined row": {"valign": "top"},
            "late": {"bg_color": "#fdeed8"},
            "bar": {
                "font_size": 8,
                "align": "center",
                "valign": "vcenter",
                "bottom": 2,
                "bottom_color": "#ffffff",
            },
            "middle": {"valign": "vcenter"},
            "axis": {"align": "left", "left": 1, "left_color": "#566573"},
            **{name: {"bg_color": colour} for name, colour in _FILLS.items()},
            "wrapped": {"text_wrap": True, "valign": "top"},
            "left": {"align": "left", "indent": 1},
            "right": {"align": "right"},
            "date": {"num_format": "yyyy-mm-dd hh:mm" + seconds},
            "day alone": {"num_format": "ddd hh:mm" + seconds},
            "weekday": {"num_format": "ddd d mmm hh:mm" + seconds},
        }

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._book.close()

    def style(self, *looks: str) -> xlsxwriter.format.Format:
        """The format that has all these looks. An empty name is none."""
        if looks not in self._styles:
            merged = {
                key: value for name in looks if name for key, value in self._looks[name].items()
            }
            self._styles[looks] = self._book.add_format(merged)
        return self._styles[looks]

    def sheet(
        self, name: str, widths: Sequence[int], is_users: bool = False, upright: bool = False
    ) -> "Sheet":
        """A new sheet, with columns so many characters wide. It is named as nearly as can be."""
        worksheet = self._book.add_worksheet(
            self._free_name(name, self._reserved if is_users else ())
        )
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        # A name such as 0012 is text on purpose, and needs no warning mark.
        worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if not upright:
            worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(**_MARGINS)
        # Fields only: in a footer, an & of the user's would be a code.
        worksheet.set_footer("&L&F, &A&RPage &P")
        return Sheet(self, worksheet, widths)

    def new_chart(self, kind: str) -> xlsxwriter.chart.Chart:
        return self._book.add_chart({"type": kind})

    def _free_name(self, wanted: str, barred: Collection[str]) -> str:
        stem, copy = _NOT_IN_NAMES.sub(" ", wanted).strip(" '") or "Sheet", 1
        while True:
            suffix = f" ({copy})" if copy > 1 else ""
            cut = stem.encode("utf-16-le")[: 2 * (_NAME_LENGTH - len(suffix))]
            name = cut.decode("utf-16-le", "ignore").rstrip(" '") + suffix
            if name.casefold() not in self._names and name.casefold() not in barred:
                self._names.add(name.casefold())
                return name
            copy += 1


class Sheet:
    """A worksheet that is filled from the top."""

    def __init__(
        self, book: Book, worksheet: xlsxwriter.worksheet.Worksheet, widths: Sequence[int]
    ) -> None:
        self._book, self._worksheet, self._widths, self._row = book, worksheet, widths, 0
        self._printed = len(widths)
        self._text: Collection[int] = ()
        self._table = 0, 0  # the row of its headings, and how many follow

    def title(self, title: str, note: str) -> None:
        """Write a title, a line about it, and an empty row."""
        self._write_text(0, title, self._book.style("title"))
        self._row += 1
        self.paragraph(note, look="note")
        self._worksheet.set_row(self._row, _LINE_HEIGHT // 2)
        self._row += 1

    def paragraph(self, text: str, label: str | None = None, look: str = "") -> None:
        """Write text that wraps across the printed columns, after a label in the first."""
        first, style = int(label is not None), self._book.style("wrapped", look)
        if label:
            self._write_text(0, label, self._book.style("wrapped", "note"))
        if self._printed > first + 1:
            self._worksheet.merge_range(self._row, first, self._row, self._printed - 1, "", style)
        self._write_text(first, text, style)
        self._fit_row(_lines(text, sum(self._widths[first : self._printed])))
        self._row += 1

    def print_only(self, columns: int) -> None:
        """Leave the later columns off the paper."""
        self._printed = columns

    def print_first(self, rows: int, remark: str) -> None:
        """Leave the later rows of a filtered table off the paper, and say so there."""
        first, count = self._table
        if rows < count:
            self._worksheet.print_area(0, 0, first + rows, self._printed - 1)
            self._worksheet.set_header(f"&LOnly the first {rows} of {count:,} rows print. {remark}")
            self._worksheet.set_margins(**_MARGINS | {"top": 0.7})

    def header(
        self,
        headings: Sequence[str],
        text: Collection[int] = (),
        filtered_rows: int = 0,
        frozen_columns: int = 0,
        buttons: bool = True,
    ) -> None:
        """Write headings, flush left in the `text` columns.

        A filtered table keeps them in view, and prints them and the title on each of its pages.
        """
        self._text = text
        # A further line leaves room for the buttons of the filter.
        self._fit_row(max(map(_lines, headings, self._widths)) + bool(filtered_rows and buttons))
        for column, heading in enumerate(headings):
            side = "left" if column in text else "right"
            self._write_text(column, heading, self._book.style("header", "wrapped", side))
        if filtered_rows:
            last = self._row + filtered_rows
            self._table = self._row, filtered_rows
            if buttons:
                self._worksheet.autofilter(self._row, 0, last, len(headings) - 1)
            self._worksheet.freeze_panes(self._row + 1, frozen_columns)
            self._worksheet.repeat_rows(0, self._row)
            self._worksheet.print_area(0, 0, last, self._printed - 1)
        self._row += 1

    def row(
        self,
        cells: Sequence[Cell],
        moments: Mapping[int, str] | None = None,
        late: bool = False,
        joined: bool = False,
    ) -> None:
        """Write a row. With a clock, `moments` has the columns that are dates, and their looks.

        No line parts a row that is `joined` from the next.
        """
        style = partial(self._book.style, "joined row" if joined else "row", "late" if late else "")
        clock = self._book.clock
        zero = (clock.start - _DAY_ZERO) / timedelta(seconds=1) if clock else 0
        lines = 1
        for column, cell in enumerate(cells):
            side = "left" if column in self._text else "right"
            if cell is None or cell == "":
                self._worksheet.write_blank(self._row, column, None, style())
            elif isinstance(cell, str):
                needed = _lines(cell, self._widths[column]) if column < self._printed else 1
                lines, wrap = max(lines, needed), "wrapped" if needed > 1 else ""
                self._write_text(column, cell, style(side, wrap))
            elif clock and moments and column in moments:
                # To the second, as everywhere: some spreadsheets would cut off the fraction.
                days = (zero + math.floor(cell * clock.unit + 0.5)) / _DAY
                look = style(moments[column])
                self._worksheet.write_number(self._row, column, days, look)
            else:
                self._worksheet.write_number(self._row, column, cell, style(side))
        if lines > 1:
            self._fit_row(lines)
        self._row += 1

    def add_narrow_columns(self, count: int, pixels: int) -> None:
        first = len(self._widths)
        self._worksheet.set_column_pixels(first, first + count - 1, pixels)
        self._worksheet.hide_gridlines(2)
        self._widths = [*self._widths, count * pixels // 7, *[0] * (count - 1)]
        self._printed = len(self._widths)

    def stretches(self, label: str, stretches: Sequence[Stretch], repeated: bool = False) -> None:
        """Write a row of narrow columns. A `repeated` one stays in view, and is on each page."""
        self._write_text(0, label, self._book.style("middle"))
        self._worksheet.set_row(self._row, _LINE_HEIGHT if repeated else 1.5 * _LINE_HEIGHT)
        column = 1
        for count, look, text in stretches:
            style, last = self._book.style("bar", look), column + count - 1
            if text:
                self._worksheet.merge_range(self._row, column, self._row, last, "", style)
                self._write_text(column, text, style)
            elif look:
                self._worksheet.write_row(self._row, column, [None] * count, style)
            column += count
        self._row += 1
        if repeated:
            self._worksheet.freeze_panes(self._row, 1)
            self._worksheet.repeat_rows(0, self._row - 1)

    def bar_chart(self, title: str, rows: int, most: float) -> None:
        """Beside the table, a bar for the second cell of each next row, named by the first."""
        name, first, last = self._worksheet.name, self._row, self._row + rows - 1
        chart = self._book.new_chart("bar")
        cells = {"categories": [name, first, 0, last, 0], "values": [name, first, 1, last, 1]}
        chart.add_series(cells | {"fill": {"color": "#0072b2"}, "gap": 40})
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_legend({"none": True})
        chart.set_x_axis({"min": 0, "max": most})
        chart.set_y_axis({"reverse": True, "interval_unit": 1})
        chart.set_size({"width": 500, "height": 90 + 17 * rows})
        self._worksheet.insert_chart(first - 1, len(self._widths), chart, {"x_offset": 16})

    def colour_scale(self, rows: int, most: float) -> None:
        """Shade the numbers of the next rows, from white at 0."""
        ends = {"min_value": 0, "mid_value": 0.75 * most, "max_value": most}
        colours = {"min_color": "#ffffff", "mid_color": "#b9dbf2", "max_color": _FILLS["late 0"]}
        kinds = dict.fromkeys(("min_type", "mid_type", "max_type"), "num")
        area = self._row, 1, self._row + rows - 1, len(self._widths) - 1
        self._worksheet.conditional_format(
            *area, {"type": "3_color_scale"} | kinds | ends | colours
        )

    def _fit_row(self, lines: int) -> None:
        """Not every spreadsheet fits a row to its text, and none does to a merged cell."""
        self._worksheet.set_row(self._row, _LINE_HEIGHT * min(lines, _MOST_LINES) + 1)

    def _write_text(self, column: int, text: str, style: xlsxwriter.format.Format) -> None:
        text = _SURROGATES.sub("\ufffd", text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own rich text, and copy it into the file as XML.
            self._worksheet.write_rich_string(self._row, column, "<", "r", text[2:], style)
        else:
            self._worksheet.write_string(self._row, column, text, style)


def _lines(text: str, width: int) -> int:
    """About how many lines a text takes in a column."""
    room, length = max(1, width - 2), cell_len(text)
    if length <= room and "\n" not in text:
        return 1
    parts = text[: room * _MOST_LINES].splitlines()
    return max(math.ceil(length / room), sum(len(textwrap.wrap(part, room)) or 1 for part in parts))
