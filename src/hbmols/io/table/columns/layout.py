"""Where the table stands in a sheet: its header, and the rows that are not titles or totals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import filterfalse, islice

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.header_words import is_about_jobs, role_of
from hbmols.io.table.cells.quantities import BLANKS, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Cell, Column, Row, Sheet, as_text, quoted, rows_in_words
from hbmols.io.table.cells.zip_archive import UNCOMPUTED

_HEADER_WITHIN = 60
_LOOK_BELOW = 8
_LINES_AROUND = 1_000  # titles, totals and notes among the jobs
# Alone, "Max" could be a name. Under a total it is not.
_STATISTICS = ("max", "min", "maximum", "minimum", "median", "count")


@dataclass(eq=False)
class Table:
    """The columns of the jobs' rows, and what was left out on the way."""

    sheet: Sheet
    columns: list[Column]
    notices: list[str]
    of_steps: bool = False  # whether a row is a step, and not a job
    # What joins have made of it:
    of_products: bool = False  # whether its times are those of products, for any order
    parts: dict[str, str] = field(default_factory=dict)  # of the other tables, by label
    keys: list[tuple[Column, Column]] = field(default_factory=list)
    used: dict[Column, str] = field(default_factory=dict)  # by role, and then left behind


def is_value(cell: Cell) -> bool:
    return cell != "" and (is_quantity(cell) or is_date(cell) or cell == UNCOMPUTED)


def find_header(sheet: Sheet) -> int | None:
    """The position in `sheet.rows` of the row that best heads columns of values, if any does."""
    rows = sheet.rows[: _HEADER_WITHIN + _LOOK_BELOW]
    values = [{at for at, cell in enumerate(row.cells) if is_value(cell)} for row in rows]
    best, best_score = None, 0
    for position, row in enumerate(rows[:_HEADER_WITHIN]):
        filled = {at for at, cell in enumerate(row.cells) if cell not in BLANKS}
        labels = filled - values[position]
        roles = {role_of(text) for at in labels if is_about_jobs(text := as_text(row.cells[at]))}
        below = set().union(*values[position + 1 : position + 1 + _LOOK_BELOW])
        score = len(labels & below) + 2 * len(roles)
        if len(filled) > 1 and (roles or 2 * len(labels) > len(filled)) and score > best_score:
            best, best_score = position, score
        # A header stands above the jobs: what follows three full rows of values is none.
        recent = values[max(0, position - 2) : position + 1]
        if best is not None and position - best >= 3 and all(len(one) > 1 for one in recent):
            break
    if best is not None and best + 2 < len(rows) and not values[best + 1]:
        # Under a heading that spans the machines, such as "Times", stand their names.
        upper, lower = rows[best : best + 2]
        names = [lower.at(at) for at in values[best + 2] if upper.at(at) == ""]
        if names and "" not in names and not _is_units_row(lower):
            return best + 1
    return best


def header_and_body(sheet: Sheet, position: int) -> tuple[list[str], list[Row]]:
    """The texts of the header at this position, with their units, and the rows under it."""
    header, body = _headers(sheet, position), sheet.rows[position + 1 :]
    if body and _is_units_row(body[0]):
        units = [as_text(cell).strip("()[]") for cell in body.pop(0).cells]
        for at, unit in enumerate(units[: len(header)]):
            header[at] += f" ({unit})" if header[at] and _unit_named(unit) else ""
    return header, [row for row in body if row.cells != sheet.rows[position].cells]


