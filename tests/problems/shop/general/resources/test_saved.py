import json
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest

from hbmols import InputError, Job, JobShop, Step, Worker, solve
from hbmols.io.run_json import dump_run, load_run, parse_run
from hbmols.problems.kinds import problem_data
from tests.fuzzing import mutations
from tests.io import test_run_json as runs
from tests.problems.shop.general.resources.reference import random_shop
from tests.sample_runs import result_with

SAMPLE = Path(runs.__file__).parent / "format3" / "resources.json"


def staffed_run():
    """A run with every field of "resources"."""
    frame = [
        Step({"Laser": 80}, lots=4),
        Step({"Lathe": 140}, needs={"Machinists": 0.5}, setup=20, setup_needs={"Setters": 1}),
        Step({"Weld 1": 150, "Weld 2": 170}, needs={"Welding": 1, "Jig": 1}, pin=900),
        Step({"Oven": 240}),
        Step(1440),
        Step({("Bench", "Kim"): 30, ("Bench", "Lee"): 45}),
    ]
    problem = JobShop(
        [Job("Frame", frame, size=2, due=2000), Job("Cart", [Step({"Oven": 250})], size=1.5)],
        people=[
            Worker("Machinists", count=3, shifts="Mon-Fri 06:00-14:00"),
            Worker("Machinists", count=2, shifts="Mon-Fri 14:00-22:00"),
            Worker("Setters"),
            Worker("Kim", skills=["Welding"]),
            Worker("Lee", skills=["Welding"]),
        ],
        tools={"Jig": 1},
        ovens={"Oven": 4},
        closed=[(date(2027, 3, 2), date(2027, 3, 2), "Kim"), (0, 60, "Jig"), (10, 20)],
        start=datetime(2027, 3, 1),
        unit="minutes",
    )
    plan = problem.parse_solution(
        "Frame @ Weld 2 @ Lee > Frame @ Laser > Frame @ Lathe @ behind > Cart @ Oven @ with next > "
        "Frame @ Oven > Frame @ (no machine) > Frame @ Bench @ Kim"
    )
    return result_with(problem, problem.evaluate([plan]), plan[np.newaxis])


def test_the_kept_sample_still_opens():
    """This file stands for what users have saved. Never write it again."""
    run = load_run(SAMPLE)
    runs.assert_same(run, staffed_run())
    assert json.loads(dump_run(run))["format"] == 3
    assert run.objectives.tolist() == [[2910, 910]]


def test_a_saved_shop_is_the_same_shop_and_so_is_its_copy():
    rng = np.random.default_rng(3)
    for number in range(8):
        shop, _ = random_shop(rng, dated=number > 1, line=number == 4)
        plans = shop.space.sample(2, rng)
        loaded = parse_run(dump_run(result_with(shop, shop.evaluate(plans), plans)).decode(), "run")
        assert problem_data(loaded.problem) == problem_data(shop)
        assert loaded.problem.replace().evaluate(plans).tolist() == shop.evaluate(plans).tolist()


def test_any_damaged_file_is_refused_or_read():
    refused = 0
    for data in mutations(SAMPLE.read_bytes(), 150):
        try:
            parse_run(data.decode("latin-1"), "run")
        except InputError:
            refused += 1
    assert refused > 50


def test_a_checkpoint_goes_on_and_is_refused_for_other_people(tmp_path):
    rng, path = np.random.default_rng(4), tmp_path / "run.json"
    shop, stated = random_shop(rng, jobs=8, pins=False)
    first = solve(shop, evaluations=200, checkpoint=path, threads=1)
    second = solve(shop, evaluations=400, checkpoint=path, threads=1)
    assert second.evaluations == 400
    assert (second.objectives.min(axis=0) <= first.objectives.min(axis=0)).all()
    with pytest.raises(InputError, match="of another problem"):
        solve(shop.replace(people=[*stated["people"], Worker("Crew")]), checkpoint=path)


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv"])
def test_every_output_is_written(suffix, tmp_path):
    project = JobShop([Job(name, [Step(5, needs={"Jig": 1})]) for name in "AB"], tools={"Jig": 1})
    for result in staffed_run(), solve(project, evaluations=9):
        result.save(path := tmp_path / f"run.{suffix}")
        assert path.stat().st_size
