"""The zip archive of an xlsx or ods file, checked and made ready for calamine."""

import io
import re
import zipfile
import zlib
from datetime import datetime
from itertools import islice
from typing import IO

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.table.cells.binary_sheet import checked_sheet

UNCOMPUTED = "#FORMULA!"
# The only cell that is left of such a sheet.
TOO_LONG, TOO_LARGE = "#TOO MANY ROWS!", "#TOO MANY CELLS!"

_PARTS = 10_000
_CHUNK = 2**21
_ONE_CELL = (
    '<worksheet><sheetData><row r="1"><c r="A1" t="str"><v>%s</v></c></row></sheetData></worksheet>'
)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
# Calamine gives an error such as #N/A, and a formula that was never computed, as an empty cell,
# which would mean "no time on this machine". Each rule turns one of them into text.
_XLSX_ERROR = re.compile(rb'(<(?:\w{1,9}:)?c [^<>]{0,200}?\bt=)"e"')
_XLSX_UNCOMPUTED = re.compile(
    rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]{0,200}>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
# Scripts that cannot compute a formula store 0 as its value.
_XLSX_ZERO = re.compile(rb"(</f>|<f [^<>]{0,200}/>)<v>0</v>")
_XLSX_COMPUTED = re.compile(rb"(?:</f>|<f [^<>]{0,200}/>)<v>(?!0?</v>)")
_ODS_UNCOMPUTED = re.compile(
    rb"<table:table-cell(?![^<>]{0,2000}value-type)(?=[^<>]{0,2000} table:formula=)([^<>]{0,2000}?)"
    rb"(?:/>|></table:table-cell>)"
)
_ODS_ROWS = re.compile(rb'number-rows-repeated="(\d{3,18})"')
_ODS_COLUMNS = re.compile(rb'number-columns-repeated="(\d{1,18})"')
_ODS_DAY_ZERO = re.compile(rb'null-date [^<>]{0,100}date-value="(\d{4}-\d\d-\d\d)"')
_ODS_DURATION = re.compile(
    rb'office:(?:date-value="(?P<moment>(?:1899|190[0-7])-\d\d-\d\d(?:T[\d:.]{8,20})?)"'
    rb'|time-value="P(?P<days>\d{1,6})D(?:T(?:(?P<hours>\d{1,9})H)?(?:(?P<minutes>\d{1,9})M)?'
    rb'(?:(?P<seconds>[\d.]{1,20})S)?)?")'
)
_ODS_ERROR = re.compile(rb' office:string-value=""(?=[^<>]{0,200}value-type="error")')


def unpacked(data: bytes, label: str) -> bytes | None:
    """The same workbook without compression and pictures, or None if the archive is damaged.

    No part is unpacked past the size that it claims, so one that lies cannot fill the memory.
    """
    if data.count(b"PK\x01\x02") > _PARTS:
        raise InputError(f"{label} is past the limit of {_PARTS:,} parts in a workbook.")
    plain = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(plain, "w") as target:
            parts = {part.filename: part for part in source.infolist()}
            _check_size(sum(part.file_size for part in parts.values()), label)
            contents = {}
            for name, part in parts.items():
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    return None
                if name.lower().endswith((".xml", ".rels", ".bin", "mimetype")):
                    with source.open(part) as file:
                        contents[name] = _read_part(file, part.file_size)
                    _check_repeats(contents[name], label)
                    if name.lower().endswith(".bin") and "worksheets/" in name:
                        contents[name] = checked_sheet(contents[name], TOO_LONG, TOO_LARGE)
            if b":encryption-data" in contents.get("META-INF/manifest.xml", b""):
                raise has_password(label)
            if "content.xml" in contents:
                contents["content.xml"] = _with_whole_durations(contents["content.xml"])
            stale = _was_never_computed(contents)
            for name in list(contents):
                content = (
                    _XLSX_ZERO.sub(rb"\1", contents.pop(name)) if stale else contents.pop(name)
                )
                target.writestr(name, _with_errors_as_text(content))
    except InputError:
        raise
    except _DAMAGE:
        return None
    return plain.getvalue()


def has_password(label: str) -> InputError:
    return InputError(f"{label} has a password. Save a copy without one.")


