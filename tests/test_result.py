import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.result import Result, load
from tests import sample_runs


def test_the_extension_chooses_the_output(tmp_path):
    starts = {"a.JSON": b"{", "a.csv": b"tardiness,", "a.html": b"<!doctype", "a.xlsx": b"pk"}
    for name, start in starts.items():
        sample_runs.joined().save(tmp_path / name)
        assert (tmp_path / name).read_bytes().lower().startswith(start)
    with pytest.raises(InputError, match=r"a\.pdf: .* must end in \.csv"):
        sample_runs.joined().save(tmp_path / "a.pdf")


@pytest.mark.parametrize("make", sample_runs.ALL)
def test_a_loaded_run_is_a_result_like_the_saved_one(tmp_path, make):
    make().save(str(tmp_path / "run.json"))
    loaded = load(tmp_path / "run.json")
    assert isinstance(loaded, Result)
    assert (repr(loaded), loaded.picks()) == (repr(make()), make().picks())
    assert make().problem.name in loaded._repr_html_()


def test_the_summary_gives_each_objective_from_best_to_worst():
    title, search, found, *ranges = repr(sample_runs.knapsack()).splitlines()
    assert title.startswith("pack:") and "2 points" in found
    assert all(fact in search for fact in ("hbmols", "seed 7", "2 threads", "2,000", "1.25 s"))
    assert ranges == ["  a  9,007,199,254,740,991 to 3", "  b  -4 to 5"]


def test_the_summary_says_when_nothing_is_feasible():
    assert "No feasible solution was found" in repr(sample_runs.infeasible())
    assert "violation of 2.5" in repr(sample_runs.infeasible())


def test_a_schedule_ends_at_its_points_makespan():
    result = sample_runs.workshop()
    for pick in result.picks():
        assert result.schedule(pick).end.max() == result.objectives[pick.point, 0]
    assert np.array_equal(result.schedule(-1).order, result.solutions[-1])
    joined = sample_runs.joined()
    assert joined.schedule(0, shop=1).end.max() == joined.objectives[0, 1]


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (sample_runs.workshop, [99], "no point 99"),
        (sample_runs.workshop, [0.5], "a row number or a pick"),
        (sample_runs.workshop, [0, 1], "shop must be"),
        (sample_runs.assignment, [0], "only a shop has"),
    ],
)
def test_a_schedule_that_does_not_exist_is_refused(make, arguments, message):
    with pytest.raises(InputError, match=message):
        make().schedule(*arguments)
