"""The page, as a reader uses it in Chromium."""

# ruff: noqa: F811

import csv
from datetime import datetime, timedelta

import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.io.text import from_spreadsheet_text
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.spaces import Binary, Integer
from hbmols.report import picks, wording
from hbmols.report.page import render_page
from tests.browser import browser, open_page, settled  # noqa: F401
from tests.report import runs

THREE = "makespan,weighted-flowtime,changeover"


def trace(page, chart, name):
    find = "([chart, name]) => byId(chart).data.find((trace) => trace.name === name)"
    return settled(page).evaluate(find, [chart, name])


def click_point(page, values):
    """Clicks with the mouse where the front's chart draws these values."""
    page.locator("#front").scroll_into_view_if_needed()
    area = page.locator("#front .nsewdrag").bounding_box()
    ranges = page.evaluate("['xaxis', 'yaxis'].map((axis) => byId('front').layout[axis].range)")
    x, y = (
        (value - low) / (high - low) for value, (low, high) in zip(values, ranges, strict=False)
    )
    place = area["x"] + x * area["width"], area["y"] + (1 - y) * area["height"]
    page.mouse.move(*place)
    page.locator("#front .hovertext").wait_for()
    page.mouse.click(*place)
    settled(page)


def chosen_point(page):
    return int(page.inner_text("#position").split()[1].replace(",", "")) - 1


def downloaded(page):
    with settled(page).expect_download() as download:
        page.click("#download")
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def assert_bars_show(page, schedule, span=(0, np.inf)):
    """The chart has a bar for each operation in the span, and no other."""
    bars = trace(page, "gantt", "operations")
    drawn = zip(bars["customdata"], bars["y"], bars["base"], bars["x"], strict=True)
    assert sorted(drawn) == sorted(
        (schedule.order[place], machine, start, end - start)
        for (place, machine), start in np.ndenumerate(schedule.start)
        if (end := schedule.end[place, machine]) > max(start, span[0]) and start < span[1]
    )
    outlined = zip(bars["customdata"], bars["marker"]["line"]["color"], strict=True)
    late = set(schedule.order[schedule.tardiness > 0])
    assert all((colour != "#fff") == (job in late) for job, colour in outlined)


def test_a_click_on_a_point_shows_its_schedule(open_page):
    run = runs.sampled(runs.workshop(THREE))
    recommended = picks.recommend(run)
    point = max(set(range(len(run))) - {pick.point for pick in recommended})
    page = open_page(render_page(run), timezone_id="Pacific/Auckland")
    assert chosen_point(page) == recommended[-1].point

    click_point(page, run.objectives[point])
    assert chosen_point(page) == point
    shop, schedule = run.problem, run.problem.schedule(run.solutions[point])
    assert_bars_show(page, schedule)
    changeovers = trace(page, "gantt", "changeovers")
    assert list(zip(changeovers["base"], changeovers["x"], strict=True)) == [
        (end, schedule.changeover[place])
        for place in np.flatnonzero(schedule.changeover)
        for end in schedule.end[place - 1]
    ]
    assert trace(page, "gantt", "due dates")["x"] == [220, 240, 300, 360, 460, 470]
    assert picks.comparison(run, point) in page.inner_text("#comparison")

    # The drawn bars, and not only their data: each is as long as its operation.
    widths = (
        page.locator("#gantt .trace.bars")
        .last.locator(".point path")
        .evaluate_all("(paths) => paths.map((path) => path.getBBox().width)")
    )
    times = (schedule.end - schedule.start)[schedule.end > schedule.start]
    assert widths == pytest.approx(times * sum(widths) / times.sum(), abs=1.5)

    names = [shop.jobs[job] for job in schedule.order]
    assert page.locator("#jobs td.column-job").all_inner_texts() == names
    assert page.locator("#jobs tr.late").count() == np.count_nonzero(schedule.tardiness)
    rows = downloaded(page)
    assert [row["Job"] for row in rows] == names
    for edge, times in (("start", schedule.start), ("end", schedule.end)):
        assert [[row[f"{machine} {edge}"] for machine in shop.machines] for row in rows] == [
            [str(shop.start + timedelta(minutes=time)) for time in job] for job in times
        ]


