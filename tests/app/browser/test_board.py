"""A planner's six activities, in Chromium, against the real server and the real search."""

# ruff: noqa: F811

import csv
import io
import os
import re
import signal

import pytest

from hbmols.app import serving
from hbmols.planning import actions
from hbmols.planning.board import Board
from tests.app.browser.planner import (
    SEARCH_MS,
    drop,
    find,
    go,
    message,
    operation,
    press,
    rows,
    searched,
    submit,
    tiles,
)
from tests.browser import browser, settled  # noqa: F401
from tests.report.reader import assert_chart_shows, place_of

MARKUP = "<img src=x onerror=alert(1)>"
JOBS = f"""Job,Step,Machine,Time,Operator,Due,Customer
Frame,10,Saw,120,,2027-03-01 12:00,Nursery
Frame,20,"Weld 1, Weld 2",180,Welders,,
{MARKUP},10,Saw,60,,2027-03-01 13:00,School
{MARKUP},20,"Weld 1, Weld 2",120,Welders,,
Rack,10,Saw,90,,2027-03-01 09:00,Depot
Rack,20,Paint,240,,,
Cart,10,Saw,30,,2027-03-03 12:00,Brewery
Cart,20,"Weld 1, Weld 2",300,Welders,,
"""
PEOPLE = "Name,Count,Shifts\nWelders,1,Mon-Fri 06:00-14:00\n"
CALENDAR = {"start": "2027-03-01 06:00", "unit": "minutes", "shifts": "Mon-Fri 06:00-14:00"}


@pytest.fixture
def board(tmp_path):
    with Board(tmp_path / "board") as board:
        yield board


@pytest.fixture
def planned(board, tmp_path):
    """The board with its first plan, by due date, and no search so far."""
    for name, text in {"jobs.csv": JOBS, "people.csv": PEOPLE}.items():
        (tmp_path / name).write_text(text)
    table = CALENDAR | {"people": str(tmp_path / "people.csv")}
    actions.set_data(
        board, board.exports.with_paths(board.state.data, [str(tmp_path / "jobs.csv")], table)
    )
    actions.accept_data(board)
    return board


@pytest.fixture(scope="module")
def tabs(browser):
    """Two, since opening a tab takes longer than most tests. Each has a list of `faults`."""
    # In one window, the tab behind would draw one frame a second.
    return [watched(browser[0].new_page(has_touch=True)) for _ in range(2)]


def watched(page):
    page.faults = []
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: page.faults.append(error.stack))
    page.on("dialog", lambda dialog: (page.faults.append(dialog.message), dialog.dismiss()))
    return page


@pytest.fixture
def open_tab(tabs, board):
    """An error in a script, or a dialog that users' text opens, fails the test."""
    opened = []
    with serving(board) as address:

        def open_tab(place="", seconds=0.3, width=1280, height=900):
            opened.append(page := tabs[len(opened)])
            page.faults.clear()
            page.set_viewport_size({"width": width, "height": height})
            page.goto(f"{address}#seconds={seconds}&{place}")
            return settled(page)

        yield open_tab
        for page in opened:
            page.goto("about:blank")
    assert [fault for page in opened for fault in page.faults] == []


def place_of_step(page, board, job, step, later=0, machine=None):
    one, machines = operation(board, job, step), board.plan("main").workshop.machines
    return place_of(page, machines.index(machine or one.machine), one.start + 15 + later)


def drag(page, origin, goal):
    page.mouse.move(*origin)
    page.mouse.down()
    page.mouse.move(*goal, steps=2)
    page.mouse.up()
    return settled(page)


def test_an_export_is_understood_by_questions_and_forms_and_the_next_is_one_drop(board, open_tab):
    page = open_tab()
    assert go(page, "Board").is_visible("#no-data-screen")
    assert "empty" in message(drop(page, "nothing.csv", ""))

    drop(page, "monday.csv", JOBS)
    assert page.get_attribute("#get-plans", "aria-disabled") == "true"
    page.locator("#questions").get_by_label("The plan starts: day").fill("2027-03-01")
    page.locator("#questions").get_by_label("The plan starts: time").fill("06:00")
    press(press(page, "Use this"), "Minutes")
    assert page.inner_text("#data-status").startswith("4 jobs")
    assert f"{MARKUP}: Saw for 1 h" in page.inner_text("#first-jobs")

    page.get_by_label("The role of Customer").select_option("family")
    assert "Family: Customer" in settled(page).inner_text("#answers")
    for day in ("Mon", "Tue"):
        page.locator("#calendar").get_by_label(day, exact=True).check()
    press(press(page, "Get plans"), "Undo")  # of the search, which this test does not need
    assert "Brewery" in board.plan("main").workshop.families
    assert rows(go(page, "Shop"), "#shop-machines")[0][:2] == ["Saw", "Mon-Tue 06:00-22:00"]

    submit(press(page, "Out of use: Saw"), **{"Until: time": "08:00"})
    assert min(one.start for one in board.plan("main").schedule.operations) == 120
    assert "Saw is out" in page.inner_text("#edits")

    drop(page, "tuesday.csv", JOBS + "Bin,10,Saw,20,,2027-03-04 12:00,Depot\n")
    assert page.inner_text("#data-status").startswith("5 jobs")
    assert page.get_by_label("The role of Customer").input_value() == "family"
    assert go(page, "Board").is_visible("#new-data")


