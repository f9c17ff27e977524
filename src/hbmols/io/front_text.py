"""Reads fronts from text: CSV from any program, and the format of moocore and PISA."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, quoted, suggest, tell
from hbmols.io.text import from_spreadsheet_text
from hbmols.messages import ending
from hbmols.problems.numbers import Floats

_SOLUTION_COLUMNS = ("order", "solution")
_RUN_COLUMNS = ("run", "set", "seed")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_NO_VALUE = ("nan", "inf", "infinity", "na", "n/a")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
LARGEST = 1e150  # so that no range overflows
_LINES_ABOVE_DATA = 50
_SAMPLE_LINES = 50


class TextFronts(NamedTuple):
    """The runs in a file, and their columns' names where it has a header."""

    runs: list[Floats]
    names: tuple[str, ...] | None


class _Row(NamedTuple):
    line: int
    cells: list[str]  # none for an empty line or a comment


def parse_fronts(text: str, label: str, wanted: Sequence[str] | None = None) -> TextFronts:
    """The runs in `text`. `wanted` picks columns by name, in a file that has a header."""
    lines = _lines(text, label)
    separator = _separator(lines)
    rows = _rows(lines, separator, label)
    header, first = _header_and_first_row(rows, label)
    if header is None:
        names, run_column, width = None, None, len(first.cells)
        columns = [index for index in range(width) if any(first.cells[: index + 1])]
        if separator == "," and width > 1 and first.cells == list(map(str, range(width))):
            tell(f"{label}, line {first.line}: taken as a point. If it is a header, remove it.")
    else:
        columns, run_column = _columns(header, wanted, label)
        names = tuple(from_spreadsheet_text(header.cells[index]) for index in columns)
        width = len(header.cells)
    if not 1 <= len(columns) <= limits.OBJECTIVES:
        raise InputError(
            f"{label}, line {(header or first).line}: there are {len(columns):,} columns of "
            f"objectives, and 1 to {limits.OBJECTIVES} are allowed."
        )

    numbers = _Numbers(label, separator, names)
    runs: dict[object, list[list[float]]] = {}
    # In a table, as spreadsheets save it, an empty row means nothing.
    gaps_end_runs = header is None or separator is None
    gaps, gap_pending = 0, False
    for row in chain([first], rows):
        if not row.cells:
            gap_pending = True
            continue
        gaps, gap_pending = gaps + gap_pending, False
        if len(row.cells) > width or (header is None and len(row.cells) < width):
            raise InputError(
                f"{label}, line {row.line}: there are {len(row.cells)} values, and line "
                f"{(header or first).line} has {width}."
            )
        if header is not None and row.cells == header.cells:
            raise InputError(
                f"{label}, line {row.line}: the header comes again. Give each run its own file, "
                'or add a column "run".'
            )
        row.cells.extend([""] * (width - len(row.cells)))
        run = gaps * gaps_end_runs if run_column is None else row.cells[run_column]
        runs.setdefault(run, []).append(numbers.of(row, columns))
    numbers.check_marks()
    if gaps and not gaps_end_runs and run_column is None:
        tell(f'{label}: read as one run, despite its empty rows. A column "run" separates runs.')
    return TextFronts([np.array(points) for points in runs.values()], names)


def _lines(text: str, label: str) -> list[str]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{MINUS SIGN}", "-")
    if text.count("\n") > limits.FRONT_LINES:
        raise InputError(f"{label} is past the limit of {limits.FRONT_LINES:,} lines.")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > limits.LINE_CHARACTERS:
        raise InputError(
            f"{label}, line {lines.index(longest) + 1} is past the limit of "
            f"{limits.LINE_CHARACTERS:,} characters."
        )
    return lines


def _separator(lines: list[str]) -> str | None:
    """What separates the values of the last lines, which are no titles; None for white space."""
    filled = (line.strip() for line in reversed(lines) if line.strip() and not _is_comment(line))
    sample = [re.sub(r'"[^"]*"', "0", line) for line in islice(filled, _SAMPLE_LINES)]
    for mark in ";\t,":
        if 2 * sum(mark in line for line in sample) >= max(1, len(sample)):
            only_numbers = all(_NUMBER.fullmatch(word) for line in sample for word in line.split())
            return None if mark == "\t" and only_numbers else mark
    return None


