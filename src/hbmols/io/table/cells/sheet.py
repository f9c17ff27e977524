"""Rows of cells, from whatever source, and the names of their places."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import NamedTuple

from hbmols import limits
from hbmols.errors import InputError, ask
from hbmols.messages import Answer, Message, ending

# An empty cell is "".
Cell = str | float | date | time | timedelta

_INVISIBLE = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff\x1a"


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]  # up to the last one that is filled

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(eq=False)
class Sheet:
    """The rows that are not empty. `label` opens every message about them."""

    label: str
    rows: list[Row] = field(default_factory=list)
    name: str = ""  # in its workbook, or among several files
    is_file: bool = False  # one of several sources
    separator: str = ""  # of a text file
    hidden: bool = False
    refusal: str = ""  # why a sheet of a workbook is too large to be used
    notices: tuple[str, ...] = ()
    folder: str = ""  # with which `label` begins

    @property
    def short_label(self) -> str:
        """For notices, which go into pages and saved runs that others may see."""
        return self.label.removeprefix(self.folder)

    @property
    def title(self) -> str:
        """For notices that tell one shop's tables apart."""
        return f"sheet {quoted(self.name)}" if self.name and not self.is_file else self.short_label

    def add(self, number: int, cells: Sequence[Cell]) -> None:
        """Keep a row, without stray spaces, unless it is empty."""
        if cells.count("") < len(cells):
            self.add_trimmed(
                number, [c.strip(_INVISIBLE) if isinstance(c, str) else c for c in cells]
            )

    def add_trimmed(self, number: int, kept: list[Cell]) -> None:
        """The same for cells that have no stray spaces. The list becomes the row's own."""
        while kept and kept[-1] == "":
            kept.pop()
        if len(kept) > limits.FILLED_COLUMNS:
            raise InputError(
                f"{self.label}, row {number}: {len(kept):,} columns are past the limit of "
                f"{limits.FILLED_COLUMNS:,}, of which {limits.MACHINES:,} can be machines."
            )
        if kept:
            if len(self.rows) >= limits.FILLED_ROWS:
                raise self.too_long()
            self.rows.append(Row(number, kept))

    def too_long(self) -> InputError:
        return InputError(
            f"{self.label}: the rows are past the limit of {limits.JOBS:,} jobs, "
            f"or {limits.FILLED_ROWS:,} rows of operations."
        )


@dataclass(eq=False)
class Column:
    """The cells under one header, and the numbers of their rows."""

    sheet: Sheet
    index: int  # -1 for one that the reader has made up
    header: str
    cells: list[Cell]
    rows: list[int]
    unit: str | None = None  # of its times, where the header alone does not give it
    headers: list[str] | None = None  # by cell, where the cells come from several columns
    # A role that the user or a join has settled, with its rank among rivals. "" is none.
    role: str | None = None
    rank: int = 0
    is_chosen: bool = False  # by the user
    evidence: str = "its header"  # for the role that it gets

    def __str__(self) -> str:
        return quoted(self.header) if self.header else f"column {letters(self.index)}"

    @property
    def handle(self) -> str:
        """What the user types to name this column."""
        return self.header or letters(self.index)

    @property
    def is_ignored(self) -> bool:
        return self.is_chosen and not self.role

    @property
    def repeats(self) -> bool:
        return len(set(self.cells)) < len(self.cells)

    @property
    def samples(self) -> tuple[str, ...]:
        return tuple(islice(filter(None, map(as_text, dict.fromkeys(self.cells[:200]))), 3))

    def given(self, role: str) -> Message:
        """The option that gives this column a role, to end a sentence."""
        return ending(columns={role: self.handle})

    def answer(self, role: str, label: str = "") -> Answer:
        return Answer(label or str(self), {"columns": {role: self.handle}}, self.samples)

    def take(self, positions: Sequence[int]) -> "Column":
        """The column with only these cells, in this order."""
        return replace(
            self,
            cells=[self.cells[at] for at in positions],
            rows=[self.rows[at] for at in positions],
            headers=self.headers and [self.headers[at] for at in positions],
        )

    def place(self, position: int) -> str:
        header = self.headers[position] if self.headers else self.header
        column = f"column {quoted(header)}" if header else self
        return f"{self.sheet.label}, row {self.rows[position]}, {column}"

    def error(self, position: int, cause: str) -> InputError:
        """An error that names the cell at this position."""
        return InputError(f"{self.place(position)}: " + cause)

    def error_at(self, cell: Cell, cause: str) -> InputError:
        """An error that names the first cell with this value, and shows it before the cause."""
        return self.error(self.cells.index(cell), f"{quoted(cell)} " + cause)

    def ask_at(self, cell: Cell, doubt: str, choices: Iterable[Answer]) -> InputError:
        return ask(self.place(self.cells.index(cell)), f"{quoted(cell)} {doubt}", choices)


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def letters(index: int) -> str:
    """A 0-based column's name in a spreadsheet: A, B, ..., AA."""
    before, last = divmod(index, 26)
    return (letters(before - 1) if before > 0 else "") + chr(ord("A") + last)


def as_text(cell: object) -> str:
    """A cell as its user typed it, as nearly as its value tells."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    if isinstance(cell, time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    return str(cell)


def quoted(cell: object) -> str:
    """A cell for a message: on one line, and not too long."""
    text = " ".join(as_text(cell)[:200].split())
    return f'"{text}"' if len(text) <= 50 else f'"{text[:47]}..."'


def listed(items: Iterable[object], most: int = 12) -> str:
    """Items with commas, and past `most` of them a count of the rest."""
    words = list(map(str, items))
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def rows_in_words(numbers: Iterable[int]) -> str:
    """Such as "row 4" or "rows 4, 7"."""
    distinct = sorted(set(numbers))
    return f"row{'s' * (len(distinct) > 1)} {listed(distinct, 6)}"
