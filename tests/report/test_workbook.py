import csv
import io
import re
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

from hbmols import Job, JobShop, Step
from hbmols.errors import InputError
from hbmols.io.operations_csv import dump_operations
from hbmols.io.wall_clock import wall_clock
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.spaces import Binary
from hbmols.report import shop_sheets, workbook
from hbmols.report.picks import recommend
from tests.report import runs
from tests.report.general import GeneralShop, sequence


def opened(run, point=None):
    return openpyxl.load_workbook(io.BytesIO(workbook.render_workbook(run, point)))


def table(sheet):
    """The rows below the title and the header, by heading."""
    header, *rows = sheet.iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def printed_points(sheet):
    """The size of the type, once the printed columns are fitted across a page of Letter."""
    last = openpyxl.utils.range_boundaries(sheet.print_area.split("!")[1])[2]
    spans = sheet.column_dimensions.values()
    pixels = 7 * sum(one.width * max(0, min(one.max, last) - one.min + 1) for one in spans)
    inches = 11 if sheet.page_setup.orientation == "landscape" else 8.5
    return 11 * min(1, 96 * (inches - 0.8) / pixels)


def test_each_pick_has_the_start_and_end_of_every_operation():
    run = runs.sampled(runs.workshop("makespan,weighted-tardiness,changeover"))
    book, shop = opened(run), run.problem
    assert book.sheetnames == [
        "Summary",
        "Chart",
        "Load",
        *shop.machines,
        *(f"Schedule {letter}" for letter in "ABCD"),
        "Front",
        "Operations",
    ]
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


def test_the_summary_leads_with_the_finish_and_the_late_jobs():
    run = runs.sampled(GeneralShop(), samples=30)
    shop, rows = run.problem.shop, table(opened(run)["Summary"])
    solutions = [run.solutions[pick.point] for pick in recommend(run)]
    solutions += [np.arange(9), np.argsort(shop.due)]
    assert [row["Schedule"] for row in rows[: len(solutions)]][-2:] == ["As typed", "By due date"]
    for row, schedule in zip(rows, map(run.problem.schedule, solutions), strict=False):
        assert row["Finishes"] == shop.start + timedelta(minutes=int(schedule.completion.max()))
        assert row["Jobs late"] == np.count_nonzero(schedule.completion > shop.due)
        assert row["The worst of them"].startswith(shop.jobs[schedule.late_by.argmax()])


@pytest.mark.parametrize("point", [None, 0])
def test_the_chosen_plan_has_its_operations_and_a_work_list_for_each_machine_with_work(point):
    run = runs.sampled(GeneralShop(), samples=30)
    book, shop = opened(run, point), run.problem.shop
    schedule = run.problem.schedule(run.solutions[recommend(run)[-1].point if point is None else 0])
    text = dump_operations(schedule, wall_clock([shop])).decode("utf-8-sig")
    assert list(csv.reader(text.splitlines())) == [
        ["" if cell is None else re.sub(r"(:\d\d):00$", r"\1", str(cell)) for cell in row]
        for row in book["Operations"].values
    ]
    assert book.sheetnames[3:8] == [*shop.machines[:-1], "Never on time"]
    for machine in shop.machines[:-1]:
        sheet = book[machine]
        assert [(row["Job"], row["Start"], row["End"], row["Drawing"]) for row in table(sheet)] == [
            (
                job,
                shop.start + timedelta(minutes=start),
                shop.start + timedelta(minutes=end),
                f"00{shop.jobs.index(job)}.{step}",
            )
            for job, step, _, start, end in sequence(schedule, machine)
        ]
        assert sheet.print_title_rows == "$1:$4" and printed_points(sheet) > 8.5
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0


def test_a_work_list_prints_the_carried_columns_that_fit_and_says_so():
    shop = runs.workshop()
    shop.carry({f"Note {number}": ["x" * 20] * 7 for number in range(20)})
    sheet = opened(runs.sampled(shop, samples=1))["Saw"]
    printed = openpyxl.utils.range_boundaries(sheet.print_area.split("!")[1])[2]
    assert len(table(sheet)[0]) == 9 + 20 and 9 < printed < 16 and printed_points(sheet) > 8.5
    assert sheet["A2"].value.endswith(f"{29 - printed} further columns not printed")


def test_a_work_list_has_whole_seconds_and_says_the_day_by_whose_end_a_job_is_due():
    shop = FlowShop([[1 / 7]], due=[18], unit="hours", start=datetime(2027, 3, 1, 6))
    (row,) = table(opened(runs.sampled(shop, samples=1))["M1"])
    assert (row["End"], row["Due"]) == (datetime(2027, 3, 1, 6, 8, 34), "Mon 1 Mar 24:00")


def test_seconds_show_only_where_steps_are_short():
    for hours, shown in ((1 / 7, True), (8 / 7, False)):
        shop = FlowShop([[hours]], due=[0.1], unit="hours", start=datetime(2027, 3, 1, 6))
        cells = [c for sheet in opened(runs.sampled(shop, 1)) for row in sheet for c in row]
        assert any(":ss" in cell.number_format for cell in cells) == shown
        assert (
            any(
                re.search(r":\d\d:\d\d|min \d+ s", str(c.value))
                for c in cells
                if c.data_type == "s"
            )
            == shown
        )


def test_a_work_list_says_when_each_changeover_begins():
    run = runs.sampled(GeneralShop(), samples=1)
    shop, operations = run.problem.shop, run.problem.schedule(run.solutions[0]).operations
    begins = operations.changeover_start[(operations.machine == 1) & (operations.changeover > 0)]
    listed = [row["Changeover from"] for row in table(opened(run)["Cell 2"]) if row["Changeover"]]
    assert listed and listed == [shop.start + timedelta(minutes=time) for time in begins.tolist()]


def test_the_loads_are_a_table_and_a_bar_chart():
    shop = JobShop(
        [Job("A", [Step({"Saw": 2}), Step({"Lathe": 7})])],
        shifts={"Lathe": "Mon-Fri 08:00-12:00"},
        start=datetime(2027, 3, 1, 6),
        unit="hours",
    )
    sheet = opened(runs.sampled(shop, samples=1))["Load"]
    assert [list(row.values()) for row in table(sheet)] == [["Lathe", 100, 7, 7], ["Saw", 7, 2, 29]]
    assert sheet._charts[0].series[0].val.numRef.f == "Load!$B$5:$B$6"


def test_the_chart_has_each_step_at_its_time_and_late_jobs_in_another_colour():
    shop = FlowShop([[100, 50], [100, 100]], due=[150, 0], jobs=["a", "b"], unit="minutes")
    orders = np.array([[0, 1]])
    sheet = opened(runs.run_of(shop, shop.evaluate(orders), orders))["Chart"]
    bars = [(span, sheet.cell(span.min_row, span.min_col)) for span in sheet.merged_cells.ranges]
    bars = [(span, cell) for span, cell in bars if cell.value in shop.jobs]
    # A column is a minute, from the second on.
    drawn = [
        (sheet.cell(s.min_row, 1).value, s.min_col - 2, s.max_col - 1, c.value) for s, c in bars
    ]
    assert sorted(drawn) == sorted(
        (o.machine, o.start, o.end, o.job) for o in shop.schedule([0, 1]).operations
    )
    colours = {cell.value: cell.fill.fgColor.rgb for _, cell in bars}
    assert colours == {"a": "FF8CC4E8", "b": "FFF9D49B"}


def test_any_machine_can_name_a_sheet():
    long = "😀" * 20
    names = ["front", "History", "'a/b'", "a:b", "", long + "1", long + "2", "R&D's\n", "unused"]
    book = opened(runs.sampled(GeneralShop(30, names), samples=1))
    assert book.sheetnames[3:11] == [
        *("front (2)", "History (2)", "a b", "a b (2)", "Sheet"),
        *(long[:15], f"{long[:13]} (2)", "R&D's"),
    ]
    assert book["a b"]["A1"].value == "Work list: 'a/b'"


def test_a_large_shop_gets_fewer_sheets_and_is_told(monkeypatch):
    monkeypatch.setattr(shop_sheets, "_MOST_MACHINE_TIMES", 50)
    monkeypatch.setattr(shop_sheets, "_MOST_OPERATION_CELLS", 50)
    book = opened(runs.sampled(runs.benchmark(12, 3), samples=20))
    assert book.sheetnames[-1] == "Front" and "M1 start" not in table(book["Schedule A"])[0]
    told = [row[1] for row in book["Summary"].values if row[0] == "Left out"]
    assert len(told) == 2 and all("--operations" in text for text in told)


def test_the_front_lists_every_point_with_its_order():
    run = runs.sampled(runs.benchmark(12, 3))
    rows = table(opened(run)["Front"])
    assert [[row["Makespan"], row["Tardiness"]] for row in rows] == run.objectives.tolist()
    assert [list(map(int, row["Order"].split())) for row in rows] == (run.solutions + 1).tolist()


def test_a_chosen_point_comes_first_with_a_sheet_for_each_shop():
    run = runs.sampled(FlowShop.join([runs.benchmark(8, 3), runs.benchmark(8, 3, seed=2)]))
    book = opened(run, 2)
    assert book.sheetnames[6:8] == ["Chosen, shop 1", "Chosen, shop 2"]
    assert table(book["Chosen, shop 2"])[-1]["Finish"] == run.objectives[2, 2]
    with pytest.raises(InputError, match="there is no point"):
        workbook.render_workbook(run, len(run))


def test_names_stay_text():
    names = runs.AWKWARD
    book = opened(runs.sampled(runs.workshop(jobs=names, machines=names[:4], name="=1+1\udc80")))
    rows = table(book["Schedule A"])
    assert {row["Job"] for row in rows} == set(names)
    assert "=B2+1 start" in rows[0]
    assert book.sheetnames[3:5] == ["=B2+1", "<b>bold< b>"]
    assert book["Summary"]["A1"].value == "=1+1\ufffd"
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_an_order_too_long_for_a_cell_goes_on_in_the_next():
    run = runs.sampled(runs.workshop(jobs=[letter * 6000 for letter in "abcdefg"]))
    (row,) = opened(run)["Front"].iter_rows(min_row=5, max_row=5, min_col=6, values_only=True)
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


def test_the_parts_of_a_solution_show_by_name():
    run = runs.sphere(4, 2, runs.parts())
    rows = table(opened(run)["Solution A"])
    assert [row["Part"] for row in rows] == ["order"] * 4 + ["=<b>speed"] * 3
    assert [row["Value"] for row in rows] == run.solutions[0].tolist()


def test_an_empty_front_offers_the_least_violating_solution():
    run = runs.infeasible(Binary(6))
    book = opened(run)
    assert book.sheetnames == ["Summary", "Least violating"]
    assert [row["Value"] for row in table(book["Least violating"])] == run.least_violating.tolist()
