import json
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest

from hbmols import Job, JobShop, Step
from hbmols.io.run_json import dump_run, load_run, parse_run
from hbmols.problems.kinds import problem_data
from tests.fuzzing import rounds
from tests.io import test_run_json as runs
from tests.problems.shop.general.reference import random_shop
from tests.sample_runs import result_with


def general_shop():
    """A run with every field of the kind `jobshop`."""
    frame = [
        Step({"Saw": 0.5}, running=True, name="10"),
        Step({"Weld 1": 2.5, "Weld 2": 3}, wait=4, name="20"),
    ]
    problem = JobShop(
        [
            Job("Frame", frame, due=8, family="red"),
            Job("Cart", [Step({"Weld": 9}, after=["Frame"])], release=-2, weight=1.5, family="ash"),
        ],
        objectives="makespan,weighted-tardiness,changeover",
        groups={"Weld": ["Weld 1", "Weld 2"]},
        changeovers={"Weld": {"red": {"ash": 0.25}}},
        shifts={"Weld": "Mon-Fri 06:00-14:20"},
        closed=[(date(2027, 3, 2), date(2027, 3, 2), "Weld 1")],
        unit="hours",
        start=datetime(2027, 3, 1, 6),
        name="operations.csv",
    )
    problem.carry({"Customer": ["Ada", "=B2"]})
    solutions = np.array([[0, 1, 4]])
    return result_with(problem, problem.evaluate(solutions), solutions)


def test_the_kept_sample_still_opens():
    """This file stands for what users have saved. Never write it again."""
    run = load_run(Path(runs.__file__).parent / "format2" / "general_shop.json")
    runs.assert_same(run, general_shop())
    assert json.loads(dump_run(run))["format"] == 2
    assert run.objectives.tolist() == [[31 + 2 / 3, 0, 0]]


@pytest.mark.parametrize("overtaking", [True, False])
def test_a_random_shop_comes_back_whole(overtaking):
    rng = np.random.default_rng(1)
    for _ in range(rounds(10)):
        problem = random_shop(rng, rng.integers(1, 7), rng.integers(1, 5), overtaking=overtaking)
        solutions = problem.space.sample(2, rng)
        run = result_with(problem, problem.evaluate(solutions), solutions)
        restored = parse_run(dump_run(run).decode(), "run.json").problem
        assert problem_data(restored) == problem_data(problem)
        assert restored.fingerprint() == problem.fingerprint()
        assert restored.schedule(solutions[0]).operations == run.schedule(0).operations


def test_any_damage_gives_a_run_or_our_error():
    runs.test_any_damage_gives_a_run_or_our_error(general_shop)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["machine", 0], 3, '"problem.machine" must hold numbers from 0 to 2'),
        (["after", 0], [0, 1], "cannot wait for another job"),
        (["after", 0], [2, 1], "in a circle"),
        (["calendars", 0, "weekly"], [[2**63 - 1, -(2**63)]], "shifts of at most a week"),
        (["calendars", 0, "closed"], [[0, 10**12]], "past the limit of 20 years"),
    ],
)
def test_a_wrong_field_is_named(path, value, message):
    text = runs.edited(json.loads(dump_run(general_shop())), ["problem", *path], value)
    with pytest.raises(ValueError, match=rf"run\.json: .*{message}"):
        parse_run(text, "run.json")
