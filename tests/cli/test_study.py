import csv
import json
import os
import shutil
import signal
import sys
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from hbmols.cli.program import run
from hbmols.io.run_json import load_run
from hbmols.io.sources import read
from hbmols.solver import solve
from hbmols.study.running import worker
from hbmols.study.running.results import Failure
from hbmols.study.running.worker import attempt
from tests.study.commands import has_ended, run_files, start, wait_until, write_study

SAMPLE = Path(__file__).parents[1] / "study" / "format-1"


@pytest.fixture
def hbmols(tmp_path, monkeypatch, capsys):
    """Runs a study command in this process, and its runs too, which saves starting workers."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "hbmols.cli.study_progress.run_locally", lambda tasks, _: ((t, attempt(t)) for t in tasks)
    )

    def hbmols(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            run(["study", *(arguments or ("s.toml", "--out", "out"))])
        printed = "".join(capsys.readouterr())
        assert stop.value.code == status, printed
        return printed

    return hbmols


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_a_dry_run_counts_and_writes_nothing(hbmols, tmp_path):
    write_study(tmp_path, "time = 30", runs=20)
    printed = hbmols("s.toml", "--out", "out", "--dry-run")
    assert "40 runs" in printed and "20.0 minutes in all" in printed
    assert not (tmp_path / "out").exists()


def test_only_new_work_is_done_and_a_run_can_be_repeated_alone(hbmols, tmp_path):
    write_study(tmp_path, algorithms=["hbmols"])
    hbmols()
    before = run_files(tmp_path)
    write_study(tmp_path, runs=3, algorithms=["auto", "hbmols"])
    assert "2 finished and 4 to do" in hbmols()
    assert len(run_files(tmp_path)) == 6 and before.items() <= run_files(tmp_path).items()
    for row in rows_of(tmp_path / "out" / "scores.csv"):
        settings = {"algorithm": row["algorithm"], "seed": int(row["seed"])}
        alone = solve(read("20_05_01"), evaluations=2000, threads=1, **settings)
        saved = load_run(tmp_path / "out" / "runs" / row["file"])
        assert saved.objectives.tolist() == alone.objectives.tolist()


def test_another_budget_or_a_changed_instance_is_never_mixed_in(hbmols, tmp_path):
    for budget, cut in [(100, 1), (200, 1), (200, 2)]:
        (tmp_path / "jobs.csv").write_text(f"job,cut,paint,due\na,{cut},2,3\nb,2,1,4\nc,3,3,3\n")
        text = f'evaluations = {budget}\nruns = 1\n[[instances]]\nsources = ["jobs.csv"]'
        (tmp_path / "s.toml").write_text(text)
        old = run_files(tmp_path)
        printed = hbmols()
        assert (f"{len(old)} runs with another budget" in printed) == bool(old)
        used = {row["file"] for row in rows_of(tmp_path / "out" / "scores.csv")}
        assert len(used) == 3 and used == run_files(tmp_path).keys() - old.keys()


def test_damaged_runs_are_reported_kept_and_done_again(hbmols, tmp_path):
    write_study(tmp_path)
    hbmols()
    table = (tmp_path / "out" / "table.csv").read_bytes()
    cut, empty, swapped, whole = sorted((tmp_path / "out" / "runs").iterdir())
    cut.write_bytes(cut.read_bytes()[:500])
    empty.write_bytes(b"")
    swapped.write_bytes(whole.read_bytes())
    printed = hbmols()
    assert [path.name in printed for path in (cut, empty, swapped, whole)] == [True] * 3 + [False]
    assert len(list((tmp_path / "out" / "damaged").iterdir())) == 3
    assert (tmp_path / "out" / "table.csv").read_bytes() == table

    whole.write_bytes(whole.read_bytes().replace(b'"format": 1', b'"format": 99'))
    assert "Upgrade hbmols" in hbmols(status=2)
    assert whole.exists()


def test_a_failing_run_loses_no_other(hbmols, tmp_path, monkeypatch):
    def first_fails(tasks, _):
        yield tasks[0], Failure("no memory.")
        yield from ((task, attempt(task)) for task in tasks[1:])

    write_study(tmp_path)
    monkeypatch.setattr("hbmols.cli.study_progress.run_locally", first_fails)
    assert "run 1 of hbmols on 20_05_01 failed: no memory" in hbmols(status=1)
    assert "covers 3 of 4 runs" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_run_without_a_solution_is_a_failure_and_is_not_stored(hbmols, tmp_path, monkeypatch):
    def empty(problem, **options):
        found = solve(problem, **options)
        return replace(found, objectives=found.objectives[:0], solutions=found.solutions[:0])

    write_study(tmp_path)
    monkeypatch.setattr(worker, "solve", empty)
    assert "before it had a solution" in hbmols(status=1)
    assert not run_files(tmp_path)


def test_the_papers_tables_in_separate_commands(hbmols, tmp_path, data, monkeypatch):
    def untimed(problem, *, time=None, evaluations=None, **options):
        found = solve(problem, evaluations=300, **options)
        return replace(found, settings=replace(found.settings, time=time, evaluations=evaluations))

    monkeypatch.setattr(worker, "solve", untimed)
    common = ("paper", "--runs", "1", "--out", "out", "--data", f"{data}/qaplib")
    hbmols(*common, "--tables", "9")
    assert "covers 6 of 33 runs" in hbmols(*common, "--tables", "5,9", "--report-only")
    printed = hbmols(*common, "--tables", "5,9")
    assert "6 finished and 27 to do" in printed and "of 11 rows" in printed
    means = rows_of(tmp_path / "out" / "table.csv")
    assert (means[0]["stand_in"], means[0]["published"]) == ("false", "0.031935")
    totals = [row for row in rows_of(tmp_path / "out" / "summary.csv") if row["table"] == "all"]
    released = "table rows same_best tied_best algorithm best_here bold_here best_in_paper"
    assert set(released.split()) <= set(totals[0])
    assert [row["best_in_paper"] for row in totals] == ["9", "0", "2"]
    for total in totals:
        own = [row for row in means if row["algorithm"] == total["algorithm"]]
        assert int(total["best_here"]) == sum(row["best"] == "true" for row in own)


def test_the_sample_of_format_1_opens_whole(hbmols, tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    before, table = run_files(tmp_path), rows_of(tmp_path / "out" / "table.csv")
    assert "4 finished and 0 to do" in hbmols()
    assert run_files(tmp_path) == before
    for old, new in zip(table, rows_of(tmp_path / "out" / "table.csv"), strict=True):
        assert old.items() <= new.items()
    processor = json.loads(next(iter(before.values())))["study"]["processor"]
    assert processor in (tmp_path / "out" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("s.toml", "--out must name"),
        ("s.toml --out s.toml", "a file is in the way"),
        ("s.toml --out out --scale 1", "are for `hbmols study paper`"),
        ("s.toml --out out --report-only", "no run of this study"),
        ("paper --out out --tables 6", '"6" is no table'),
        ("paper --out out --scale nan", "scale is nan"),
        ("paper --out out --tables 7 --data nowhere", "chr12a.dat: there is no such file"),
    ],
)
def test_bad_usage(hbmols, tmp_path, arguments, message):
    write_study(tmp_path)
    assert message in hbmols(*arguments.split(), status=2)


def test_a_held_folder_is_refused_and_a_killed_study_goes_on(hbmols, tmp_path):
    write_study(tmp_path, "time = 0.05", runs=1000)
    with start(tmp_path) as first:
        try:
            wait_until(lambda: len(run_files(tmp_path)) >= 2)
            assert "another hbmols study" in hbmols(status=2)
            workers = psutil.Process(first.pid).children()
        finally:
            first.kill()
    assert workers
    wait_until(lambda: all(map(has_ended, workers)), 20)
    before = run_files(tmp_path)
    write_study(tmp_path, "time = 0.05", runs=len(before) // 2 + 3)
    assert f"{len(before)} finished" in hbmols()
    assert before.items() < run_files(tmp_path).items()


@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C to a POSIX process group")
def test_ctrl_c_keeps_only_whole_runs(tmp_path):
    write_study(tmp_path, "time = 0.1", runs=1000)
    with start(tmp_path, start_new_session=True) as study:
        try:
            wait_until(lambda: run_files(tmp_path))
            os.killpg(study.pid, signal.SIGINT)
            _, errors = study.communicate(timeout=30)
        finally:
            study.kill()
    assert study.returncode == 130 and "Stopped" in errors and "Traceback" not in errors
    assert {json.loads(data)["stopped"] for data in run_files(tmp_path).values()} == {"time"}
