"""The sheets of a file or of a DataFrame."""

import numbers
import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from itertools import takewhile
from pathlib import Path
from typing import Any

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.garbage import collector_paused
from hbmols.io.table.cells.delimited import read_delimited
from hbmols.io.table.cells.detect import COMPOUND, WORKBOOK_SUFFIXES, ZIP
from hbmols.io.table.cells.sheet import Cell, Sheet, as_text, listed, quoted
from hbmols.io.table.cells.vocabulary import key
from hbmols.io.table.cells.workbook import read_workbook
from hbmols.io.text import Upload, read_bytes


@collector_paused()
def load_sheets(source: Any, frame_label: str = "the DataFrame") -> list[Sheet]:
    """The sheets of a workbook, or the one sheet of a text file or a DataFrame."""
    if isinstance(source, str | os.PathLike):
        source = Upload(os.fspath(source), read_bytes(source))
    if not isinstance(source, Upload):
        return [_frame_sheet(source, frame_label)]
    path, data = Path(source.name), source.data
    if data.startswith((ZIP, COMPOUND)) or path.suffix.lower() in WORKBOOK_SUFFIXES:
        sheets = list(map(_in_columns, read_workbook(data, str(path))))
    else:
        sheets = [read_delimited(data, str(path))]
    for sheet in sheets:
        sheet.folder = str(path).removesuffix(path.name)
    return sheets


def _in_columns(sheet: Sheet) -> Sheet:
    """A CSV that was opened in one column and saved as a workbook, taken apart again."""
    lines = [row.cells[0] for row in takewhile(lambda row: len(row.cells) == 1, sheet.rows)]
    if len(lines) < max(2, len(sheet.rows)):
        return sheet
    texts = list(map(as_text, lines))
    if not any(all(mark in text for text in texts) for mark in ",;"):
        return sheet
    try:
        parsed = read_delimited("\n".join(texts).encode(), sheet.label)
    except InputError:
        return sheet
    return replace(sheet, rows=parsed.rows, separator=parsed.separator)


def sheet_named(sheets: Sequence[Sheet], name: str, label: str) -> Sheet:
    """The sheet with this name, or with this number from 1."""
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, start=1)}
    found = (by_number | {key(sheet.name): sheet for sheet in sheets}).get(key(name))
    if found is None:
        names = listed(quoted(sheet.name) for sheet in sheets)
        raise InputError(f"{label} has no sheet {quoted(name)}. Its sheets are {names}.")
    return found


def _frame_sheet(frame: Any, label: str) -> Sheet:
    """A DataFrame, with its rows numbered by position from 0. A missing value is an empty cell."""
    if not hasattr(frame, "itertuples"):
        raise InputError(f"a table is a file or a pandas DataFrame, not {type(frame).__name__}.")
    if frame.size > limits.CELLS:
        raise InputError(f"{label} is past the limit of {limits.CELLS:,} cells.")
    header = [as_text(name[-1] if isinstance(name, tuple) else name) for name in frame.columns]
    # An index of plain row numbers, even with gaps, names nothing.
    named = frame.index.name is not None or frame.index.dtype.kind not in "iu"
    sheet = Sheet(label, separator=",")
    header = ["" if name.startswith("Unnamed: ") else name for name in header]
    sheet.add(-1, [as_text(frame.index.name or "")] * named + header)
    values = frame.astype(object).where(frame.notna(), "")
    for number, row in enumerate(values.itertuples(index=named, name=None)):
        sheet.add(number, [_cell(value) for value in row])
    return sheet


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))  # as text, a long order number keeps every digit
    if isinstance(value, numbers.Real):
        return float(value)
    if hasattr(value, "to_pydatetime"):
        return value.to_pydatetime(warn=False)
    return value if isinstance(value, date | time | timedelta) else str(value)
