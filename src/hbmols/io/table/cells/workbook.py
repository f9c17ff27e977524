"""The sheets of an xlsx, xls or ods file."""

import json
import math
import re
import struct
import subprocess
from datetime import date, datetime, time, timedelta
from typing import Any

from hbmols import limits
from hbmols.errors import InputError
from hbmols.interpreter import child_environment, find_python
from hbmols.io.table.cells import calamine_process
from hbmols.io.table.cells.detect import COMPOUND, ZIP
from hbmols.io.table.cells.sheet import Cell, Sheet, letters, quoted
from hbmols.io.table.cells.zip_archive import TOO_LARGE, TOO_LONG, has_password, unpacked

# What calamine may use: a fixed part, and a part for each byte of the unpacked workbook.
_MEMORY, _MEMORY_A_BYTE, _MOST_MEMORY = 400 * 2**20, 40, 3 * 2**30
_SECONDS, _SECONDS_A_BYTE = 20, 1e-6
_OUT_OF_MEMORY = (b"memory allocation", b"Cell limit exceeded", b"MemoryError")
# The records of xls for a formula whose value is an error, and for an error alone.
_FAILED_FORMULA = re.compile(rb"(\x06\x00.{8})\x02\x00.\x00{3}\xff\xff", re.DOTALL)
_ERROR_CELL = re.compile(rb"(\x05\x02\x08\x00.{6})[\x00\x07\x0f\x17\x1d\x24\x2a]\x01", re.DOTALL)
# The stream of an encrypted xlsx, and the record FILEPASS after the first ones of an xls.
_ENCRYPTED = re.compile(
    "EncryptedPackage".encode("utf-16-le")
    + rb"|\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00{3})?\x2f\x00",
    re.DOTALL,
)
_DAY_ZERO = datetime(1899, 12, 31)
_STRAY = "Delete what stands far from the table, or copy the jobs into a new workbook."


def read_workbook(data: bytes, label: str) -> list[Sheet]:
    """Every worksheet, in the workbook's order."""
    if not data.startswith((ZIP, COMPOUND)):
        cure = (
            "It holds a web page or XML: open it in a spreadsheet program, and save it as xlsx."
            if data[:200].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
            else "If it holds text, give it the ending .csv. If not, save it again as xlsx."
        )
        raise InputError(f"{label} is not the workbook that its name claims. {cure}")
    if data.startswith(COMPOUND) and _ENCRYPTED.search(data):
        raise has_password(label)
    content = unpacked(data, label) if data.startswith(ZIP) else _with_errors_shown(data)
    lines = _run_calamine(content, label) if content else None
    if not lines:
        raise InputError(
            f"{label} is damaged, or is not a workbook. "
            "Open it in a spreadsheet program, and save it again as xlsx."
        )
    names = [json.loads(line) for line in lines[::2]]
    return [
        _sheet(f"{label}, sheet {quoted(name)}" if len(names) > 1 else label, name, line)
        for name, line in zip(names, lines[1::2], strict=True)
    ]


def _with_errors_shown(xls: bytes) -> bytes:
    """Calamine gives an error as an empty cell, so turn it into NaN or, with no room, FALSE."""
    xls = _FAILED_FORMULA.sub(lambda found: found[1] + struct.pack("<d", math.nan), xls)
    return _ERROR_CELL.sub(lambda found: found[1] + bytes(2), xls)


def _run_calamine(content: bytes, label: str) -> list[bytes] | None:
    """Two lines for each sheet, or None if the workbook is damaged."""
    memory = min(_MEMORY + _MEMORY_A_BYTE * len(content), _MOST_MEMORY)
    caps = map(str, (memory, limits.CELLS, limits.SHEET_ROWS))
    try:
        done = subprocess.run(
            [find_python(), "-P", calamine_process.__file__, *caps],
            input=content,
            env=child_environment(),
            capture_output=True,
            timeout=_SECONDS + _SECONDS_A_BYTE * len(content),
        )
    except subprocess.TimeoutExpired:
        return None
    lines = done.stdout.splitlines()
    if done.returncode == calamine_process.LOCKED:
        raise has_password(label)
    if any(sign in done.stderr for sign in _OUT_OF_MEMORY):
        place = f"{label}, sheet {quoted(json.loads(lines[-1]))}" if len(lines) % 2 else label
        raise InputError(f"{place} is past the limit of {limits.CELLS:,} cells. {_STRAY}")
    if b"ImportError" in done.stderr or b"ModuleNotFoundError" in done.stderr:
        raise InputError(
            f"{label} needs python-calamine, which cannot be imported. Install it again with "
            "pip install --force-reinstall python-calamine, or save the table as CSV."
        )
    return None if done.returncode else lines


def _sheet(label: str, name: str, line: bytes) -> Sheet:
    """One sheet. One that is too large matters only if it is the one to be read."""
    content = json.loads(line, object_hook=_untagged)
    odd = any(word in line for word in (b"true", b"false", b"NaN"))
    sheet = Sheet(label, name=name, hidden=bool(content["hidden"]))
    try:
        if content["rows"] is None:
            bottom, right = content["end"]
            raise InputError(
                f"{label} reaches to {letters(right)}{bottom + 1}, past the limit of "
                f"{limits.CELLS:,} cells or {limits.SHEET_ROWS:,} rows. {_STRAY}"
            )
        if content["rows"] == [[1, [TOO_LONG]]]:
            raise sheet.too_long()
        if content["rows"] == [[1, [TOO_LARGE]]]:
            raise InputError(f"{label} is past the limit of {limits.CELLS:,} cells. {_STRAY}")
        for number, cells in content["rows"]:
            sheet.add(number, list(map(_cell, cells)) if odd else cells)
    except InputError as error:
        sheet.rows, sheet.refusal = [], str(error)
    return sheet


def _cell(value: Cell) -> Cell:
    if value is True or value is False:
        return str(value).upper()
    return "#ERROR!" if value != value else value


def _length(moment: datetime) -> Cell:
    """The time since the workbook's first day, in 1900 or in 1904."""
    if moment.year >= 1904:
        return moment - datetime(1904, 1, 1)
    # Excel counts a 29 February 1900, which arrives as the day before.
    if moment.date() == date(1900, 2, 28):
        return "59 or 60 days"
    return moment - _DAY_ZERO + timedelta(days=moment >= datetime(1900, 3, 1))


def _untagged(entry: dict[str, Any]) -> Any:
    if "timedelta" in entry:
        return timedelta(seconds=entry["timedelta"])
    if "time" in entry:
        return time.fromisoformat(entry["time"])
    if stamp := entry.get("date") or entry.get("datetime"):
        moment = datetime.fromisoformat(stamp)
        # Excel holds 26:30 as a moment of its first days.
        if moment.year < 1908:
            return _length(moment.replace(tzinfo=None))
        return date.fromisoformat(stamp) if "date" in entry else moment
    return entry
