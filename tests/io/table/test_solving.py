import pytest

from hbmols.io.table.template.workbook import template_bytes
from hbmols.solver import solve
from tests.io.table.forms import FRONTS, exact_front, sample


def points(result):
    return set(map(tuple, result.objectives.tolist()))


@pytest.mark.parametrize("files", FRONTS, ids=lambda files: files[0])
def test_the_search_finds_the_exact_front(data, files):
    problem, exact = sample(data, *files)
    assert points(solve(problem, evaluations=1_000_000, seed=1, threads=1)) == exact


def test_the_template_solves_as_it_is(table):
    problem = table(template_bytes(), "xlsx")
    exact = exact_front(problem)
    assert len(exact) >= 3  # so that the example has a trade-off to show
    assert points(solve(problem, evaluations=200_000, seed=1, threads=1)) == exact
