"""What a planner asks of the page: where a job is, why it is late, and what is to do today."""

# ruff: noqa: F811

from datetime import datetime

import numpy as np
import pytest

from hbmols import Job, JobShop, Step
from hbmols.report.page import render_page
from tests.browser import browser, open_page, settled  # noqa: F401
from tests.problems.shop.general.reference import random_shop
from tests.report import runs


@pytest.fixture(scope="module")
def content():
    """From Friday on: the lathe turns WO-101 until Monday 09:00, and WO-102 from 10:00 to 12:00."""
    shop = JobShop(
        [
            Job("WO-101", [Step({"Lathe": 9})], family="red", due=2),
            Job("WO-102", [Step({"Saw": 1}, wait=1), Step({"Lathe": 2})], family="blue", due=8),
            Job("Gehäuse", [Step({"Saw": 1}, after=["WO-102"], wait=12)], family="red", due=30),
        ],
        changeovers={"Lathe": {"red": {"blue": 1}}},
        shifts={"Lathe": "Mon-Fri 08:00-16:00"},
        start=datetime(2027, 3, 5, 8),
        unit="hours",
    )
    shop.carry({"Customer": ["Müller", "Acme", "Müller"]})
    plans = shop.baseline()[np.newaxis]
    return render_page(runs.run_of(shop, shop.evaluate(plans), plans))


def test_the_search_forgives_and_answers_in_view(open_page, content):
    page = open_page(content, height=500)
    for text, job in (("wo 102", "WO-102"), ("GEHAUSE", "Gehäuse"), ("acme", "WO-102")):
        page.fill("#find", "")
        page.keyboard.type(text)
        assert page.inner_text("#path-title").startswith(job)
    page.evaluate("byId('find').scrollIntoView()")
    assert 0 < page.locator("#path-title").bounding_box()["y"] < 480
    for text, jobs in (("muller", ["WO-101", "Gehäuse"]), ("nothing", [])):
        page.fill("#find", text)
        assert page.locator("#found button").all_inner_texts() == jobs
        assert not page.is_visible("#path")
    assert "No job" in page.inner_text("#found")
    page.fill("#find", "Gehuäse")
    assert "Did you mean" in page.inner_text("#found")
    page.reload()
    assert settled(page).inner_text("#path-title").startswith("Gehäuse")


def test_a_late_job_has_its_reason_and_each_step_its_waits(open_page, content):
    page = open_page(content)
    alone, queued, waiting = page.locator("#jobs td.column-why").all_inner_texts()
    assert "alone" in alone and "8 h for Lathe" in queued and "76 h for WO-102" in waiting
    page.fill("#find", "WO-102")
    assert "Fri 5 Mar 12:00" in page.inner_text("#path-reason")
    waits = page.locator("#path td.column-waits").last.inner_text().split("; ")
    causes = (("1 h", "route"), ("7 h", "WO-101"), ("1 h", "changeover"), ("64 h", "time off"))
    for wait, (time, cause) in zip(waits, causes, strict=True):
        assert wait.startswith(time) and cause in wait

    page.fill("#find", "Gehäuse")
    assert "waits 12 h" in page.inner_text("#path-reason")
    drawn = page.locator("#gantt .last-waits").bounding_box()
    bar = page.locator("#gantt .steps").bounding_box()
    assert drawn["x"] == pytest.approx(bar["x"] + bar["width"], abs=6)
    assert drawn["width"] == pytest.approx(12 * (bar["width"] - 5), rel=0.2)


def test_a_list_for_one_day_has_what_is_worked_on_then(open_page, content):
    page = open_page(content)
    page.select_option("#machine", "All machines")
    for day, jobs in (
        ("Fri 5 Mar", ["WO-101", "WO-102"]),
        ("Sat 6 Mar", []),
        ("Mon 8 Mar", ["WO-101", "WO-102", "Gehäuse"]),
    ):
        page.select_option("#day", day)
        assert page.locator("#lists td.column-job").all_inner_texts() == jobs
    page.reload()
    assert "Mon 8 Mar" in settled(page).locator("#lists .title").first.inner_text()
    assert page.locator("#lists td.column-changeover_start").all_inner_texts() == ["–", "09:00"]


def test_with_every_feature_the_waits_and_steps_of_a_job_add_up_to_its_finish(open_page):
    run = runs.sampled(random_shop(np.random.default_rng(4), jobs=25, machines=4), samples=1)
    totals, causes = open_page(render_page(run)).evaluate(
        """async () => {
          const shop = await unpackShop(RUN.schedules.shops[0], FRONT.times);
          const plan = await unpackSchedule(shop, RUN.schedules.plans[0].schedules[0]);
          const causes = [];
          const totals = plan.jobs.map((job) => {
            let time = Math.max(0, job.release) + lastWait(plan, job);
            for (const row of job.rows) {
              for (const wait of waitsBefore(plan, row)) time += wait.time, causes.push(wait.cause);
              time += plan.end[row] - plan.start[row];
            }
            return time * shop.scale;
          });
          return [totals, causes];
        }"""
    )
    assert totals == pytest.approx(run.problem.schedule(run.solutions[0]).completion)
    assert "behind " not in causes and any("complete" in cause for cause in causes)
