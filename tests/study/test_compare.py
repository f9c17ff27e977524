import csv
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from hbmols.errors import InputError
from hbmols.io.front_csv import dump_front
from hbmols.io.run_json import dump_run
from hbmols.io.sources import read
from hbmols.problems.custom.outline import Outline
from hbmols.problems.spaces import Permutation
from hbmols.run import Run, Settings
from hbmols.study.compare import compare

FULL, ENDS = [[0, 20], [1, 10], [2, 0]], [[0, 20], [2, 0]]
EXPECTED = {
    "hypervolume_difference": {"a": 0, "b": 0.25},
    "igd_plus": {"a": 0, "b": pytest.approx(0.5 / 3)},
    "epsilon": {"a": 0, "b": 0.5},
}


def run_of(problem, objectives=None, algorithm="auto"):
    count = 3 if objectives is None else len(objectives)
    solutions = problem.space.sample(count, np.random.default_rng(0))
    values = problem.evaluate(solutions) if objectives is None else np.array(objectives)
    return Run(problem, Settings(algorithm, 1.0, None, 1, 1), values, solutions, 1.0, 9, "time")


def command(*arguments, cwd):
    line = [sys.executable, "-m", "hbmols", "compare", *arguments]
    return subprocess.run(line, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace")


@pytest.mark.parametrize("runs", [FULL, [FULL, FULL], np.array([FULL] * 2), [np.array(FULL)]])
def test_runs_as_lists_and_arrays(runs):
    assert compare({"a": runs, "b": ENDS}).means == EXPECTED


@pytest.mark.parametrize(
    ("theirs", "warned"),
    [([[0, -19], [2, -11]], True), ([[0, 19], [2, 11]], False), ([[0, -900], [2, -800]], False)],
)
def test_a_negated_objective_gets_a_warning(theirs, warned, caplog):
    compare({"ours": [[0, 20], [2, 10]], "pymoo": theirs}, maximize="f2")
    assert caplog.text.count("looks negated") == warned
    assert ('"f2" looks negated in pymoo beside ours' in caplog.text) == warned


@pytest.mark.parametrize("maximize", ["f2", ["F2"], "2"])
def test_a_maximised_objective(maximize):
    flipped = {"a": np.array(FULL) * [1, -1], "b": np.array(ENDS) * [1, -1]}
    found = compare(flipped, maximize=maximize)
    assert (found.means, found.maximize) == (EXPECTED, ("f2",))


def test_a_saved_run_gives_its_names_and_directions_to_the_others(tmp_path):
    run = run_of(Outline(Permutation(3), ["cost", "gain"], ["gain"]), np.array(FULL) * [1, -1])
    (tmp_path / "a.json").write_bytes(dump_run(run))
    swapped = pd.DataFrame({"Gain": [-20, 0], "Cost": [0, 2]})
    assert compare({"b": swapped, "a": tmp_path / "a.json"}).means == EXPECTED
    with pytest.raises(InputError, match='minimises "cost"'):
        compare({"a": run}, maximize="cost")


def test_our_csv_and_json_of_one_run_tie(tmp_path):
    run = run_of(read("ta001"))
    (tmp_path / "a.csv").write_bytes(dump_front(run))
    (tmp_path / "a.json").write_bytes(dump_run(run))
    found = compare({"csv": tmp_path / "*.csv", "all": tmp_path, "run": run})
    assert [own.tolist() for own in found.scores["epsilon"].values()] == [[0], [0, 0], [0]]


@pytest.mark.parametrize(
    ("fronts", "message"),
    [
        ({}, "runs of each solver"),
        ({"a": FULL, "b": [[1, 2, 3]]}, "b has 3 objectives, and a has 2"),
        ({"a": [FULL, []]}, "a, run 2"),
        ({"a": np.empty((0, 2))}, "no points"),
        ({"a": [[1, np.nan]]}, "a: each value must be a number"),
        ({"a": [[1, "x"]]}, "numbers only"),
        ({"a": None}, "a: "),
        ({"a": "no-such-*.txt"}, "no files"),
        ({"a": run_of(read("ta001")), "b": run_of(read("ta002"))}, "different problems"),
        ({"a": run_of(read("ta001")), "b": pd.DataFrame({"tardiness": [1], "x": [2]})}, "match"),
    ],
)
def test_fronts_that_cannot_be_compared(fronts, message):
    with pytest.raises(InputError, match=message):
        compare(fronts)


def test_names_stay_text_in_the_tables(tmp_path):
    found = compare({"=a_1 & 5%": [FULL] * 4, "b": [ENDS] * 4})
    found.save(tmp_path / "t.csv")
    found.save(tmp_path / "t.tex")
    first, second, *_ = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    assert (first["solver"], first["bold"], second["bold"]) == ("'=a_1 & 5%", "true", "false")
    latex = (tmp_path / "t.tex").read_text()
    assert r"=a\_1 \& 5\% & 4 & \textbf{0.000000}" in latex and "b & 4 & 0.250000 &" in latex
    assert "*0.000000" in repr(found) and "*0.25" not in repr(found)


def test_the_module_is_cheap_to_import():
    heavy = "{'scipy', 'moocore', 'jinja2', 'plotly', 'numba'}"
    code = f"import sys, hbmols.study.compare, hbmols.cli.study; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_command(tmp_path):
    (tmp_path / "x.txt").write_text("0 20\n1 10\n2 0\n\n0 20\n2 0\n")
    (tmp_path / "y.csv").write_text("p,q\n0,20\n2,0\n")
    (tmp_path / "empty.txt").write_text("")
    done = command("x.txt", "[red]b=y.csv", "--out", "result", cwd=tmp_path)
    rows = [line.split()[:3] for line in done.stdout.splitlines()]
    assert ["x", "2", "[0.125000]"] in rows and ["[red]b", "1", "[0.250000]"] in rows
    written = {path.name for path in (tmp_path / "result").iterdir()}
    assert written == {"report.html", "table.csv", "table.tex"}
    for arguments, message in [
        (["x.txt", "empty.txt"], "empty.txt: the file is empty"),
        (["x.txt", "y.csv", "--out", "y.csv"], "never overwritten"),
        (["a=x.txt", "a=./x.txt"], "named twice"),
    ]:
        done = command(*arguments, cwd=tmp_path)
        assert done.returncode == 2 and message in done.stderr