def test_the_scripts_unpack_schedules_and_spell_numbers_as_python_does(open_page):
    run = runs.sampled(runs.workshop(THREE, release=[-20, 0, 1 / 3, 400, 30, 90, 0]))
    page, rng = open_page(render_page(run)), np.random.default_rng(5)
    for point, order in enumerate(run.solutions):
        table = page.evaluate(
            """(point) => unpackSchedule(point, 0).then(({ jobsInOrder, start, end }) =>
                 jobsInOrder.map(({ rows, late }) => [
                   ...Array.from(rows, (row) => start[row]),
                   ...Array.from(rows, (row) => end[row]),
                   late,
                 ]))""",
            point,
        )
        schedule = run.problem.schedule(order)
        assert table == np.column_stack([schedule.start, schedule.end, schedule.tardiness]).tolist()
    values = [0, 1e-4, 1000.125, *(rng.normal(size=300) * 10.0 ** rng.integers(-12, 12, 300)), 1e20]
    spelled = page.evaluate("(values) => values.map(formatNumber)", values)
    assert spelled == list(map(wording.number, values))


def test_the_keyboard_reaches_every_choice_on_a_narrow_screen(open_page):
    run = runs.sampled(runs.workshop())
    page = open_page(render_page(run), width=360)
    page.get_by_role("button", name="Earliest finish").press("Enter")
    assert settled(page).inner_text("#chosen-title") == "Schedule A: Earliest finish"
    page.press("#front", "ArrowRight")
    assert chosen_point(page) == 1
    page.press("#front", "End")
    assert_bars_show(page, run.problem.schedule(run.solutions[-1]))
    page.get_by_role("slider", name="Time to finish").press("ArrowLeft")
    assert chosen_point(page) == len(run) - 2
    page.press("#list-box summary", "Enter")
    page.locator("#list button").first.press("Enter")
    assert chosen_point(page) == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_limits_narrow_the_choice(open_page):
    run = runs.sphere(150, 4, Integer([-70_000] * 5, 9), maximize=["f2"])
    page, values = open_page(render_page(run)), run.objectives
    for label, limit in (("f1: at most", "40"), ("f2: at least", "-70")):
        page.get_by_role("spinbutton", name=label).fill(limit)
        page.keyboard.press("Enter")
    within = np.flatnonzero((values[:, 0] <= 40) & (values[:, 1] >= -70)).tolist()
    assert trace(page, "front", "points")["customdata"] == within
    assert chosen_point(page) in within
    page.get_by_role("button", name="f3: choose the best").click()
    point = within[values[within, 2].argmin()]
    assert [int(row["value"]) for row in downloaded(page)] == run.solutions[point].tolist()

    page.get_by_role("slider", name="f4: at most").press("Home")
    assert page.inner_text("#within") == "None is within the limits"
    page.click("#clear")
    assert page.inner_text("#within") == "150 of 150 within the limits"


def test_names_stay_text(open_page):
    names = runs.AWKWARD
    shop = runs.workshop(jobs=names, machines=names[:4], name=names[2], start=None)
    page = open_page(render_page(runs.sampled(shop, notices=(names[3],))))
    assert page.inner_text("h1") == names[2]
    assert page.inner_text("#notices li") == names[3]
    assert set(page.locator("#jobs td.column-job").all_inner_texts()) == set(names)
    assert {"=B2+1", "<b>bold</b>"} <= set(page.locator("#gantt .ytick").all_text_contents())
    assert "<r>0012 & co</r>" in page.locator("#gantt .textpoint").all_text_contents()
    assert page.locator("main img, main script").count() == 0
    rows = downloaded(page)
    assert {from_spreadsheet_text(row["Job"]) for row in rows} == set(names)
    assert not [
        cell for row in rows for cell in (*row, *row.values()) if cell.startswith(("=", "@"))
    ]