def _with_whole_durations(xml: bytes) -> bytes:
    """An ods file holds a duration that shows its days as a moment of its first years."""
    stated = _ODS_DAY_ZERO.search(xml)
    zero = datetime.fromisoformat(stated[1].decode() if stated else "1899-12-30")

    def as_hours(found: re.Match[bytes]) -> bytes:
        if found["moment"]:
            seconds = (datetime.fromisoformat(found["moment"].decode()) - zero).total_seconds()
        else:
            sizes = {"days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}
            seconds = sum(float(found[name] or 0) * size for name, size in sizes.items())
        minutes, rest = divmod(seconds, 60)
        spelt = b'office:time-value="PT%02dH%02dM%06.3fS"' % (*divmod(minutes, 60), rest)
        return spelt if seconds >= 0 else found[0]

    return _ODS_DURATION.sub(as_hours, xml)


def _read_part(file: IO[bytes], size: int) -> bytes:
    """A part's content. An xlsx sheet is given up as soon as it shows too many rows or cells."""
    chunks: list[bytes] = []
    rows = cells = 0

    def count(tags: bytes) -> int:
        """In the latest chunk, and across its border with the one before."""
        reach = len(tags) - 1
        border = b"".join(one[-reach:] for one in chunks[-2:-1]) + chunks[-1][:reach]
        return chunks[-1].count(tags) + border.count(tags)

    for start in range(0, size, _CHUNK):
        chunks.append(file.read(min(_CHUNK, size - start)))
        rows += count(b"</v></c></row>") - count(b"<v></v></c></row>")
        rows += count(b"</t></is></c></row>")
        if rows > limits.FILLED_ROWS:
            return (_ONE_CELL % TOO_LONG).encode()
        cells += count(b"</v></c>") - count(b"<v></v></c>") + count(b"</t></is></c>")
        if cells > limits.CELLS:
            return (_ONE_CELL % TOO_LARGE).encode()
    return b"".join(chunks)


def _check_size(size: int, label: str) -> None:
    if size > limits.UNPACKED_BYTES:
        raise InputError(
            f"{label} unpacks to {size >> 20:,} MB, past the limit of "
            f"{limits.UNPACKED_BYTES >> 20} MB. Copy the jobs into a new workbook."
        )


def _check_repeats(xml: bytes, label: str) -> None:
    """Refuse an ods row that is filled and repeats past the limit. Empty ones often do."""
    for found in islice(_ODS_ROWS.finditer(xml), _PARTS):
        row = xml[found.end() : found.end() + 4_096].partition(b"table-row")[0]
        cells = (cell for cell in row.split(b"<") if b"value-type" in cell)
        width = sum(int(n[1]) if (n := _ODS_COLUMNS.search(cell)) else 1 for cell in cells)
        if int(found[1]) * width > limits.CELLS:
            raise InputError(
                f"{label} repeats a row {int(found[1]):,} times, past the limit of "
                f"{limits.CELLS:,} cells. Copy the jobs into a new workbook."
            )


def _was_never_computed(parts: dict[str, bytes]) -> bool:
    """Whether every formula holds 0, in a workbook that Excel has not saved."""
    formulas = [xml for name, xml in parts.items() if "worksheets/" in name and b"</f>" in xml]
    saved = "xl/calcChain.xml" in parts  # LibreOffice, in contrast, may keep a script's zeros
    return bool(formulas) and not saved and not any(map(_XLSX_COMPUTED.search, formulas))


def _with_errors_as_text(xml: bytes) -> bytes:
    if b't="e"' in xml:
        xml = _XLSX_ERROR.sub(rb'\1"str"', xml)
    if b"</f>" in xml:
        xml = _XLSX_UNCOMPUTED.sub(rb'<c \1 t="str"><v>%s</v></c>' % UNCOMPUTED.encode(), xml)
    if b" table:formula=" in xml:
        shown = rb'<table:table-cell\1 office:value-type="string" office:string-value="%s"/>'
        xml = _ODS_UNCOMPUTED.sub(shown % UNCOMPUTED.encode(), xml)
    if b'value-type="error"' in xml:
        xml = _ODS_ERROR.sub(b"", xml).replace(b'value-type="error"', b'value-type="string"')
    return xml
