"""Yesterday's plans in today's shop."""

from dataclasses import replace

import numpy as np
import pytest

from hbmols import FlowShop, InputError, Job, JobShop, Step
from hbmols.solving.start import checked_initial
from tests.fuzzing import rounds
from tests.problems.shop.general.reference import random_shop


def line(names, due=None):
    return FlowShop([[2, 2]] * len(names), due, jobs=list(names), machines=["Saw", "Oven"])


def shop(names, due=None, **options):
    steps, due = [Step({"Saw": 2}), Step({"Oven": 2})], due or [None] * len(names)
    return JobShop([Job(n, steps, due=d) for n, d in zip(names, due, strict=True)], **options)


def kept_line(names, due=None):
    return shop(names, due, overtaking=False)


def sequences(problem, solution):
    operations = problem.schedule(solution).operations
    return {m: "".join(o.job for o in operations if o.machine == m) for m in problem.machines}


def carried(today, yesterday, text):
    (solution,) = today.solutions_from(yesterday, yesterday.parse_solution(text)[np.newaxis])
    return sequences(today, solution)


@pytest.mark.parametrize("today", [line, shop, kept_line])
@pytest.mark.parametrize("yesterday", [line, shop, kept_line])
def test_a_new_job_goes_where_it_costs_least(yesterday, today, caplog):
    problem = today("abcN", [10, 6, 4, 8])
    assert carried(problem, yesterday("abcd"), "d c b a") == {"Saw": "cbNa", "Oven": "cbNa"}
    assert "jobs: 3 kept, 1 dropped, 1 new" in caplog.text


@pytest.mark.parametrize("named", [True, False])
def test_steps_keep_their_machines_and_sequences(named, caplog):
    def job(name, *steps, running=False):
        route = [Step(dict.fromkeys(on, 5), name=n if named else None) for n, on in steps]
        return Job(name, [replace(route[0], running=running), *route[1:]])

    route = ("10", "X"), ("20", "YZ"), ("30", "X")
    yesterday = JobShop([job(name, *route) for name in "abc"])
    plan = "c @ X > b @ X > a @ X > c @ Z > b @ Z > a @ Z > b @ X > c @ X > a @ X"
    today = JobShop(
        [
            job("a", route[0], ("20", "W"), route[2], running=True),
            job("b", *route[1:], ("40", "Y")),
            job("c", *route[1:]),
        ]
    )
    assert carried(today, yesterday, plan) == {"X": "abca", "W": "a", "Y": "b", "Z": "cb"}
    assert "steps: 7 kept, 2 dropped, 1 new" in caplog.text


def test_the_same_jobs_keep_their_plans_without_a_word(caplog):
    rng = np.random.default_rng(1)
    yesterday = random_shop(rng, 8)
    solutions = yesterday.space.sample(2, rng)
    assert np.array_equal(yesterday.solutions_from(yesterday, solutions), solutions)
    today = JobShop(**yesterday.stated | {"jobs": yesterday.stated["jobs"][::-1]})
    fitted = today.solutions_from(yesterday, solutions)
    assert np.array_equal(today.evaluate(fitted), yesterday.evaluate(solutions))
    assert not caplog.text


def test_any_shop_takes_the_plans_of_any_other(monkeypatch):
    monkeypatch.setattr(JobShop, "_STEPS_IN_A_MOMENT", 300)
    rng = np.random.default_rng(2)
    for _ in range(rounds(20)):
        yesterday, today = (
            random_shop(rng, *rng.integers(1, [8, 5]), overtaking=rng.random() < 0.7) for _ in "ab"
        )
        fitted = today.solutions_from(yesterday, yesterday.space.sample(2, rng))
        assert len(today.space.checked(fitted)) == 2


def test_of_a_long_front_a_spread_with_both_ends_is_carried():
    yesterday = line("abcdefgh")
    solutions = yesterday.space.sample(500, np.random.default_rng(3))
    fitted = line("abcdefghN").solutions_from(yesterday, solutions)
    assert len(fitted) == 50
    assert np.array_equal(fitted[fitted != 8].reshape(50, 8)[[0, -1]], solutions[[0, -1]])


def test_a_run_that_shares_no_job_is_refused():
    with pytest.raises(InputError, match="nor any other of its jobs"):
        carried(shop("xy"), line("ab"), "a b")


@pytest.mark.parametrize("today", [line, shop])
@pytest.mark.parametrize("yesterday", [line, shop])
def test_a_fronts_csv_is_carried_over_too(yesterday, today, tmp_path):
    earlier, problem = yesterday("abcd"), today("abcN", [10, 6, 4, 8])
    (text,) = earlier.format_solutions(earlier.parse_solution("d c b a")[np.newaxis])
    (tmp_path / "front.csv").write_text(f"order\n{text}\n")
    (solution,) = checked_initial(problem, tmp_path / "front.csv").solutions
    assert sequences(problem, solution) == {"Saw": "cbNa", "Oven": "cbNa"}