def test_names_of_objectives_stay_text_in_the_charts(open_page):
    names = ["<b>a</b> &amp;", "%{y} $x$", "<a href='x'>c</a>"]
    run = runs.sphere(5, names)
    page = open_page(render_page(run))
    assert page.text_content("#front .xtitle").startswith(names[0])
    click_point(page, run.objectives[0])
    assert all(name in page.text_content("#front .hovertext") for name in names)


def test_500_jobs_show_as_a_picture_until_one_zooms_in_and_print_whole(open_page):
    run = runs.sampled(runs.benchmark(500, 20), samples=40)
    page, schedule = open_page(render_page(run, 0)), run.problem.schedule(run.solutions[0])
    picture = trace(page, "gantt", "picture")
    times = picture["x0"] + picture["dx"] * np.arange(len(picture["z"][7]))[:, np.newaxis]
    busy = ((schedule.start[:, 7] <= times) & (times < schedule.end[:, 7])).any(axis=1)
    assert [cell is not None for cell in picture["z"][7]] == busy.tolist()

    page.locator("#gantt").scroll_into_view_if_needed()
    area = page.locator("#gantt .nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 500, area["y"] + 100)
    page.mouse.down()
    page.mouse.move(area["x"] + 540, area["y"] + 100, steps=2)
    page.mouse.up()
    page.locator("#gantt .bars").wait_for()
    page.get_by_role("button", name="Later").click()
    assert_bars_show(page, schedule, page.evaluate("byId('gantt').layout.xaxis.range"))

    assert page.locator("#jobs tbody tr").count() < 100
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#jobs tbody tr").count() == 500
    assert page.evaluate("byId('gantt').layout.xaxis.range[1]") >= run.objectives[0, 0]
    assert not page.is_visible("#picks")
    assert not page.is_visible("#download")


def test_each_joined_shop_has_its_chart(open_page):
    run = runs.sampled(FlowShop.join([runs.benchmark(8, 3), runs.benchmark(8, 3, seed=2)]))
    page = open_page(render_page(run, 3))
    page.select_option("#shop", "Shop 2")
    assert_bars_show(page, run.problem.schedule(run.solutions[3], 1))


def test_a_click_on_a_qap_shows_the_assignment(open_page):
    run = runs.sampled(runs.qap())
    page = open_page(render_page(run))
    click_point(page, run.objectives[0])
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.solutions[0] + 1))


def test_a_long_front_is_spread_and_keeps_the_point_asked_for(open_page):
    run = runs.sphere(100_000, 10, Binary(20))
    page = open_page(render_page(run, 77_777))
    shown = len(trace(page, "front", "points")["x"])
    assert 1_900 < shown <= 2_000
    assert f"an even spread of {shown:,} of the 100,000" in page.inner_text("#trade-offs")
    assert chosen_point(page) == 77_777
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.solutions[77_777]))


def test_one_objective_shows_its_schedule_and_its_progress(open_page):
    run = runs.sampled(FlowShop([[0, 3], [2, 1]], objectives="makespan"))
    page = open_page(render_page(run))
    assert page.locator("#front").count() == 0
    assert_bars_show(page, run.problem.schedule(run.solutions[0]))
    assert page.locator("#progress figcaption").all_inner_texts() == ["Best: Makespan"]


def test_a_job_due_by_the_end_of_a_day_shows_that_day(open_page):
    shop = FlowShop([[30]], due=[18 + 9 * 24], unit="hours", start=datetime(2027, 3, 1, 6))
    page = open_page(render_page(runs.sampled(shop, samples=1)))
    cells = page.locator("#jobs td").all_inner_texts()
    assert cells[2:5] == ["Mon 1 Mar 06:00", "Tue 2 Mar 12:00", "Wed 10 Mar 24:00"]


def test_an_empty_front_offers_the_least_violating_solution(open_page):
    run = runs.infeasible(Binary(6))
    page = open_page(render_page(run))
    assert "with a violation of 2.5" in page.inner_text("main")
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.least_violating))


@pytest.mark.parametrize("point", [-1, 5, 1.5])
def test_a_point_that_is_not_on_the_front_is_refused(point):
    with pytest.raises(InputError, match="point"):
        render_page(runs.sphere(5, 2), point)
