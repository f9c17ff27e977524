"""The front and the Gantt chart on a page that is not a run's."""

# ruff: noqa: F811

from hbmols.report import html, picks
from hbmols.report.page_data import page_data
from tests.browser import browser, open_page  # noqa: F401
from tests.report import runs
from tests.report.general import GeneralShop
from tests.report.reader import assert_chart_shows, click_point, place_of

PAGE = """{% extends "base.html" %}
{% block body %}
<div id="front"></div><div id="gantt"></div><div id="other-front"></div><div id="other-gantt"></div>
{% endblock %}
{% block scripts %}{% include "parts.html" %}
<script>
const heard = [];
{{ runs | tojson }}.forEach(async ({ front: data, schedules: { shops, plans } }, at) => {
  const [plot, target] = ["front", "gantt"].map((id) => window[at ? `other-${id}` : id]);
  const [front, chart] = [unpackFront(data), ganttChart(target, (job) => heard.push([at, job]))];
  async function choose(chosen) {
    target.setAttribute("aria-busy", true);
    drawFront(plot, front, { chosen, within: front.points, choose });
    const shop = await unpackShop(shops[0], front.times);
    const schedule = await unpackSchedule(shop, plans[chosen].schedules[0]);
    chart.show(schedule, { selected: null, colouring: "job" });
    target.setAttribute("aria-busy", false);
  }
  choose(0);
});
</script>
{% endblock %}"""


def test_one_page_shows_two_runs_each_with_its_own_names_and_clock(open_page):
    both = runs.sampled(GeneralShop(), samples=30), runs.sampled(runs.benchmark(8, 3))
    data = [page_data(run, picks.recommend(run), None) for run in both]
    page = open_page(html.environment().from_string(PAGE).render(runs=data).encode())
    run = both[0]
    click_point(page, run.objectives[-1])
    schedule = run.problem.schedule(run.solutions[-1])
    assert_chart_shows(page, schedule)
    assert "Mon 1 Mar" in page.text_content("#gantt")
    assert "Mon" not in page.text_content("#other-gantt")
    assert page.text_content("#other-front .xtitle").startswith("Makespan")

    operations, row = schedule.operations, schedule.operations.work.argmax()
    page.mouse.click(*place_of(page, operations.machine[row], operations.end[row] - 1))
    assert page.evaluate("heard") == [[0, operations.job[row]]]