def test_a_search_shows_its_front_gets_more_time_and_stops_and_a_plan_is_chosen(board, open_tab):
    page = press(press(open_tab(seconds=300), "Open the example"), "Get plans")
    page.wait_for_selector("#front .point", timeout=SEARCH_MS)
    assert board.searches["main"].is_running
    assert "of 330 s" in press(page, "30 s more").inner_text("#search-text")
    searched(press(page, "Stop"))

    front = board.front(board.draft("main").front)
    point, title = next(iter(front.picks.items()))
    page.locator(".pick", has_text=title).click()
    late, plan = tiles(page, "#chosen")["Late jobs"], board.plan("main")
    assert list(plan.values.values())[:2] == list(front.values[point])
    assert late == f"{plan.late_jobs} of 9"
    assert title in page.inner_text('.pick[aria-pressed="true"]')

    page.get_by_label("Fewest late jobs").check()
    assert "Search" in settled(page).inner_text("#no-front")
    assert "late-jobs" in board.plan("main").shop.objectives


def test_the_death_of_a_search_is_told_and_leaves_the_plan(planned, open_tab):
    page = press(open_tab(seconds=300), "Search again")
    os.kill(planned.searches["main"].process_id, signal.SIGTERM)
    assert "What it had found is kept" in page.wait_for_selector("#search-failed").inner_text()
    assert_chart_shows(page, planned.plan("main").schedule)


def test_a_plan_is_explained_and_the_view_lasts_through_reload_and_back(planned, open_tab):
    page = open_tab()
    assert_chart_shows(page, planned.plan("main").schedule)
    assert "Late in any plan" in page.locator("#side-body li", has_text="Rack").inner_text()

    assert find(page, "brewery").inner_text("#side-title") == "Cart"
    assert "Waits 4 h 30 min behind Rack, Frame" in page.inner_text(".chain")
    assert find(page, "Farme").inner_text("#side-title") == "Frame"
    assert find(page, "onerror").inner_text("#side-title") == MARKUP

    page.locator("#loads").scroll_into_view_if_needed()
    saw = page.locator("#loads tr", has_text="Saw").locator("td").first
    assert saw.get_attribute("title") == "Saw, Mon 1 Mar: 5 h of 8 h"

    page.select_option("#rows", "person")
    press(settled(page), "Day")
    span = page.get_attribute("#gantt", "data-span")
    go(page, "Lists").go_back()
    page.wait_for_selector("#gantt")
    page.reload()
    assert settled(page).get_attribute("#gantt", "data-span") == span
    assert page.get_attribute("#show-day", "aria-pressed") == "true"
    assert page.locator("#gantt .machines .machine").all_text_contents() == ["Welders"]
    assert page.inner_text("#side-title") == MARKUP

    # A held key makes more changes than a browser takes into its address.
    page.evaluate("for (let step = 0; step <= 300; step++) address.set('step', step)")
    page.wait_for_url(re.compile("step=300"))


def test_steps_move_by_mouse_and_keys_and_a_search_goes_round_their_pins(planned, open_tab):
    page, first = open_tab(), operation(planned, "Rack", 1)
    origin = place_of_step(page, planned, "Rack", 1)
    assert "cannot do it" in message(
        drag(page, origin, place_of_step(page, planned, "Rack", 1, machine="Saw"))
    )
    assert "not ready" in message(drag(page, origin, place_of_step(page, planned, "Rack", 1, -70)))
    assert operation(planned, "Rack", 1) == first

    drag(page, origin, place_of_step(page, planned, "Rack", 1, 120))
    moved = operation(planned, "Rack", 1)
    assert moved.start == pytest.approx(first.start + 120, abs=15)
    assert "more total lateness" in message(page)
    assert "Late in any plan that keeps its pin" in page.inner_text(".verdict")
    assert_chart_shows(page, planned.plan("main").schedule)
    page.keyboard.press("Control+z")
    assert "Undone" in message(page)
    assert operation(planned, "Rack", 1) == first
    press(page, "Redo")

    before = operation(planned, "Cart", 1)
    page.mouse.click(*place_of_step(page, planned, "Cart", 1))
    other = "Shift+ArrowDown" if before.machine == "Weld 1" else "Shift+ArrowUp"
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", other):
        settled(page).keyboard.press(key)
    page.locator(".caption", has_text=re.compile(f"^(?!{before.machine})")).wait_for()
    page.keyboard.press("Enter")
    assert 'Move job "Cart"' in message(page)
    after = operation(planned, "Cart", 1)
    assert after.machine != before.machine
    assert after.start > before.start

    submit(press(page, "Change the due date"), **{"Due: day": "2027-03-01"})
    assert "Now late: Cart" in message(page)
    searched(press(page, "Search again around 2 pins"))
    assert (operation(planned, "Rack", 1), operation(planned, "Cart", 1)) == (moved, after)


