"""A script that turns the workbook on its standard input into lines of JSON.

Calamine lays out every cell between a sheet's corners, and ends its process when the memory for
that is refused. So it runs here, in a process of its own and under a cap. This file imports
nothing of the package, to start fast.
"""

import io
import json
import re
import sys
from contextlib import suppress
from datetime import date, time, timedelta
from typing import Any

LOCKED = 3  # the exit code for a workbook with a password
Range = tuple[tuple[int, int], tuple[int, int]]

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def main(memory: int, most_cells: int, most_rows: int) -> int:
    """Print each worksheet's name, and then its content."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        # A cap that is lower already stays.
        for kind, cap in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory)):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (cap, cap))
    try:
        data = sys.stdin.buffer.read()
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        merged = _merged_in_ods(data)
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            print(json.dumps(about.name), flush=True)
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            fits = bottom < most_rows and (bottom + 1) * (right + 1) <= most_cells
            content = {
                "hidden": int(about.visible != SheetVisibleEnum.Visible),
                "end": (bottom, right),
                "rows": _filled_rows(sheet, merged.get(about.name, [])) if fits else None,
            }
            print(json.dumps(content, default=_tagged), flush=True)
    except PasswordError:
        return LOCKED
    return 0


def _filled_rows(sheet: Any, merged: list[Range]) -> list[tuple[int, list[Any]]]:
    rows = sheet.to_python(skip_empty_area=False)
    # A cell that is merged downwards holds for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or merged:
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]


def _merged_in_ods(data: bytes) -> dict[str, list[Range]]:
    """Each sheet's cells that are merged downwards. Calamine knows those of xlsx and xls only."""
    if not re.search(rb'number-rows-spanned="(?!1")', data):
        return {}
    import zipfile
    from xml.etree import ElementTree

    def count(element: ElementTree.Element, name: str) -> int:
        return int(element.get(f"{_TABLE}number-{name}", 1))

    merged: dict[str, list[Range]] = {}
    content = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("content.xml"))
    for table in content.iter(f"{_TABLE}table"):
        ranges, top = merged.setdefault(table.get(f"{_TABLE}name", ""), []), 0
        for row in table.iter(f"{_TABLE}table-row"):
            left = 0
            for cell in row:
                if (down := count(cell, "rows-spanned")) > 1:
                    right = left + count(cell, "columns-spanned") - 1
                    ranges.append(((top, left), (top + down - 1, right)))
                left += count(cell, "columns-repeated")
            top += count(row, "rows-repeated")
    return merged


def _tagged(cell: date | time | timedelta) -> dict[str, str | float]:
    if isinstance(cell, timedelta):
        return {"timedelta": cell.total_seconds()}
    return {type(cell).__name__: cell.isoformat()}


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
