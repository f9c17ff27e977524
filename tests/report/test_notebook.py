from xml.etree import ElementTree

import pytest

from hbmols.problems.spaces import Binary
from hbmols.report.notebook import notebook_html
from tests.report import runs


def parsed(run):
    return ElementTree.fromstring(notebook_html(run))


@pytest.mark.parametrize("objectives", [2, 3, 16])
def test_a_long_front_is_a_light_drawing(objectives):
    run = runs.sphere(20_000, objectives)
    assert len(notebook_html(run)) < 40_000
    view = parsed(run)
    assert len(view.findall(".//circle" if objectives == 2 else ".//polyline")) > 50
    assert "20,000 solutions" in "".join(view.itertext())
    assert "an even spread" in "".join(view.itertext())


def test_the_dots_lie_as_the_points_do():
    run = runs.sphere(5, 2, maximize=["f1"])
    dots = parsed(run).findall(".//g/circle")
    for column, attribute, direction in ((0, "cx", 1), (1, "cy", -1)):
        places = [direction * float(dot.get(attribute)) for dot in dots]
        assert (
            sorted(range(5), key=places.__getitem__) == run.objectives[:, column].argsort().tolist()
        )


def test_one_objective_shows_its_progress():
    assert "Best: f1" in "".join(parsed(runs.sphere(1, 1)).find("svg").itertext())


def test_an_empty_front_says_so():
    text = "".join(parsed(runs.infeasible(Binary(4))).itertext())
    assert "no feasible solution" in text
    assert "a violation of 2.5" in text


def test_names_stay_text():
    view = parsed(runs.sphere(9, runs.AWKWARD[1:4]))
    assert [cell.text for cell in view.iter("th")][2:] == runs.AWKWARD[1:4]
    assert not {"script", "img", "b"} & {node.tag for node in view.iter()}
