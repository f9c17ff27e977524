"""One small shop, and the ways to save it."""

import csv
import io
import itertools
from datetime import date, datetime, time, timedelta

import numpy as np

from hbmols.cli.flags import as_flags
from hbmols.io.sources import read_sources
from hbmols.io.text import Upload
from hbmols.messages import worded

ROWS = [
    ["job", "Saw", "Drill", "Paint", "due"],
    ["Größe 4", 62, 7.5, 73, 240],
    ["0012", 44, 48, 29, 360],
    ["=B2", 88, 9, 37, 460],
    ["<b>", 53, 39, 8, 400],
]
JOBS = ("Größe 4", "0012", "=B2", "<b>")
TIMES = [row[1:4] for row in ROWS[1:]]
DUE = [row[4] for row in ROWS[1:]]
KINDS = ("csv", "xlsx", "xls", "ods")


def read(source, objectives=None, **options):
    return read_sources([source], objectives, options).problem()


FRONTS = [
    ("front.csv", "jobs.csv", None),
    ("front-full-3.csv", "jobs-full.csv", "changeovers.csv"),
    ("front-full-8.csv", "jobs-full.csv", "changeovers.csv"),
]


def sample(data, front, jobs, changeovers):
    folder = data / "planner"
    header, *points = csv.reader((folder / front).read_text().splitlines())
    problem = read(folder / jobs, header, changeovers=changeovers and folder / changeovers)
    return problem, {tuple(map(int, point)) for point in points}


def exact_front(problem):
    points = np.unique(
        problem.evaluate(list(itertools.permutations(range(problem.space.size)))), axis=0
    )
    front = set()
    while len(points):  # the first point in lexical order is never dominated
        front.add(tuple(points[0].tolist()))
        points = points[(points < points[0]).any(axis=1)]
    return front


def values(problem, name):
    """The shop's times, due, release, weight or changeovers in the user's units."""
    shop = problem._shops[0]
    ticks = getattr(shop, name)
    scale = shop.weight_scale if name == "weight" else shop.time_scale
    return np.where(ticks == 2**62, np.inf, ticks / scale).tolist()


def reading_of(options=None, **files):
    """The reading of several CSV texts, each under its name. A slash parts the rows."""
    texts = {f"{name}.csv": text.replace(" / ", "\n") for name, text in files.items()}
    return read_sources(
        [Upload(name, text.encode()) for name, text in texts.items()], None, options or {}
    )


def said(problem):
    return "\n".join(worded(notice, as_flags) for notice in problem.notices)


def assert_is_the_shop(problem, machines=("Saw", "Drill", "Paint")):
    assert (problem.jobs, problem.machines) == (JOBS, machines)
    assert (values(problem, "times"), values(problem, "due")) == (TIMES, DUE)


def with_column(header, cells, at=None, rows=ROWS):
    at = len(rows[0]) if at is None else at
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, [header, *cells], strict=True)]


def with_cell(row, column, cell, rows=ROWS):
    changed = [list(one) for one in rows]
    changed[row][column] = cell
    return changed


def csv_text(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def write(path, sheets):
    """Save rows, or a dict of sheets, in the format of the path's ending."""
    sheets = sheets if isinstance(sheets, dict) else {"Sheet1": sheets}
    {".csv": _csv, ".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets)
    return path


def _csv(path, sheets):
    (rows,) = sheets.values()
    path.write_bytes(csv_text(rows).encode())


def _xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for y, row in enumerate(rows, 1):
            for x, value in enumerate(row, 1):
                if value != "":
                    cell = sheet.cell(y, x, value)
                    if cell.data_type == "f":
                        cell.data_type = "s"
    book.save(path)


def _xls(path, sheets):
    import xlwt

    formats = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "h:mm", timedelta: "[h]:mm"}
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for y, row in enumerate(rows):
            for x, value in enumerate(row):
                style = xlwt.easyxf(num_format_str=formats.get(type(value), "General"))
                if isinstance(value, timedelta):
                    value = value / timedelta(days=1)
                if value != "":
                    sheet.write(y, x, value, style)
    book.save(str(path))


def _ods(path, sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableRow

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for row in rows:
            line = TableRow()
            for value in row or [""]:
                line.addElement(_ods_cell(value))
            table.addElement(line)
        book.spreadsheet.addElement(table)
    book.save(str(path))


def _ods_cell(value):
    from odf.table import TableCell
    from odf.text import P

    if value == "":
        return TableCell()
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(int(value.total_seconds()), 60)
        stamp = f"PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S"
        return TableCell(valuetype="time", timevalue=stamp)
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value)
    cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell
