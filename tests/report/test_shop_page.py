"""A shop's schedule on the page, as a planner uses it in Chromium."""

# ruff: noqa: F811

import dataclasses
import json
import re
import shutil
import subprocess
from datetime import datetime, timedelta

import numpy as np
import pytest

from hbmols.io.operations_csv import dump_operations
from hbmols.io.text import from_spreadsheet_text
from hbmols.problems.shop.flow.model import FlowShop
from hbmols.report import picks, plan_packer, wording
from hbmols.report.page import render_page
from hbmols.report.times import Times
from tests.browser import browser, open_page, settled  # noqa: F401
from tests.report import runs
from tests.report.general import GeneralShop, sequence
from tests.report.reader import (
    assert_chart_shows,
    chosen_point,
    click_point,
    download,
    downloaded,
    place_of,
    shown_boxes,
    trace,
)

COLUMNS = ("job", "step", "machine", "start", "end", "work", "changeover")


def test_a_click_on_a_point_shows_its_schedule(open_page):
    run = runs.sampled(runs.workshop("makespan,weighted-flowtime,changeover"))
    shop, recommended = run.problem, picks.recommend(run)
    point = max(set(range(len(run))) - {pick.point for pick in recommended})
    page = open_page(render_page(run), timezone_id="Pacific/Auckland")
    assert chosen_point(page) == recommended[-1].point
    assert recommended[-1].comparison in page.inner_text("#comparison")
    assert recommended[-1].due_date_comparison in page.inner_text("#comparison")

    click_point(page, run.objectives[point])
    assert chosen_point(page) == point
    schedule = shop.schedule(run.solutions[point])
    assert_chart_shows(page, schedule)
    names = [shop.jobs[job] for job in schedule.order]
    assert page.locator("#jobs td.column-job").all_inner_texts() == names
    late = np.count_nonzero(schedule.tardiness)
    assert page.locator("#jobs tr.late").count() == late
    assert f"{late} of 7 jobs late" in page.inner_text("#outcome")
    rows = downloaded(page)
    assert [row["Job"] for row in rows] == names
    for edge, times in (("start", schedule.start), ("end", schedule.end)):
        assert [[row[f"{machine} {edge}"] for machine in shop.machines] for row in rows] == [
            [str(shop.start + timedelta(minutes=time)) for time in job] for job in times
        ]

    page.get_by_role("textbox", name="Finish: by").fill("2027-03-01")
    assert page.inner_text("#within").startswith("None")
    page.get_by_role("textbox", name="Finish: by").fill("2027-03-02")
    assert page.inner_text("#within").startswith(f"{len(run)} of")
    page.get_by_role("textbox", name="Finish: the time").fill("03:00")
    assert page.inner_text("#within").startswith(f"{sum(run.objectives[:, 0] < 541)} of")
    page.click("#clear")
    late = np.array([np.count_nonzero(shop.schedule(one).late_by) for one in run.solutions])
    page.select_option("#up", "Late jobs")
    assert trace(page, "front", "points")["y"] == late.tolist()
    page.get_by_role("spinbutton", name="Late jobs: at most").fill(str(late.min()))
    page.keyboard.press("Enter")
    page.click("#list-box summary")
    page.wait_for_selector("#list mark")  # the browser tells of the opening a moment later
    assert page.locator("#list td:last-child mark").all_inner_texts() == [str(late.min())] * sum(
        late == late.min()
    )


def test_the_scripts_unpack_schedules_and_spell_values_as_python_does(open_page):
    run = runs.sampled(GeneralShop(14, scale=3, start=datetime(2027, 12, 31, 23)), samples=60)
    page, rng = open_page(render_page(run)), np.random.default_rng(5)
    assert len(run) > 3
    for point, solution in enumerate(run.solutions):
        found = page.evaluate(
            """([point, keys]) => unpackShop(RUN.schedules.shops[0], FRONT.times)
               .then((shop) => unpackSchedule(shop, RUN.schedules.plans[point].schedules[0]))
               .then((schedule) => [
                 ...keys.map((key) => [...schedule[key]]),
                 schedule.jobsInOrder.map(({ job, finish, late }) => [job, finish, late]),
               ])""",
            [point, COLUMNS],
        )
        schedule = run.problem.schedule(solution)
        rows = np.argsort(schedule.operations.machine, kind="stable")
        for at, key in enumerate(COLUMNS):
            assert (
                found[at]
                == (getattr(schedule.operations, key)[rows] / (3 if at > 2 else 1)).tolist()
            )
        assert found[-1] == [
            [job, schedule.completion[job] / 3, schedule.late_by[job] / 3] for job in schedule.order
        ]
    values = [0, 1e-4, 1000.125, *(rng.normal(size=300) * 10.0 ** rng.integers(-12, 12, 300)), 1e20]
    assert page.evaluate("(all) => all.map(formatNumber)", values) == list(
        map(wording.number, values)
    )
    times = [0, 0.001, 59.995, 60, 1500, 2879.6, *(10 ** rng.uniform(-1, 6, 200))]
    for kind in ("start", "end", "elapsed", "work"):
        spelled = page.evaluate(
            "([all, kind]) => all.map((one) => FRONT.times.spell(one, kind))", [times, kind]
        )
        assert spelled == [Times.of(run.problem).spell(time, kind) for time in times]


def test_a_general_shop_shows_its_time_off_loads_paths_and_work_lists(open_page):
    run = runs.sampled(GeneralShop(), samples=30)
    page, schedule = open_page(render_page(run, 0)), run.problem.schedule(run.solutions[0])
    shop, operations, finish = run.problem.shop, schedule.operations, schedule.completion.max()
    assert_chart_shows(page, schedule)
    end = json.loads(page.get_attribute("#gantt", "data-span"))[1]
    off = [(one, *np.minimum(pair, end)) for one in range(5) for pair in shop.time_off(one, end)]
    assert np.allclose(shown_boxes(page, ".time-off"), off, atol=0.2)
    busy = np.bincount(operations.machine, operations.work + operations.changeover, 5)
    idle = [np.diff(np.minimum(shop.time_off(one, finish), finish)).sum() for one in range(5)]
    loads = page.locator("#gantt .machines .percent").all_text_contents()
    assert loads == [f"{load:.0%}" for load in busy / (finish - idle)]
    assert set(page.locator("#gantt .name").all_text_contents()) >= set(shop.jobs[:3])

    row = max(range(len(operations)), key=lambda row: (operations.step[row], operations.work[row]))
    name = operations[row].job
    page.mouse.click(*place_of(page, operations.machine[row], operations.end[row] - 1))
    assert page.inner_text("#path-title").startswith(name)
    route = [operation for operation in operations if operation.job == name]
    assert page.locator("#path td.column-machine").all_inner_texts() == [
        one.machine for one in route
    ]
    bars = sorted((shop.machines.index(one.machine), one.start, one.end) for one in route)
    assert np.allclose(shown_boxes(page, ".steps"), bars, atol=1)
    page.click("#path-close")
    page.fill("#find", shop.jobs[1])
    assert page.inner_text("#path-title").startswith(shop.jobs[1])

    for colouring, colours in (("family", 2), ("job", 9)):
        page.select_option("#colouring", colouring)
        assert page.locator("#gantt .bars [fill]").count() == colours
    page.select_option("#machine", "Cell 2")
    steps = sequence(schedule, "Cell 2")
    assert page.locator("#lists td.column-job").all_inner_texts() == [one.job for one in steps]
    drawings = page.locator("#lists td.column-carried:last-child").all_inner_texts()
    assert drawings == [f"00{shop.jobs.index(one.job)}.{one.step}" for one in steps]
    hopeless = np.flatnonzero(run.problem.earliest_completions() > shop.due)
    listed = page.locator("#hopeless td:first-child").all_inner_texts()
    assert listed and sorted(listed) == [shop.jobs[job] for job in hopeless]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext on the PATH")
def test_each_work_list_starts_a_printed_page_and_repeats_its_headings(open_page, tmp_path):
    run = runs.sampled(GeneralShop(34, 3), samples=1)
    page, schedule = open_page(render_page(run)), run.problem.schedule(run.solutions[0])

    def printed(part):
        page.select_option("#printed", part)
        page.pdf(path=tmp_path / "plan.pdf", prefer_css_page_size=True)
        text = subprocess.check_output(
            ["pdftotext", "-layout", tmp_path / "plan.pdf", "-"], text=True
        )
        return text.split("\f")[:-1]

    lists = printed("lists")
    for machine in ("Cell 1", "Cell 2"):
        own = [sheet for sheet in lists if sheet.split()[:2] == machine.split()]
        assert len(own) == 2 and all("Drawing" in sheet for sheet in own)
        assert re.findall(r"WO-\d+", "".join(own)) == [
            one.job for one in sequence(schedule, machine)
        ]
    assert len(lists) == 4
    everything = printed("all")
    assert (
        len(everything) == 6 and "Load" in everything[0] and "Settings" not in "".join(everything)
    )


