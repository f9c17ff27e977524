"""Every output of a shop with people, tools, ovens, lots, pins and a plan in force."""

# ruff: noqa: F811

import io

import numpy as np
import openpyxl
import pytest

from hbmols.cli.summary import show_result, show_solution
from hbmols.io.operations_csv import dump_operations
from hbmols.io.wall_clock import wall_clock
from hbmols.report.loads import loads_by_day
from hbmols.report.page import render_page
from hbmols.report.reasons import reasons_for_delays
from hbmols.report.times import Times
from hbmols.report.workbook import render_workbook
from tests.browser import browser, open_page  # noqa: F401
from tests.problems.shop.general.resources.reference import random_shop
from tests.problems.shop.general.resources.test_in_force import replanned_run
from tests.problems.shop.general.resources.test_saved import staffed_run
from tests.report.reader import download
from tests.sample_runs import result_with

READ_PAGE = """async () => {
  const shop = await unpackShop(RUN.schedules.shops[0], FRONT.times);
  const plan = await unpackSchedule(shop, RUN.schedules.plans[0].schedules[0]);
  const target = document.body.appendChild(element("div", { style: "max-height: none" }));
  const [chart, hidden] = [ganttChart(target, () => {}), []];
  for (const rows of rowChoices(shop)) {
    chart.show(plan, { selected: 0, colouring: "job", rows });
    for (const row of plan.job.keys()) {
      const box = chart.boxOf(row);
      if (!box || box.width <= 2) continue;
      const [clientX, clientY] = [box.x + box.width / 2, box.y + box.height / 2];
      const place = chart.placeOf({ clientX, clientY });
      if (chart.rowAt(place) !== row) hidden.push([rows, row]);
    }
  }
  const loads = loadsByPeriod(plan, periodsOf(plan));
  const open = (_, k) => loads.some((one) => one.loads[k].capacity);
  return {
    hidden,
    shares: loads.map((one) => one.loads.filter(open).map(shareOf)),
    reasons: plan.jobs.map((job) => reasonForDelay(plan, job)),
  };
}"""


@pytest.mark.parametrize(("seed", "dated", "line"), [(1, True, False), (2, False, True)])
def test_the_page_has_pythons_sums_and_no_bar_hides_another(open_page, seed, dated, line):
    rng = np.random.default_rng(seed)
    shop, _ = random_shop(rng, jobs=14, dated=dated, line=line, pins=False)
    plans = shop.space.sample(1, rng)
    schedule, times = shop.schedule(plans[0]), Times.of(shop)
    page = open_page(render_page(result_with(shop, shop.evaluate(plans), plans)))
    shown, reasons = page.evaluate(READ_PAGE), reasons_for_delays(schedule, times)
    assert shown["hidden"] == []
    assert np.allclose(shown["shares"], loads_by_day(schedule, times)[1].shares)
    assert len(reasons) > 3
    assert all(shown["reasons"][job].endswith(f"Waits {text}") for job, text in reasons.items())
    listed = dump_operations(schedule, wall_clock(shop.workshops))
    assert download(page, "#download-operations").read_bytes() == listed


def test_the_page_marks_pins_and_the_freeze_and_lists_changes_and_a_setters_part(open_page):
    page = open_page(render_page(replanned_run()))
    for mark in "pins", "freeze", "frozen-marks", "oven-loads":
        assert page.get_attribute(f"#gantt .{mark}", "d")
    assert page.inner_text("#changed-steps tbody tr").split()[:3] == ["Rush", "1", "new"]
    page.select_option("#rows", "person")
    assert page.locator("#gantt .machines .machine").first.text_content() == "Machinists"
    page.locator("#loads tr", has_text="Setters").locator("button").first.click()
    assert page.inner_text("#lists .title").startswith("Setters 1 step on Mon 1 Mar")
    assert page.inner_text("#lists td.column-work") == "20 min"


def test_the_workbook_has_people_loads_and_changes():
    book = openpyxl.load_workbook(io.BytesIO(render_workbook(replanned_run())))

    def rows(sheet):
        headings, *body = list(book[sheet].values)[3:]
        return [dict(zip(headings, row, strict=True)) for row in body]

    assert [(row["Machine"], row["Time"]) for row in rows("Setters")] == [("Lathe", "20 min")]
    assert [(row["People"], row["Tools"]) for row in rows("Weld 2")] == [("Lee (Welding)", "Jig")]
    # Half a machinist for 140 minutes, of five for eight hours; Kim is off on Tuesday.
    by_day = {row["Resource"]: row for row in rows("Load by day")}
    assert (by_day["Machinists"]["Mon 1 Mar"], by_day["Kim"]["Tue 2 Mar"]) == (3, None)
    assert [(row["Job"], row["Change"]) for row in rows("Changes")][:2] == [
        ("Rush", "new"),
        ("Frame", "other people"),
    ]
    book = openpyxl.load_workbook(io.BytesIO(render_workbook(staffed_run())))
    assert [row["Load"] for row in rows("Oven")] == [1, 1]
    assert "Cart, Frame" in {cell for row in book["Chart"].values for cell in row}


def test_the_terminal_and_the_notebook_name_people_loads_and_changes(capsys):
    run = replanned_run()
    show_result(run)
    texts = [capsys.readouterr().out, run._repr_html_()]
    show_solution(run.problem, run.solutions[0], run.objectives[0])
    for text in *texts, capsys.readouterr().out:
        assert all(part in text for part in ("(Welding)", "against capacity", "1 new"))
