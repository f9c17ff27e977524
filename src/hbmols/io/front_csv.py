"""A front as CSV: a column for each objective, and last the order."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from hbmols.errors import InputError, located
from hbmols.io.text import as_spreadsheet_text, from_spreadsheet_text
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.from_texts import shop_of_texts
from hbmols.run import Run

ORDER = "order"
_ONLY_NUMBERS = re.compile(r"(?:-?[0-9]++ ?)++")
_LINES_ABOVE_HEADER = 20
_LONGEST_CELL = 2**24
# The separator, and whether each of our lines is nested in one cell, which is how a spreadsheet
# that expects semicolons opens and saves the file.
_DIALECTS = ((",", False), (";", False), ("\t", False), (";", True))


def dump_front(run: Run) -> bytes:
    """The CSV of a run's front."""
    orders = run.problem.format_solutions(run.solutions)
    orders = [order if _ONLY_NUMBERS.fullmatch(order) else csv_cell(order) for order in orders]
    columns = [map(spell_number, column) for column in run.objectives.T.tolist()]
    header = ",".join(map(csv_cell, (*run.problem.objectives, ORDER)))
    text = "\n".join([header, *map(",".join, zip(*columns, orders, strict=True)), ""])
    return csv_bytes(text)


def csv_bytes(text: str) -> bytes:
    """The text of a CSV as a file."""
    # Without a mark, Excel takes the file to be in the computer's own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def spell_number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def csv_cell(text: str) -> str:
    """Text as a cell that a spreadsheet takes for text."""
    text = as_spreadsheet_text(text)
    # Quoted for any separator that a spreadsheet may assume, which the csv module cannot do.
    if any(sign in text for sign in ',;\t"\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text


def read_orders(text: str, label: str, problem: BaseProblem) -> tuple[BaseProblem, Integers]:
    """Whose solutions a front's CSV holds, and these, also after a spreadsheet saved it again."""
    try:
        return problem, np.array(_read_cells(text, label, problem.parse_solution))
    except InputError:
        named = [job for shop in problem.workshops[:1] if shop.named for job in shop.jobs]
        earlier = shop_of_texts(_read_cells(text, label, str), named) if named else None
        if earlier is None:
            raise
    return earlier


def _read_cells(text: str, label: str, parse: Callable[[str], Any]) -> list[Any]:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    errors = []
    for separator, nested in _DIALECTS:
        try:
            rows = _rows(text, separator, nested)
            if (column := _find_column(rows)) is not None:
                return _solutions(rows, column, label, parse)
        except csv.Error as error:
            errors.append(InputError(f"{label}: this is not a valid CSV file: {error}."))
        except InputError as error:
            errors.append(error)
    unknown = f'{label}: there is no column "{ORDER}". Give a saved run, or the CSV of a front.'
    raise errors[0] if errors else InputError(unknown)


def _rows(text: str, separator: str, nested: bool) -> Iterator[tuple[int, list[str]]]:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    if nested:
        rows = csv.reader(separator.join(row).rstrip(separator) for row in rows)
    return enumerate(rows, 1)


def _find_column(rows: Iterator[tuple[int, list[str]]]) -> int | None:
    """Read up to the header. The last such column counts, since an objective may have its name."""
    for _, row in islice(rows, _LINES_ABOVE_HEADER):
        if columns := [k for k, cell in enumerate(row) if cell.strip().lower() == ORDER]:
            return columns[-1]
    return None


def _solutions(
    rows: Iterator[tuple[int, list[str]]], column: int, label: str, parse: Callable[[str], Any]
) -> list[Any]:
    solutions = []
    for number, row in rows:
        if "".join(row).strip():
            with located(f"{label}, row {number}"):
                if column >= len(row) or not row[column].strip():
                    raise InputError("the order is missing.")
                solutions.append(parse(from_spreadsheet_text(row[column].strip())))
    if not solutions:
        raise InputError(f"{label}: there is no solution under the header.")
    return solutions