def test_a_change_to_one_shift_of_a_crew_keeps_its_other_shift(planned, open_tab):
    page = press(open_tab("screen=shop"), "Add a person")
    submit(page, **{"Shifts, in words": "Mon-Fri 14:00-22:00"})
    submit(press(page, "Change: Welders, Mon-Fri 14:00-22:00"), **{"How many": "3"})
    assert sorted(row[1:3] for row in rows(page, "#shop-people")) == [
        ["1", "Mon-Fri 06:00-14:00"],
        ["3", "Mon-Fri 14:00-22:00"],
    ]


def test_a_finger_chooses_a_step_and_then_drags_it(planned, open_tab):
    page = open_tab(width=820, height=1180)
    touch, before = page.context.new_cdp_session(page), operation(planned, "Rack", 1)

    def swipe():
        places = [place_of_step(page, planned, "Rack", 1, later) for later in (0, 70, 140)]
        for kind, (x, y) in zip(["touchStart", "touchMove", "touchMove"], places, strict=True):
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe()
    page.touchscreen.tap(*place_of_step(page, planned, "Rack", 1))
    page.wait_for_selector(".ring")
    assert operation(planned, "Rack", 1) == before
    swipe()
    page.wait_for_selector("#message .result")
    assert operation(planned, "Rack", 1).start == pytest.approx(before.start + 140, abs=15)


def test_a_tab_cannot_overwrite_a_change_that_it_has_not_shown(planned, open_tab):
    page = press(find(open_tab(), "Cart"), "Change the priority")
    # The poll would else tell of the other tab's change first.
    page.route("**/api/state", lambda route: route.abort())
    page.evaluate("dispatchEvent(new Event('focus'))")
    page.wait_for_selector("#connection")
    other = submit(press(find(open_tab(), "Cart"), "Change the priority"), Priority="5")
    page.route(
        "**/api/plans/main/edits", lambda route: (page.unroute("**/api/state"), route.continue_())
    )
    page.locator("dialog").get_by_label("Priority").fill("2")
    assert "Another tab" in press(page, "Save").inner_text("dialog .refusal")
    page.unroute_all()
    assert planned.plan("main").workshop.weight.max() == 5

    press(other, "Change the due date")
    submit(page)
    other.evaluate("dispatchEvent(new Event('focus'))")
    other.locator("dialog").get_by_text("Another tab has just changed").wait_for()
    assert "changed in another tab" in message(other)
    assert re.search(r"Priority\s+2", settled(other).inner_text("#side-body"))


def test_a_scenario_is_compared_job_by_job_and_a_new_order_gets_a_date(planned, open_tab):
    page, before = open_tab("screen=what-if"), planned.plan("main").schedule.operations
    page.click("#if-breakdown")
    searched(submit(page, **{"What stands still": "Paint", "A name for this scenario": MARKUP}))
    assert page.inner_text("#scenario-name") == MARKUP
    rack = next(row for row in rows(page, "#scenario-jobs") if row[0] == "Rack")
    assert rack[1:3] == ["Mon 1 Mar 11:30 · late", "Tue 2 Mar 10:00 · late"]
    assert planned.plan("main").schedule.operations == before

    page.click("#if-quote")
    searched(submit(page, **{"The order's name": "Bench", "The same steps as": "Rack"}))
    promised = page.inner_text("#promise strong")
    assert ["Bench", "–", promised, "new"] in rows(page, "#scenario-jobs")
    assert "Now late" not in page.inner_text("#scenario-cost")
    assert (
        find(press(page, "Make it the working plan"), "Bench").inner_text("#side-title") == "Bench"
    )
    assert "Bench" in planned.plan("main").workshop.jobs


def test_a_release_is_printed_and_downloaded_and_the_next_day_starts_from_it(planned, open_tab):
    page = open_tab("screen=release")
    submit(press(page, "Release it"), **{"Name": "Monday", "Frozen window": "2"})
    assert "Frozen until Mon 1 Mar 08:00" in settled(page).inner_text("#in-force")
    with page.expect_download() as started:
        page.locator("#in-force").get_by_text("CSV").click()
    assert started.value.suggested_filename == "operations-2027-03-01-monday.csv"
    assert len(list(csv.DictReader(io.StringIO(started.value.path().read_text())))) == 8

    go(page, "Board").mouse.click(*place_of_step(page, planned, "Frame", 0))
    assert "frozen" in message(press(settled(page), "Move"))

    press(go(page, "Release"), "Lists to print").select_option("#owner", "Saw")
    assert [row[1] for row in rows(page, "#lists")] == ["Rack", "Frame", MARKUP, "Cart"]
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1

    searched(submit(press(go(page, "Release"), "Go on to the next day")))
    assert "Rack" not in planned.plan("main").workshop.jobs
    go(page, "Lists").select_option("#owner", "Welders")
    submit(press(page, "Mark Cart, step 20"), **{"It is": "Done"})
    assert "Cart" not in planned.plan("main").workshop.jobs

    press(go(page, "Release"), "Open Monday")
    assert_chart_shows(page, planned.plan("r1").schedule)
    assert "cannot be changed" in page.inner_text("#other-plan")