def _rows(lines: list[str], separator: str | None, label: str) -> Iterator[_Row]:
    for number, line in enumerate(lines, 1):
        if _is_comment(line):
            cells = []
        elif separator is None and '"' not in line:
            cells = line.split()
        else:
            try:
                cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
            except csv.Error as error:
                raise InputError(f"{label}, line {number}: this is not CSV: {error}.") from None
            cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        yield _Row(number, cells)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#") and not re.match(r"\s*#(N/A|[A-Z/0]+[!?])", line)


def _is_data(cells: list[str]) -> bool:
    """Whether it is a point, be it a faulty one, rather than a header or a title."""
    return any(_NUMBER.fullmatch(cell) or cell.lower() in _NO_VALUE for cell in cells)


def _header_and_first_row(rows: Iterator[_Row], label: str) -> tuple[_Row | None, _Row]:
    header = None
    for row in islice((row for row in rows if row.cells), _LINES_ABOVE_DATA):
        # pandas heads unnamed columns with their numbers, and its index with nothing.
        numbered = len(row.cells) > 2 and row.cells == ["", *map(str, range(len(row.cells) - 1))]
        if numbered and header is None:
            header = _Row(row.line, ["", *(f"f{k}" for k in range(1, len(row.cells)))])
        elif _is_data(row.cells):
            return header, row
        elif header is not None and 1 < len(row.cells) == len(header.cells) == _filled(header):
            return header, row  # a title would be narrower, so this is a point made of words
        else:
            header = row
    raise InputError(f"{label}: there are no points in it. A point is a line of numbers.")


def _filled(row: _Row) -> int:
    return sum(map(bool, row.cells))


def _columns(
    header: _Row, wanted: Sequence[str] | None, label: str
) -> tuple[list[int], int | None]:
    """The columns of the objectives, and the one that says which run a point is of."""
    names = [from_spreadsheet_text(cell).casefold() for cell in header.cells]
    place = f"{label}, line {header.line}"
    if len(set(filter(None, names))) < len(list(filter(None, names))):
        raise InputError(f"{place}: two columns have the same name.")
    if wanted is None:
        others = ("", *_SOLUTION_COLUMNS, *_RUN_COLUMNS)
        columns = [index for index, name in enumerate(names) if name not in others]
    else:
        for name in wanted:
            if name.casefold() not in names:
                choices = suggest(name, filter(None, header.cells))
                raise InputError(f'{place}: there is no column "{name}". {choices}')
        columns = [names.index(name.casefold()) for name in wanted]
    runs = (names.index(name) for name in _RUN_COLUMNS if name in names)
    return columns, next((index for index in runs if index not in columns), None)


class _Numbers:
    """Converts cells, and sees that the file keeps to one decimal mark."""

    def __init__(self, label: str, separator: str | None, names: Sequence[str] | None) -> None:
        self._label, self._separator, self._names = label, separator, names
        self._has_point = self._has_decimal_comma = False
        self._first_comma: tuple[int, str] | None = None

    def of(self, row: _Row, columns: list[int]) -> list[float]:
        values = []
        for objective, column in enumerate(columns):
            cell = row.cells[column]
            value = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan
            if not abs(value) <= LARGEST:
                raise self._refusal(row, objective, column, value)
            self._has_point |= "." in cell
            if "," in cell:
                self._first_comma = self._first_comma or (row.line, cell)
                self._has_decimal_comma |= not _MAYBE_THOUSANDS.fullmatch(cell)
            values.append(value)
        return values

    def check_marks(self) -> None:
        decimal = self._has_decimal_comma or self._separator == ";"
        if self._first_comma and (self._has_point or not decimal):
            line, cell = self._first_comma
            raise InputError(
                f'{self._label}, line {line}: the comma in "{cell}" could mark decimals or '
                "thousands. Save the numbers with a decimal point and no other mark."
            )

    def _refusal(self, row: _Row, objective: int, column: int, value: float) -> InputError:
        name = f'"{self._names[objective]}"' if self._names else column + 1
        place = f"{self._label}, line {row.line}, column {name}"
        if not row.cells[column]:
            return InputError(f"{place}: the value is missing.")
        shown = quoted(row.cells[column])
        if not math.isnan(value):
            return InputError(f"{place}: {shown} is past the limit of {LARGEST:g}.")
        cure = " If the column is no objective, name those that are with " + ending(objectives=None)
        return InputError(f"{place}: {shown} is not a number." + (cure if self._names else ""))
