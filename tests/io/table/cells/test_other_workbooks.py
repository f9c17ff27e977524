"""Workbooks in xlsb, with a password, and with durations that show their days."""

import io
import struct
import zipfile

import pytest

from hbmols import limits
from tests.io.table.forms import values, write


def record(kind, data=b""):
    head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
    return head + bytes([len(data)]) + data


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows):
    """None is the error #N/A."""
    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 2)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<II", column, 0)
            if isinstance(cell, str):
                sheet += record(6, place + wide(cell))
            else:
                sheet += (
                    record(5, place + struct.pack("<d", cell)) if cell else record(3, place + b"*")
                )
    book = (
        record(131) + record(143) + record(156, bytes(8) + wide("r1") + wide("Jobs")) + record(144)
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.bin", book + record(157, bytes(26)) + record(132))
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="r1" Target="worksheets/sheet1.bin"/></Relationships>',
        )
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return file.getvalue()


JOBS = [["Job", "Saw", "Drill"], ["A", 1, 2], ["B", 3, 4], ["C", 5, 6]]


def test_an_error_in_xlsb_is_no_empty_cell(table, refusal):
    assert values(table(xlsb(JOBS), "xlsb"), "times") == [[1, 2], [3, 4], [5, 6]]
    assert 'row 5, column "Saw"' in refusal(xlsb([*JOBS, ["D", None, 1]]), "xlsb")


@pytest.mark.parametrize(("limit", "word"), [("FILLED_ROWS", "rows"), ("CELLS", "cells")])
def test_a_large_xlsb_sheet_never_reaches_calamine(refusal, monkeypatch, limit, word):
    from hbmols.io.table.cells.zip_archive import unpacked

    monkeypatch.setattr(limits, limit, 3)
    assert wide("Drill") not in unpacked(xlsb(JOBS), "jobs.xlsb")
    assert f"3 {word}" in refusal(xlsb(JOBS), "xlsb")


def rewritten(path, name, change):
    file = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(file, "w") as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return file.getvalue()


def test_a_password_is_named(refusal, tmp_path):
    xls = write(tmp_path / "a.xls", JOBS).read_bytes()
    after_first = xls.index(b"\x09\x08\x10\x00") + 20
    ods = rewritten(
        write(tmp_path / "a.ods", JOBS),
        "META-INF/manifest.xml",
        lambda xml: xml + b"<manifest:encryption-data/>",
    )
    locked = {
        "xlsx": xls[:512] + "EncryptedPackage".encode("utf-16-le"),
        "xls": xls[:after_first] + b"\x2f\x00" + xls[after_first + 2 :],
        "ods": ods,
    }
    for kind, data in locked.items():
        assert f"jobs.{kind} has a password" in refusal(data, kind)


@pytest.mark.parametrize(
    ("stored", "hours"),
    [
        ('value-type="date" office:date-value="1899-12-31T02:30:00"', 26.5),
        ('value-type="date" office:date-value="1900-01-01T02:30:00"', 50.5),
        ('value-type="date" office:date-value="1900-03-01"', 61 * 24),
        ('value-type="time" office:time-value="P2DT2H30M"', 50.5),
    ],
)
def test_a_duration_in_ods_keeps_its_days(table, tmp_path, stored, hours):
    path = write(tmp_path / "a.ods", [["Job", "Saw"], ["A", 77]])

    def change(xml):
        xml = xml.replace(b'office:value-type="float"', b"")
        return xml.replace(b'office:value="77"', b"office:" + stored.encode())

    problem = table(rewritten(path, "content.xml", change), "ods", unit="hours")
    assert values(problem, "times") == [[hours]]
