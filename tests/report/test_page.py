"""The page, as a reader uses it in Chromium."""

# ruff: noqa: F811

import re

import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.problems.spaces import Binary, Integer, Subset
from hbmols.report.page import render_page
from hbmols.report.picks import recommend
from tests.browser import browser, open_page, settled  # noqa: F401
from tests.report import runs
from tests.report.reader import assert_chart_shows, chosen_point, click_point, downloaded, trace


def test_the_keyboard_reaches_every_choice_on_a_narrow_screen(open_page):
    run = runs.sampled(runs.workshop())
    page = open_page(render_page(run), width=360)
    page.get_by_role("button", name="A Earliest finish").press("Enter")
    assert settled(page).inner_text("#chosen-title") == "Schedule A: Earliest finish"
    page.press("#front", "ArrowRight")
    assert chosen_point(page) == 1
    page.press("#front", "End")
    assert_chart_shows(page, run.problem.schedule(run.solutions[-1]))
    page.get_by_role("slider", name="Finish").press("ArrowLeft")
    assert chosen_point(page) == len(run) - 2
    page.press("#list-box summary", "Enter")
    page.locator("#list button").first.press("Enter")
    assert chosen_point(page) == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    is_cut = (
        "(all) => all.some((table) => table.parentNode.scrollWidth > table.parentNode.clientWidth)"
    )
    assert not page.locator("table").evaluate_all(is_cut)


def test_limits_narrow_the_choice(open_page):
    run = runs.sphere(150, 4, Integer([-70_000] * 5, 9), maximize=["f2"])
    page, values = open_page(render_page(run)), run.objectives
    for label, limit in (("f1: at most", "40"), ("f2: at least", "-70")):
        page.get_by_role("spinbutton", name=label).fill(limit)
        page.keyboard.press("Enter")
    within = np.flatnonzero((values[:, 0] <= 40) & (values[:, 1] >= -70)).tolist()
    assert trace(page, "front", "points")["customdata"] == within
    assert chosen_point(page) in within
    page.get_by_role("button", name="Lowest f3 within the limits").click()
    point = within[values[within, 2].argmin()]
    assert [int(row["value"]) for row in downloaded(page)] == run.solutions[point].tolist()

    outside = next(pick for pick in recommend(run) if values[pick.point, 0] > 40)
    assert not page.is_visible("#chosen .outside")
    page.locator(".card.ruled-out button", has_text=outside.title).click()
    assert "f1" in page.inner_text("#chosen .outside")
    page.reload()
    assert trace(page, "front", "points")["customdata"] == within
    assert page.get_by_role("spinbutton", name="f1: at most").input_value() == "40"
    assert chosen_point(page) == outside.point and page.is_visible("#chosen .outside")

    page.get_by_role("slider", name="f4: at most").press("Home")
    assert page.inner_text("#within").startswith("None")
    page.click("#clear")
    assert page.inner_text("#within").startswith("150 of 150")


def test_names_of_objectives_stay_text_in_the_charts(open_page):
    names = ["<b>a</b> &amp;", "%{y} $x$", "<a href='x'>c</a>"]
    run = runs.sphere(5, names)
    page = open_page(render_page(run))
    assert page.text_content("#front .xtitle").startswith(names[0])
    click_point(page, run.objectives[0])
    assert all(name in page.text_content("#front .hovertext") for name in names)


def test_a_click_on_a_qap_shows_the_assignment(open_page):
    run = runs.sampled(runs.qap())
    page = open_page(render_page(run))
    click_point(page, run.objectives[0])
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.solutions[0] + 1))


def test_the_parts_of_a_solution_show_by_name(open_page):
    run = runs.sphere(4, 2, runs.parts())
    page = open_page(render_page(run, 2))
    assert page.locator("#solution h3").all_inner_texts() == ["order", "=<b>speed"]
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.solutions[2]))
    assert [row["part"] for row in downloaded(page)] == ["order"] * 4 + ["'=<b>speed"] * 3


def test_back_undoes_a_choice_and_a_subset_shows_as_its_items(open_page):
    run = runs.sphere(9, 2, Subset(30, 4))
    page = open_page(render_page(run, 4))
    page.get_by_role("button", name="A Lowest f1").click()
    page.get_by_role("link", name="see it in full").click()
    page.get_by_role("slider", name="f1").press("ArrowRight")
    assert chosen_point(page) == 1
    page.go_back()
    assert chosen_point(settled(page)) == 4
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.solutions[4]))
    assert "x[" not in page.inner_text("#solution")


def test_clicks_reach_each_dot_of_a_pile(open_page):
    problem = runs.sphere(1, 3).problem
    values = np.array([[0, 50, 0], [20, 20.0, 3], [20.01, 20, 2], [20.02, 20, 1], [50, 0, 4]])
    page = open_page(render_page(runs.run_of(problem, values, np.tile(np.arange(9), (5, 1))), 0))
    reached = set()
    for _ in range(3):
        click_point(page, values[2])
        reached.add(chosen_point(page))
        page.wait_for_timeout(350)  # or Plotly takes it for a double click
    assert reached == {1, 2, 3}


def test_the_dark_theme_shows_light_on_dark_and_saves_a_named_light_figure(open_page):
    page = open_page(render_page(runs.sampled(runs.qap())), color_scheme="dark")

    def lightness(selector, style):
        colour = page.locator(selector).first.evaluate(f"(one) => getComputedStyle(one).{style}")
        return np.mean(list(map(int, re.findall(r"\d+", colour)[:3])))

    assert lightness("section", "backgroundColor") < 60 < 200 < lightness("h1", "color")
    assert lightness("#front .xtitle", "fill") > 200
    with page.expect_download() as started:
        page.click("#front + .save")
    assert started.value.suggested_filename == "QAP-front-flow-flow-2.svg"
    figure = started.value.path().read_text()
    assert (
        "flow:2" in figure and "rgb(255, 255, 255)" in figure and "rgb(228, 234, 240)" not in figure
    )
    page.emulate_media(color_scheme="light")
    page.wait_for_function("window.front.layout.template.layout.paper_bgcolor === '#ffffff'")


def test_a_long_front_is_spread_and_keeps_the_point_asked_for(open_page):
    run = runs.sphere(100_000, 10, Binary(20))
    page = open_page(render_page(run, 77_777))
    shown = len(trace(page, "front", "points")["x"])
    assert 1_900 < shown <= 2_000
    assert f"an even spread of {shown:,} of the 100,000" in page.inner_text("#trade-offs")
    assert chosen_point(page) == 77_777
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.solutions[77_777]))


def test_an_empty_front_offers_the_least_violating_solution(open_page):
    run = runs.infeasible(Binary(6))
    page = open_page(render_page(run))
    assert "with a violation of 2.5" in page.inner_text("main")
    assert page.locator("#solution dd").all_inner_texts() == list(map(str, run.least_violating))


@pytest.mark.parametrize("point", [-1, 5, 1.5])
def test_a_point_that_is_not_on_the_front_is_refused(point):
    with pytest.raises(InputError, match="point"):
        render_page(runs.sphere(5, 2), point)