@pytest.mark.parametrize("facts", [{"scale": 4}, {"start": None, "scale": 8}])
def test_names_stay_text_and_the_download_is_the_commands_file(open_page, facts):
    names = runs.AWKWARD
    shop = GeneralShop(names, names[:5], **facts)
    steps = shop.shop.first_step[-1]
    carried = {
        "=Start": tuple(names[step % 7] for step in range(steps)),
        "Start": ("-1\n;",) * steps,
    }
    carried |= dict.fromkeys(("c", "d", "<i>"), ("<u>",) * steps)
    shop.shop, shop.name = dataclasses.replace(shop.shop, carried=carried), names[2]
    run = runs.sampled(shop, samples=5, notices=(names[3],))
    page = open_page(render_page(run, 0))
    assert page.inner_text("h1") == names[2]
    assert page.inner_text("#notices li") == names[3]
    assert set(page.locator("#jobs td.column-job").all_inner_texts()) == set(names)
    assert {"=B2+1", "<b>bold</b>"} <= set(page.locator("#gantt .machine").all_text_contents())
    assert page.locator("main img, main script").count() == 0
    rows = downloaded(page)
    assert {from_spreadsheet_text(row["Job"]) for row in rows} == set(names)
    assert not [
        cell for row in rows for cell in (*row, *row.values()) if cell.startswith(("=", "@"))
    ]
    expected = dump_operations(shop.schedule(run.solutions[0]), Times.of(shop).clock)
    assert download(page, "#download-operations").read_bytes() == expected
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#lists .rest").all_text_contents() == ["<i>: <u>"] * steps


def test_500_jobs_zoom_in_and_print_whole(open_page):
    run = runs.sampled(runs.benchmark(500, 20), samples=40)
    page, schedule = open_page(render_page(run, 0)), run.problem.schedule(run.solutions[0])
    page.mouse.move(*place_of(page, 3, 10_000))
    page.mouse.down()
    page.mouse.move(*place_of(page, 3, 10_500), steps=2)
    page.mouse.up()
    page.get_by_role("button", name="Later").click()
    span = json.loads(page.get_attribute("#gantt", "data-span"))
    assert span == pytest.approx([10_250, 10_750], abs=40)
    assert_chart_shows(page, schedule)

    assert page.locator("#jobs tbody tr").count() < 100
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#jobs tbody tr").count() == 500
    assert json.loads(page.get_attribute("#gantt", "data-span"))[1] >= run.objectives[0, 0]
    assert not page.is_visible("#picks")
    assert not page.is_visible("#download")
    page.evaluate("byId('printed').value = 'zoomed'; dispatchEvent(new Event('beforeprint'))")
    assert json.loads(page.get_attribute("#gantt", "data-span")) == span


def test_a_page_holds_500_schedules_of_500_jobs_in_15_mb_and_says_when_it_holds_fewer(monkeypatch):
    shop = runs.benchmark(500, 20)
    orders = shop.space.sample(40, np.random.default_rng(0))
    run = runs.run_of(shop, shop.evaluate(orders), orders)
    assert plan_packer.PlanPacker(run, [0]).room() >= 500
    whole = render_page(run)
    assert b"an even spread" not in whole
    monkeypatch.setattr(plan_packer, "_MOST_BYTES", 200_000)
    part = render_page(run)
    assert re.search(rb"an even spread of \d+ of the 40", part)
    assert len(part) - 200_000 + 9_000_000 < 15_000_000


def test_each_joined_shop_has_its_chart(open_page):
    run = runs.sampled(FlowShop.join([runs.benchmark(8, 3), runs.benchmark(8, 3, seed=2)]))
    page = open_page(render_page(run, 3))
    page.select_option("#shop", "Shop 2")
    assert_chart_shows(page, run.problem.schedule(run.solutions[3], 1))


def test_one_objective_shows_its_schedule_and_its_progress(open_page):
    run = runs.sampled(FlowShop([[0, 3], [2, 1]], objectives="makespan"))
    page = open_page(render_page(run))
    assert page.locator("#front").count() == 0
    assert_chart_shows(page, run.problem.schedule(run.solutions[0]))
    assert page.locator("#progress figcaption").all_inner_texts() == ["Best: Makespan"]


def test_a_given_plan_of_one_job_due_by_the_end_of_a_day(open_page):
    shop = FlowShop([[30]], due=[18 + 9 * 24], unit="hours", start=datetime(2027, 3, 1, 6))
    settings = dataclasses.replace(runs.SETTINGS, algorithm="given")
    run = dataclasses.replace(runs.sampled(shop, samples=1, history=()), settings=settings)
    page = open_page(render_page(run))
    cells = page.locator("#jobs td").all_inner_texts()
    assert cells[2:5] == ["Mon 1 Mar 06:00", "Tue 2 Mar 12:00", "Wed 10 Mar 24:00"]
    assert page.inner_text("#chosen-title") == "Schedule: As given"
    assert not re.search("found|Seed|Algorithm", page.inner_text("main"))
    assert_chart_shows(page, shop.schedule([0]))
