"""CSV and TSV, with whichever separator the file uses."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells.header_words import role_of
from hbmols.io.table.cells.quantities import is_quantity
from hbmols.io.table.cells.sheet import Sheet, trimmed
from hbmols.io.table.cells.vocabulary import names_jobs
from hbmols.io.text import decode

_SEPARATORS = "\t;|,"  # in a tie the comma loses, as it may be a decimal mark
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.I)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from turning 0012 into 12
_WRAPPED = re.compile(r'(?<![^\r\n])"((?:[^"\r\n]++|"")++)"[\t;,]*+(?![^\r\n])')
_SAMPLE = 2**15
_REMEMBERED_CELLS = 2**15
_LINES = 2**20 + 1  # Excel can save every row of a sheet, filled or not


def read_delimited(data: bytes, label: str) -> Sheet:
    """The rows of a text file."""
    if len(data) > limits.TABLE_TEXT_BYTES:
        raise InputError(
            f"{label} is past the limit of {limits.TABLE_TEXT_BYTES >> 20} MB for a table."
        )
    text, notices = decode(data, label, _known_headers)
    text = _unwrapped(text)
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fit(text, mark))
    lines = max(text.count("\n"), text.count("\r"))
    if lines > _LINES:
        raise InputError(f"{label} is past the limit of {_LINES:,} lines.")
    if lines + text.count(separator) > limits.CELLS:
        raise InputError(
            f"{label} is past the limit of {limits.CELLS:,} cells, which hold {limits.JOBS:,} "
            f"jobs on {limits.MACHINES:,} machines."
        )
    sheet = Sheet(label, separator=separator, notices=notices)
    text = text[declared.end() :] if declared else text
    if lines >= limits.FILLED_ROWS and _filled_rows(text, separator) > limits.FILLED_ROWS:
        raise sheet.too_long()
    # Most cells come many times, and are then neither trimmed nor stored again.
    cell_of = lru_cache(_REMEMBERED_CELLS)(_cell if '="' in text else trimmed)
    for number, cells in _records(text, separator, label):
        sheet.add_trimmed(number, list(map(cell_of, cells)))
    return sheet


def _cell(text: str) -> str:
    return trimmed(kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(text)) else text)


def _filled_rows(text: str, separator: str) -> int:
    """A count that keeps no row. Damage gives 0, and is named when the rows are read."""
    with suppress(csv.Error):
        return sum(map(bool, map(trimmed, map("".join, _reader(text, separator)))))
    return 0


def _known_headers(text: str) -> int:
    """How many cells of the first lines name a role, which tells one code page from another."""
    cells = re.split(r'[\t;|,"\r\n]+', text[:1_000])
    return sum(not cell.isascii() and bool(role_of(cell) or names_jobs(cell)) for cell in cells)


def _unwrapped(text: str) -> str:
    """Excel puts a whole line in quotes when it saves a CSV that it opened in one column."""
    lines = [line for line in re.split("[\r\n]+", text[:_SAMPLE])[:200] if line]
    most = 2 * sum(bool(_WRAPPED.fullmatch(line)) for line in lines) > len(lines)
    if not most and '""' not in text:
        return text

    def line_in(found: re.Match[str]) -> str:
        inner = found[1]
        has_quoted_cell = re.search(r'(?:^|[\t;,])""[^"]+""(?:[\t;,]|$)', inner)
        return inner.replace('""', '"') if most or has_quoted_cell else found[0]

    return _WRAPPED.sub(line_in, text)


def _reader(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _fit(text: str, separator: str) -> tuple[bool, int]:
    """Whether it gives a header as wide as the next row, and how many cells make sense."""
    sense, is_headed, header_width = 0, False, 0
    with suppress(csv.Error):
        for cells in _reader(text[:_SAMPLE], separator):
            is_headed |= len(cells) == header_width > 2
            if len(cells) > 1:
                named = sum(bool(role_of(cell) or names_jobs(cell)) for cell in cells)
                sense += 1 + named + sum(is_quantity(cell.strip()) for cell in cells)
                header_width = len(cells) * bool(named)
    return is_headed, sense


def _records(text: str, separator: str, label: str) -> Iterator[tuple[int, list[str]]]:
    """The records with their numbers. A quote that is left open would swallow the next rows."""
    number = 0
    try:
        for number, cells in enumerate(_reader(text, separator, strict=True), start=1):
            yield number, cells
        return
    except csv.Error as error:
        done, too_long = number, "field limit" in str(error)
    # Text after a closing quote, as in `"Desk" ,20`, does no harm within one line.
    with suppress(csv.Error):
        for number, cells in enumerate(_reader(text, separator), start=1):
            if number > done:
                if any(separator in cell and re.search("[\r\n]", cell) for cell in cells):
                    break
                done = number
                yield number, cells
        else:
            return
    limit = f", or is past the limit of {csv.field_size_limit():,} characters" * too_long
    raise InputError(
        f"{label}, row {done + 1}: a cell does not end{limit}. "
        'Close its quote ("), or take it away.'
    )
