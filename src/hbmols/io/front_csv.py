"""A front as CSV: a column for each objective, and last the order."""

import csv
import io
from collections.abc import Iterator

import numpy as np

from hbmols.errors import InputError
from hbmols.io.orders import OrderReader, job_names, spell_orders
from hbmols.io.text import as_spreadsheet_text, from_spreadsheet_text, located
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.run import Run

ORDER = "order"
_LINES_ABOVE_HEADER = 20
_LONGEST_CELL = 2**24


def dump_front(run: Run) -> bytes:
    """The CSV of a run's front."""
    orders = spell_orders(run.problem, run.solutions)
    if job_names(run.problem):
        orders = [_cell(order) for order in orders]
    columns = [map(spell_number, column) for column in run.objectives.T.tolist()]
    header = ",".join(map(_cell, (*run.problem.objectives, ORDER)))
    text = "\n".join([header, *map(",".join, zip(*columns, orders, strict=True)), ""])
    # Without a mark, Excel takes the file to be in the computer's own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def spell_number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def _cell(text: str) -> str:
    text = as_spreadsheet_text(text)
    # Quoted for any separator that a spreadsheet may assume, which the csv module cannot do.
    if any(sign in text for sign in ',;\t"\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text


def read_orders(text: str, label: str, problem: BaseProblem) -> Integers:
    """The solutions in a front's CSV, also after a spreadsheet has saved it again."""
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    try:
        column, rows = _under_header(text, label)
        reader, solutions = OrderReader(problem), []
        for number, row in rows:
            if "".join(row).strip():
                with located(f"{label}, row {number}"):
                    if column >= len(row) or not row[column].strip():
                        raise InputError("the order is missing.")
                    solutions.append(reader.read(from_spreadsheet_text(row[column].strip())))
    except csv.Error as error:
        raise InputError(f"{label}: this is not a valid CSV file: {error}.") from None
    if not solutions:
        raise InputError(f"{label}: there is no solution under the header.")
    return np.array(solutions)


def _under_header(text: str, label: str) -> tuple[int, Iterator[tuple[int, list[str]]]]:
    """The index of the column of orders, and the numbered rows below the header."""
    # A spreadsheet that expects semicolons puts each of our lines into one cell, and saves that.
    for separator, nested in ((",", False), (";", False), ("\t", False), (";", True), (",", True)):
        cells: Iterator[list[str]] = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True
        )
        if nested:
            cells = csv.reader(separator.join(row).rstrip(separator) for row in cells)
        rows = enumerate(cells, 1)
        for number, row in rows:
            names = [cell.strip().lower() for cell in row]
            if ORDER in names:
                # The last such column, since an objective may have the same name.
                return len(names) - 1 - names[::-1].index(ORDER), rows
            if number > _LINES_ABOVE_HEADER:
                break
    raise InputError(
        f'{label}: there is no column "{ORDER}". Give a saved run, or the CSV of a front.'
    )
