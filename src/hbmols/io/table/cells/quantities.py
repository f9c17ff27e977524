"""Numbers and durations as people type them: 1.5, 1,5, 1 200, 1:30, 45 min."""

import math
import re
from collections.abc import Iterable
from datetime import time, timedelta
from functools import lru_cache
from typing import NamedTuple

from hbmols import limits
from hbmols.io.table.cells.sheet import Cell, Column
from hbmols.io.table.cells.vocabulary import UNITS, fold
from hbmols.io.table.cells.zip_archive import UNCOMPUTED
from hbmols.io.table.options import answers
from hbmols.problems.shop.workshop import SECONDS_IN

BLANKS = frozenset(("", "-", "--", "–", "—"))
# What planners type where a job has no work on a machine. "#N/A" is a failed formula.
SKIPPED = BLANKS.union(
    *({word, word.upper(), word.title()} for word in ("n/a", "n.a.", "na", "skip", "entfällt"))
)

_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,3})?", re.I)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ .,'’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_PART = re.compile(r"(\d+(?:[.,]\d+)*) ?([^\W\d_]+)\.?,? ?")
_HOURS_THEN_MINUTES = re.compile(r"(\d ?h ?[0-5]\d) ?m?$")
_ISO_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")  # from ods, past 24 hours
_USUAL_SIGNS = str.maketrans("−－．，：", "--.,:")
_LONGEST = 40


class Quantity(NamedTuple):
    """A plain number, or a duration in seconds."""

    value: float
    is_duration: bool = False


class _EitherWayError(Exception):
    """A number such as 1,250, whose mark could be decimal or could part thousands."""


def is_quantity(cell: Cell) -> bool:
    """Whether a cell holds a number or a duration."""
    return _parse(cell, ".") is not None


def rough_value(cell: Cell) -> float:
    """A cell's size, for telling totals and row numbers. Durations count in minutes."""
    value, is_duration = _parse(cell, ".") or (0.0, False)
    value = max(-limits.MAGNITUDE, min(value, limits.MAGNITUDE))  # so that sums stay finite
    return value / 60 if is_duration else value


def is_clock(cell: Cell) -> bool:
    """Whether a cell such as 14:00 could be a time of day."""
    found = _CLOCK.fullmatch(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else None
    return isinstance(cell, time) or bool(found and not found[1] and int(found[2]) <= 24)


def decimal_mark(columns: Iterable[Column], stated: str | None) -> str | None:
    """The decimal mark that the user states or that these columns of one sheet show, if any."""
    if stated:
        return "," if stated == "comma" else "."
    texts: set[Cell] = set()
    separator = ""
    for column in columns:
        texts.update(column.cells)
        separator = column.sheet.separator
    shown = set()
    for text in texts:
        if not isinstance(text, str) or text.isdecimal() or len(text) > _LONGEST:
            continue
        if _EITHER_WAY.fullmatch(text):
            if separator == "," and "." in text:
                shown.add(".")
        elif grouped := _GROUPED.fullmatch(text):
            shown.add(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
        elif _PLAIN.fullmatch(text):
            shown.update(mark for mark in ".," if mark in text)
    shown.discard("")
    return shown.pop() if len(shown) == 1 else None


def read_quantity(column: Column, cell: Cell, mark: str | None, cure: str) -> Quantity:
    """The number or duration in a cell of this column, or an error that ends in `cure`."""
    try:
        quantity = _parse(cell, mark)
    except _EitherWayError:
        doubt = "could have a decimal mark or a mark for thousands. Which mark is decimal?"
        raise column.ask_at(cell, doubt, answers("decimal")) from None
    check_computed(column, cell)
    if quantity is None:
        raise column.error_at(cell, f"is not a number. {cure}")
    if abs(quantity.value) >= limits.VALUE:
        raise column.error_at(cell, "is past the limit of 2^53, about 9e15.")
    return quantity


def check_computed(column: Column, cell: Cell) -> None:
    if cell == UNCOMPUTED:
        raise column.error(
            column.cells.index(cell),
            "the formula has no value, since it was never computed. Open the file in a spreadsheet "
            "program, have it compute all formulas (Ctrl+Shift+F9 in LibreOffice), and save it.",
        )


@lru_cache(maxsize=2**16)
def _parse(cell: Cell, mark: str | None) -> Quantity | None:
    if isinstance(cell, int | float):
        return None if math.isnan(cell) else Quantity(float(cell))
    if isinstance(cell, time):
        cell = timedelta(0, cell.hour * 3_600 + cell.minute * 60 + cell.second, cell.microsecond)
    if isinstance(cell, timedelta):
        return Quantity(round(cell.total_seconds(), 3), True)
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    if spelt := _ISO_DURATION.fullmatch(cell):
        hours, minutes, seconds = map(float, spelt.groups())
        return Quantity(hours * 3_600 + minutes * 60 + seconds, True)
    text = " ".join(cell.translate(_USUAL_SIGNS).removeprefix("'").split())
    number = _number(text, mark)
    return _duration(text.lower(), mark) if number is None else Quantity(number)


def _number(text: str, mark: str | None) -> float | None:
    if _EITHER_WAY.fullmatch(text):
        if mark is None:
            raise _EitherWayError
        if mark not in text:
            return float(re.sub("[.,]", "", text))
    if not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            return None
        text = text.replace(grouped[1], "")
    return float(text.replace(",", "."))


def _duration(text: str, mark: str | None) -> Quantity | None:
    if clock := _CLOCK.fullmatch(text):
        seconds = int(clock[2]) * 3_600 + int(clock[3]) * 60 + float(clock[4] or 0)
        return Quantity(-seconds if clock[1] else seconds, True)
    text = _HOURS_THEN_MINUTES.sub(r"\1 min", text)
    seconds, position = 0.0, 0
    while part := _PART.match(text, position):
        word = fold(part[2])
        unit = "minutes" if word == "m" and position else UNITS.get(word)
        number = _number(part[1], mark) if unit else None
        if unit is None or number is None:
            return None
        seconds, position = seconds + number * SECONDS_IN[unit], part.end()
    return Quantity(seconds, True) if 0 < position == len(text) else None
