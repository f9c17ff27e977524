import subprocess
import sys

import numpy as np
import pytest

import hbmols
from hbmols.solving import checkpoint
from tests.problems.custom.helpers import are_distinct, plain
from tests.study.commands import wait_until

COSTS = np.random.default_rng(5).integers(-50, 50, (2, 40))


def problem_of(table=COSTS, calls=None, **options):
    return hbmols.Problem(plain(lambda x: table @ x, calls), hbmols.Binary(40), "a,b", **options)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_the_same_call_spends_only_what_is_left(algorithm, tmp_path):
    calls, file = [], tmp_path / "run.json"
    options = {"evaluations": 300, "algorithm": algorithm, "checkpoint": file}

    def breaks(x):
        if len(calls) == 120:
            raise OSError("the licence server is down")
        return COSTS @ x

    problem = hbmols.Problem(plain(breaks, calls), hbmols.Binary(40), "a,b")
    with pytest.raises(OSError, match="licence"):
        hbmols.solve(problem, **options)
    first = hbmols.load(file)
    second = hbmols.solve(problem, **options)
    assert first.evaluations < second.evaluations == 300 and len(calls) <= 304
    assert are_distinct(calls[:119] + calls[123:])
    assert second.settings.seed == first.settings.seed and second.seconds > first.seconds
    assert all((second.objectives <= point).all(axis=1).any() for point in first.objectives)
    third = hbmols.solve(problem, **options)
    assert third.objectives.tolist() == second.objectives.tolist() and len(calls) <= 307


@pytest.mark.parametrize(
    "other",
    [
        lambda: problem_of(COSTS + 1),
        lambda: problem_of(maximize="a"),
        lambda: problem_of(violation=lambda x: x.sum() - 1),
        lambda: hbmols.Problem(plain(lambda x: COSTS @ x), hbmols.Integer(0, [1] * 40), "a,b"),
        lambda: hbmols.read("ta001"),
    ],
)
def test_that_of_another_problem_is_refused_and_left_as_it_is(other, tmp_path):
    file = tmp_path / "run.json"
    hbmols.solve(problem_of(), evaluations=20, seed=1, checkpoint=file)
    before = file.read_bytes()
    with pytest.raises(hbmols.InputError, match=r"another problem.*left as it is"):
        hbmols.solve(other(), evaluations=40, checkpoint=file)
    assert file.read_bytes() == before


def test_a_file_that_is_no_run_is_refused_and_left_as_it_is(tmp_path):
    (file := tmp_path / "settings.json").write_text('{"mine": 1}')
    with pytest.raises(hbmols.InputError, match=r"not a saved run.*left as it is"):
        hbmols.solve(problem_of(), evaluations=20, checkpoint=file)
    assert file.read_text() == '{"mine": 1}'


def test_a_simulation_with_noise_goes_on(tmp_path):
    rng = np.random.default_rng(0)
    problem = hbmols.Problem(plain(lambda x: COSTS @ x + rng.random(2)), hbmols.Binary(40))
    for budget in (20, 40):
        result = hbmols.solve(problem, evaluations=budget, checkpoint=tmp_path / "run.json")
    assert result.evaluations == 40


_COMMAND = """
from hbmols.solving import checkpoint
from hbmols.cli import main
checkpoint.INTERVAL_SECONDS = 0.01
main()
"""


def test_the_command_goes_on_after_kill_9(tmp_path):
    file = tmp_path / "run.json"
    line = [
        sys.executable,
        "-c",
        _COMMAND,
        "solve",
        "ta051",
        "--threads",
        "1",
        "--checkpoint",
        file,
    ]
    with subprocess.Popen([*line, "--time", "600"]) as process:
        try:
            wait_until(lambda: file.exists() or process.poll() is not None)
        finally:
            process.kill()
    first = hbmols.load(file)
    assert first.stopped == "checkpoint" and len(first)
    budget = first.evaluations + 1000
    subprocess.run([*line, "--evaluations", str(budget)], check=True, capture_output=True)
    second = hbmols.load(file)
    assert (second.stopped, second.evaluations) == ("evaluations", budget)
    assert all((second.objectives <= point).all(axis=1).any() for point in first.objectives)


def test_a_compiled_function_goes_on(tmp_path):
    problem = hbmols.Problem(lambda x: (x[0] + x[1], -x[1] - x[2]), hbmols.Binary(40))
    for budget in (3000, 6000):
        result = hbmols.solve(problem, evaluations=budget, checkpoint=tmp_path / "run.json")
    assert (result.evaluations, result.objectives.tolist()) == (6000, [[0, -1], [1, -2]])


def test_it_is_saved_while_a_function_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "INTERVAL_SECONDS", 0)
    file, seen = tmp_path / "run.json", []

    def look(_):
        return file.exists() and (seen.append(hbmols.load(file)) or True)

    hbmols.solve(problem_of(), time=60, checkpoint=file, callback=look)
    np.testing.assert_array_equal(seen[0].objectives, seen[0].solutions @ COSTS.T)
    assert len(seen[0].tried.solutions) == seen[0].evaluations > 0