def find_table(sheet: Sheet) -> Table:
    """The table of jobs in a sheet."""
    if sheet.refusal:
        raise InputError(sheet.refusal)
    position = find_header(sheet)
    if position is None and all(
        len(row.cells) > 1 and is_value(row.cells[-1]) for row in sheet.rows
    ):
        raise InputError(
            f"{sheet.label}: found no table of jobs, since the numbers have no header. If each row "
            'is a job and each column a machine, add a first row of names, such as "M1, M2, M3". '
            "If each row is a machine, turn the table first (Paste Special, Transpose)."
        )
    if position is None:
        raise InputError(
            f"{sheet.label}: found no table of jobs. It needs a header such as "
            '"job, Saw, Drill, due", and under it a row for each job with its name and times. '
            '"hbmols template" writes an example.'
        )
    header, body = header_and_body(sheet, position)
    if len(body) > limits.JOBS + _LINES_AROUND:
        raise sheet.too_long()
    remarks = _remarks(body, header)
    body = [row for row in body if row.number not in remarks]
    totals = _totals(body)
    body = [row for row in body if row.number not in totals]
    if not body:
        raise InputError(
            f"{sheet.label}: there is no job with times under the header in row "
            f"{sheet.rows[position].number}. Add a row for each job."
        )
    notices = []
    if totals:
        notices.append(f"Left out as totals: {described(totals)}.")
    if remarks:
        notices.append(f"Left out, with no times: {described(remarks)}.")
    above = [row.number for row in sheet.rows[:position] if sum(map(is_value, row.cells)) > 1]
    if above:
        notices.append(f"Left out, above the header: {rows_in_words(above)}.")
    return Table(sheet, columns_of(sheet, header, body), notices)


def table_in(sheet: Sheet) -> Table | None:
    """Any sheet's table, without totals and lone remarks. It need not hold a number."""
    full = [at for at, row in enumerate(sheet.rows[:_HEADER_WITHIN]) if _filled(row) > 1]
    position = find_header(sheet)
    # In a table of words alone, a later row can look as much like a header as the first.
    if full and not any(is_value(cell) for row in sheet.rows[full[0] :][:9] for cell in row.cells):
        widest = max(_filled(sheet.rows[at]) for at in full)
        position = next(at for at in full if _filled(sheet.rows[at]) == widest)
    if position is None:
        return None
    header, body = header_and_body(sheet, position)
    if len(body) > 1 and _is_other_units_row(*body[:2]):
        body = body[1:]
    rows = [row for row in body if len(row.cells) > 1 and not _is_total(row.cells[0])]
    return Table(sheet, columns_of(sheet, header, rows), []) if rows else None


def _is_other_units_row(row: Row, below: Row) -> bool:
    """Such as "pcs" above the quantities, in a row that names nothing."""
    filled = [at for at, cell in enumerate(row.cells) if cell != ""]
    return row.cells[0] == "" and all(
        is_value(below.at(at)) > is_value(row.at(at)) for at in filled
    )


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[-1:].isdigit() and vocabulary.is_total(cell)


def columns_of(sheet: Sheet, header: Sequence[str], body: Sequence[Row]) -> list[Column]:
    """The columns that have a header or a cell."""
    width = max(len(header), *(len(row.cells) for row in body), 0)
    if width * len(body) > limits.CELLS:
        raise InputError(f"{sheet.label} is past the limit of {limits.CELLS:,} cells.")
    padded = [row.cells + [""] * (width - len(row.cells)) for row in body]
    numbers = [row.number for row in body]
    columns = [
        Column(sheet, at, header[at] if at < len(header) else "", list(cells), numbers)
        for at, cells in enumerate(zip(*padded, strict=True))
    ]
    return [column for column in columns if column.header or set(column.cells) != {""}]


def _unit_named(text: str) -> str | None:
    return vocabulary.UNITS.get(vocabulary.fold(vocabulary.split_per_piece(text)[0]))


def _headers(sheet: Sheet, position: int) -> list[str]:
    """The header's texts. In a header of two rows, a gap takes the text above it."""
    row = sheet.rows[position]
    above = sheet.rows[position - 1] if position else Row(0, [])
    if above.number != row.number - 1 or len(above.cells) - above.cells.count("") < 2:
        above = Row(0, [])
    width = max(len(row.cells), len(above.cells))
    texts = [as_text(above.at(at) if row.at(at) == "" else row.at(at)) for at in range(width)]
    return [" ".join(text.split()) for text in texts]


def _is_units_row(row: Row) -> bool:
    texts = [as_text(cell) for cell in row.cells[1:]]
    return any(map(_unit_named, texts)) and not any(map(is_value, row.cells))


