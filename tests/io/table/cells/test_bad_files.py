import io
import random
import struct
import zipfile
from contextlib import suppress

import openpyxl
import pytest
import xlwt

from hbmols import limits
from hbmols.errors import InputError
from tests import fuzzing
from tests.io.table.forms import (
    KINDS,
    ROWS,
    assert_is_the_shop,
    csv_text,
    with_cell,
    with_column,
    write,
)

SHEET = "xl/worksheets/sheet1.xml"
ODS_END = b"</table:table>"


def edited(path, part, old, new):
    """A workbook's bytes, with a replacement in one part."""
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as to:
        assert old in source.read(part)
        for name in source.namelist():
            to.writestr(
                name, source.read(name).replace(old, new) if name == part else source.read(name)
            )
    return packed.getvalue()


def repeated(rows, columns, content=b'office:value-type="float" office:value="1"'):
    return (
        b'<table:table-row table:number-rows-repeated="%d"><table:table-cell '
        b'table:number-columns-repeated="%d" %s/></table:table-row>' % (rows, columns, content)
    )


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_file_that_is_not_the_workbook_that_it_claims(refusal, tmp_path, kind):
    assert f"jobs.{kind} is not the workbook" in refusal(csv_text(ROWS), kind)
    whole = write(tmp_path / f"whole.{kind}", ROWS).read_bytes()
    assert f"jobs.{kind} is damaged" in refusal(whole[: len(whole) // 3], kind)


def test_a_workbook_that_unpacks_to_gigabytes(refusal, tmp_path):
    data = bytearray(write(tmp_path / "small.xlsx", ROWS).read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 3 * 2**30)
    assert "jobs.xlsx unpacks to 3,072 MB" in refusal(bytes(data), "xlsx")


def test_a_part_that_is_larger_than_it_claims(refusal, tmp_path):
    path = write(tmp_path / "small.xlsx", ROWS)
    data = bytearray(edited(path, SHEET, b"<sheetData>", b"<sheetData>" + b" " * 2**22))
    struct.pack_into("<I", data, data.rindex(SHEET.encode()) - 46 + 24, 1_000)
    assert "is damaged" in refusal(bytes(data), "xlsx")


@pytest.mark.parametrize("corner", ["XFD1048576", "G1048576"])
def test_a_cell_in_a_far_corner(refusal, tmp_path, corner):
    far = b'<row r="1048576"><c r="%s"><v>1</v></c></row></sheetData>' % corner.encode()
    data = edited(write(tmp_path / "small.xlsx", ROWS), SHEET, b"</sheetData>", far)
    assert "past the limit of 6,000,000 cells" in refusal(data, "xlsx")


@pytest.mark.parametrize("size", [(1_000_000, 16_000), (1_000_000, 90), (20_000, 5)])
def test_cells_that_repeat_without_end(refusal, tmp_path, size):
    path = write(tmp_path / "small.ods", ROWS)
    data = edited(path, "content.xml", ODS_END, repeated(*size) + ODS_END)
    assert "past the limit" in refusal(data, "ods")


def test_a_sheet_with_too_many_rows_matters_only_if_it_is_read(
    table, refusal, tmp_path, monkeypatch
):
    monkeypatch.setattr(limits, "FILLED_ROWS", 11_000)
    book = openpyxl.load_workbook(write(tmp_path / "small.xlsx", ROWS))
    log = book.create_sheet("Log")
    for number in range(limits.FILLED_ROWS + 1):
        log.append([number])
    book.save(file := io.BytesIO())
    assert_is_the_shop(table(file.getvalue(), "xlsx"))
    message = refusal(file.getvalue(), "xlsx", sheet="Log")
    assert 'sheet "Log": the rows are past the limit of 10,000 jobs' in message


def test_a_huge_range_with_nothing_in_it_does_no_harm(table, tmp_path):
    path = write(tmp_path / "small.xlsx", ROWS)
    assert_is_the_shop(table(edited(path, SHEET, b"A1:E5", b"A1:XFD1048576"), "xlsx"))
    filler = repeated(1_048_571, 16_384, b"")  # as LibreOffice saves a formatted sheet
    path = write(tmp_path / "small.ods", ROWS)
    assert_is_the_shop(table(edited(path, "content.xml", ODS_END, filler + ODS_END), "ods"))


def test_an_error_or_a_formula_without_a_value_is_no_empty_cell(refusal, tmp_path):
    book = openpyxl.load_workbook(write(tmp_path / "small.xlsx", ROWS))
    book.active["B3"] = "=C3*2"
    book.save(tmp_path / "small.xlsx")
    message = refusal((tmp_path / "small.xlsx").read_bytes(), "xlsx")
    assert 'row 3, column "Saw": the formula has no value' in message
    cell = b'office:value-type="string"><text:p>#DIV/0!'
    error = b'office:string-value="" calcext:value-type="error"'
    path = write(tmp_path / "small.ods", with_cell(2, 1, "#DIV/0!"))
    data = edited(path, "content.xml", cell, cell.replace(b'">', b'" %s>' % error))
    assert 'row 3, column "Saw": "#DIV/0!"' in refusal(data, "ods")


def test_an_error_in_xls_is_no_empty_cell(refusal, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Jobs", cell_overwrite_ok=True)
    for y, row in enumerate(ROWS):
        for x, value in enumerate(row):
            sheet.write(y, x, value)
    sheet.row(2).set_cell_error(1, "#N/A!")
    book.save(file := io.BytesIO())
    assert 'row 3, column "Saw"' in refusal(file.getvalue(), "xls")
    sheet.write(2, 1, xlwt.Formula("1/0"))
    book.save(file := io.BytesIO())
    no_value, failed = b"\x03\0\0\0\0\0\xff\xff", b"\x02\0\x07\0\0\0\xff\xff"
    data = file.getvalue().replace(no_value, failed)
    assert 'row 3, column "Saw": "#ERROR!"' in refusal(data, "xls")


def test_too_many_jobs_or_machines(refusal):
    for jobs in (limits.JOBS + 1, 3 * limits.JOBS):
        text = "job,Saw\n" + "".join(f"J{number},5\n" for number in range(jobs))
        assert "past the limit of 10,000" in refusal(text)
    for machines, said in ((501, "machines are past the limit of 500"), (701, "limit of 700")):
        rows = [["job", *(f"M{number}" for number in range(machines))], ["A"] + [5] * machines]
        assert said in refusal(rows)


ODD_CELLS = [
    "",
    "-",
    "0",
    "-1",
    "1e400",
    "1e15",
    "nan",
    "1,250",
    "1.250",
    "1:30",
    "99:59",
    "0001-01-01",
    "9999-12-31 24:00",
    "03/04/2026",
    "13.13.13",
    "2026-03-02T10:00Z",
    "Total",
    "due",
    "job",
    "from",
    "to",
    "family",
    "priority",
    "Saw (h)",
    "min",
    '"',
    "\n",
    "²",
    "٣",
    "P1",
    "high",
    "red",
    "#",
    "1e-9",
    "5 days",
    "46084",
    "20260303",
]
ODD_OPTIONS = {
    "start": ["2026-03-02 06:00", "0001-01-01", "9999-12-31T23:00+05:00"],
    "unit": ["seconds", "hours", "days"],
    "dates": ["month-first"],
    "priority": ["1-first"],
    "machines": ["Saw,Paint", "A", ","],
    "columns": ["due=Saw", "job=", "weight=C", "ignore=A", "family=job"],
}


def scrambled(rows, rng):
    rows = [list(row) for row in rows]
    for _ in range(rng.randrange(5)):
        row = rng.choice(rows)
        at = rng.randrange(len(row) + 1)
        row[at : at + rng.choice([0, 1, 1, 1, 1, 9])] = [rng.choice(ODD_CELLS)]
        if rng.random() < 0.2:
            rows.insert(rng.randrange(len(rows)), rng.choices(ODD_CELLS, k=rng.randrange(4)))
    return rows[: rng.choice([1, 2, 99, 99, 99, 99])]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randrange(1, 6)):
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def test_any_text_gives_a_shop_or_our_error(table, tmp_path):
    rng, rounds = random.Random(fuzzing.SEED), fuzzing.rounds(600)
    jobs = with_column("family", ["red", "blue"] * 2, 1, with_column("priority", [1, 2, 3, 1]))
    matrix = [["from", "red", "blue"], ["red", 0, 5], ["blue", 7, 0]]
    shops = 0
    for _ in range(rounds):
        options = {name: rng.choice(of) for name, of in ODD_OPTIONS.items() if rng.random() < 0.2}
        if rng.random() < 0.4:
            options["changeovers"] = write(tmp_path / "setups.csv", scrambled(matrix, rng))
        data = csv_text(scrambled(jobs, rng), rng.choice(",;\t")).encode()
        with suppress(InputError):
            problem = table(damaged(data, rng) if rng.random() < 0.2 else data, **options)
            assert problem.evaluate(range(problem.space.size))[0] >= 0
            shops += 1
    assert 0.05 * rounds < shops < 0.95 * rounds


@pytest.mark.parametrize("kind", KINDS[1:])
def test_any_workbook_gives_a_shop_or_our_error(table, tmp_path, kind):
    rng, rounds = random.Random(fuzzing.SEED), fuzzing.rounds(15)
    path = write(tmp_path / f"whole.{kind}", ROWS)
    for _ in range(rounds):
        data = damaged(path.read_bytes(), rng)
        if kind != "xls" and rng.random() < 0.7:  # inside the archive, behind its checksums
            part = SHEET if kind == "xlsx" else "content.xml"
            with zipfile.ZipFile(path) as archive:
                data = edited(path, part, archive.read(part), damaged(archive.read(part), rng))
        try:
            assert table(data, kind).space.size <= 5
        except InputError as error:
            assert f"jobs.{kind}" in str(error)
