import io
from datetime import timedelta

import openpyxl
import pytest

from hbmols.errors import InputError
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.spaces import Binary
from hbmols.report import workbook
from hbmols.report.picks import recommend
from tests.report import runs


def opened(run, point=None):
    return openpyxl.load_workbook(io.BytesIO(workbook.render_workbook(run, point)))


def table(sheet):
    """The rows below the title and the header, by heading."""
    header, *rows = sheet.iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_each_pick_has_the_start_and_end_of_every_operation():
    run = runs.sampled(runs.workshop("makespan,weighted-tardiness,changeover"))
    book, shop = opened(run), run.problem
    assert book.sheetnames == ["Summary", *(f"Schedule {letter}" for letter in "ABCD"), "Front"]
    for letter, pick, line in zip("ABCD", recommend(run), table(book["Summary"]), strict=False):
        assert line["Against the order as typed"] == pick.comparison
        schedule, rows = shop.schedule(run.solutions[pick.point]), table(book[f"Schedule {letter}"])
        assert [row["Job"] for row in rows] == [shop.jobs[job] for job in schedule.order]
        assert [row["Late by (min)"] for row in rows] == schedule.tardiness.tolist()
        assert [row["Job"] for row in rows if row["Due"] is None] == ["Wardrobe"]
        for edge, times in (("start", schedule.start), ("end", schedule.end)):
            assert [[row[f"{machine} {edge}"] for machine in shop.machines] for row in rows] == [
                [shop.start + timedelta(minutes=time) for time in job] for job in times
            ]


def test_the_front_lists_every_point_with_its_order():
    run = runs.sampled(runs.benchmark(12, 3))
    rows = table(opened(run)["Front"])
    assert [[row["Makespan"], row["Tardiness"]] for row in rows] == run.objectives.tolist()
    assert [list(map(int, row["Order"].split())) for row in rows] == (run.solutions + 1).tolist()


def test_a_chosen_point_comes_first_with_a_sheet_for_each_shop():
    run = runs.sampled(FlowShop.join([runs.benchmark(8, 3), runs.benchmark(8, 3, seed=2)]))
    book = opened(run, 2)
    assert book.sheetnames[1:3] == ["Chosen, shop 1", "Chosen, shop 2"]
    assert table(book["Chosen, shop 2"])[-1]["Finish"] == run.objectives[2, 2]
    with pytest.raises(InputError, match="there is no point"):
        workbook.render_workbook(run, len(run))


def test_names_stay_text():
    names = runs.AWKWARD
    book = opened(runs.sampled(runs.workshop(jobs=names, machines=names[:4], name="=1+1\udc80")))
    rows = table(book["Schedule A"])
    assert {row["Job"] for row in rows} == set(names)
    assert "=B2+1 start" in rows[0]
    assert book["Summary"]["A1"].value == "=1+1\ufffd"
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_an_order_too_long_for_a_cell_goes_on_in_the_next():
    run = runs.sampled(runs.workshop(jobs=[letter * 6000 for letter in "abcdefg"]))
    (row,) = opened(run)["Front"].iter_rows(min_row=5, max_row=5, min_col=5, values_only=True)
    assert "".join(row) == " > ".join(run.problem.jobs[job] for job in run.solutions[0])


def test_a_long_front_is_spread_and_says_so(monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_FRONT_CELLS", 200)
    sheet = opened(runs.sphere(500, 2))["Front"]
    rows = table(sheet)
    assert 40 < len(rows) <= 50
    assert f"spread of {len(rows)} of the 500" in sheet["A2"].value
    assert sum(row["Recommended"] is not None for row in rows) == 3


def test_a_qap_lists_its_assignment():
    run = runs.sampled(runs.qap())
    rows = table(opened(run)["Assignment A"])
    assert [(row["Facility"], row["Location"]) for row in rows] == [
        *enumerate(run.solutions[0] + 1, 1)
    ]


def test_an_empty_front_offers_the_least_violating_solution():
    run = runs.infeasible(Binary(6))
    book = opened(run)
    assert book.sheetnames == ["Summary", "Least violating"]
    assert [row["Value"] for row in table(book["Least violating"])] == run.least_violating.tolist()