def _remarks(body: Sequence[Row], header: Sequence[str]) -> dict[int, Row]:
    """Headings between the jobs and footnotes under them.

    A row with words where times belong stays, to be refused by name, unless it is set apart
    under the last job.
    """
    timed = {at for row in body[:50] for at, cell in enumerate(row.cells) if is_value(cell)}
    remarks = {}
    for row in body:
        filled = (at for at, cell in enumerate(row.cells) if cell not in BLANKS)
        first = next(filled, 0)
        alone = not any(at in timed and as_text(row.cells[at]).strip("-=_") for at in filled)
        # A lone word under a machine is a fault, and a lone number is a job's name or time.
        misplaced = first in timed and first > min(timed) and first < len(header)
        # Formulas that were filled down past the last job leave rows of zeros.
        zeros = row.cells[0] in ("", 0, "0") and set(row.cells) <= {"", 0, "0"}
        if zeros or (alone and not is_value(row.cells[first]) and not misplaced):
            remarks[row.number] = row
    for position in range(len(body) - 1, 0, -1):
        row = body[position]
        label = as_text(next(cell for cell in row.cells if cell != ""))
        if any(map(is_quantity, row.cells)) and not _is_labelled_figure(row, label, timed):
            break
        if sum(row.at(at) != "" for at in timed) > max(1, len(timed) // 2) and label[-1] != ":":
            break  # as full as a job's row
        if row.number > body[position - 1].number + 1 or label.endswith(":"):
            remarks.update((later.number, later) for later in body[position:])
    return remarks


def _is_labelled_figure(row: Row, label: str, timed: set[int]) -> bool:
    """Such as "Jobs:" and 8."""
    return label.endswith(":") and len(row.cells) - row.cells.count("") == 2 < len(timed)


def _totals(body: Sequence[Row]) -> dict[int, Row]:
    """The rows that are called totals and close the table, or that add up other rows."""
    totals: dict[int, Row] = {}
    jobs = list(body)
    for position in range(len(body) - 1, 0, -1):
        labels = _labels(body[position])
        if any(map(vocabulary.is_total, labels)):
            totals.update((row.number, row) for row in jobs[position:])
            del jobs[position:]
        elif not any(vocabulary.fold(label) in _STATISTICS for label in labels):
            break
    kept: list[Row] = []
    section = 0
    for position, row in enumerate(jobs):
        labels = _labels(row)
        called = any(map(vocabulary.mentions_total, labels))
        if called or (not labels and position > 1 and row.cells[0] == "" != jobs[0].cells[0]):
            parts = (kept[section:], kept) if position else (jobs[1:],)
            if any(_adds_up(row, part, least=1) for part in parts):
                totals[row.number], section = row, len(kept)
                continue
        kept.append(row)
    if len(kept) > 3 and not totals and _adds_up(kept[-1], kept[:-1], least=3):
        totals[kept[-1].number] = kept[-1]
    return totals


def _labels(row: Row) -> list[str]:
    """The first text of a row, if it stands before the row's times."""
    texts = (cell for cell in row.cells[:3] if isinstance(cell, str) and cell not in BLANKS)
    return list(islice(filterfalse(is_value, texts), 1))


def _adds_up(row: Row, others: Sequence[Row], least: int) -> bool:
    """Whether most of a row's numbers, and `least` at least, are the sums of the other rows."""
    stated = {at: value for at, cell in enumerate(row.cells[:12]) if (value := rough_value(cell))}
    sums = sum(_is_sum(value, others, at) for at, value in stated.items())
    return sums >= least and 3 * sums >= 2 * len(stated)


def _is_sum(value: float, rows: Sequence[Row], at: int) -> bool:
    total = 0.0
    for row in rows:
        total += rough_value(row.at(at))
        if abs(total) > 100 * abs(value):  # spares a long table the rest
            return False
    return math.isclose(value, total, rel_tol=1e-6)


def described(rows: dict[int, Row]) -> str:
    first = next(cell for cell in rows[min(rows)].cells if cell != "")
    return f"{rows_in_words(rows)} ({quoted(first)}{', ...' * (len(rows) > 1)})"
