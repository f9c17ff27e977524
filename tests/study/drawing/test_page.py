import numpy as np

from hbmols.problems.custom.outline import Outline
from hbmols.problems.spaces import Permutation
from hbmols.run import Progress, Run, Settings
from hbmols.study.compare import compare
from tests.browser import browser, open_page  # noqa: F401

MARKUP = "<img src=x onerror=alert(1)></script>"


def run_of(points):
    points = np.array(points)
    problem = Outline(Permutation(2), [MARKUP, "gain"], ["gain"])
    history = (Progress(0.5, 1, 9, points[:1]), Progress(1.0, 2, len(points), points))
    settings, solutions = Settings("auto", 1.0, None, 1, 1), np.array([[0, 1]] * len(points))
    return Run(problem, settings, points, solutions, 1.0, 2, "time", history)


def test_the_page_shows_the_scores_and_the_attainment(open_page, tmp_path):  # noqa: F811
    full, ends = run_of([[0, 0], [1, 10], [2, 20]]), run_of([[0, 0], [2, 20]])
    compare({MARKUP: [ends] * 4, "good": [full] * 4}).save(tmp_path / "report.html")
    page = open_page(tmp_path / "report.html")

    def traces(chart, field):
        return page.evaluate(f"document.getElementById('{chart}').data.map(t => t.{field})")

    assert page.locator("tbody th").all_inner_texts() == [MARKUP, "good"]
    assert page.locator("tbody strong").all_inner_texts() == ["0.000000"] * 3
    assert traces("spread", "y") == [[0.25] * 4, [0] * 4]
    assert [curve[-1] for curve in traces("progress", "y")] == [0, 0.25, 0.25]
    assert page.locator("#thinned").is_visible()
    assert traces("surfaces", "y")[1][1:-1] == [0, 10, 20]
    # Only "good" reaches a cost between 1 and 2 with a gain between 0 and 10.
    x, y, z = (np.array(traces("difference", field)[0]) for field in "xyz")
    assert (z == 100 * np.outer((y > 0) & (y <= 10), (x >= 1) & (x < 2))).all()
    page.select_option("#indicator", "Additive ε")
    assert traces("spread", "y") == [[0.5] * 4, [0] * 4]

    assert (
        page.locator("tbody tr:last-child mark").count() == page.locator("tbody mark").count() == 3
    )
    assert (
        page.locator("tbody tr:first-child .worse").count()
        == page.locator("tbody .worse").count()
        == 3
    )
    page.goto("about:blank")
    page.go_back()
    assert page.input_value("#indicator") == "Additive ε"
    assert traces("spread", "y") == [[0.5] * 4, [0] * 4]
    with page.expect_download() as started:
        page.click("#surfaces + .save")
    assert started.value.suggested_filename.endswith("-attainment-median.svg")


def test_three_objectives_without_a_history_show_the_spread_alone(open_page, tmp_path):  # noqa: F811
    compare({"a": [[1, 2, 3], [2, 1, 0]]}).save(tmp_path / "report.html")
    page = open_page(tmp_path / "report.html", width=380)
    assert page.locator("h3:visible").all_inner_texts() == ["Spread of the runs"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
