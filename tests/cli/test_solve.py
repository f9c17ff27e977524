import csv
import dataclasses
import errno
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from hbmols import solver
from hbmols.io.sources import read
from hbmols.result import Result, load

QUICK = ("--evaluations", "3000", "--seed", "1", "--threads", "1")
JOBS = 'job,Saw,Sand,due\n=B2,3,2,5\n"[red]a > b",1,4,6\n:smile: Größe,5,1,7\nDesk,2,2,9\n'
PROGRAM = (sys.executable, "-m", "hbmols")
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX terminals and signals")


def test_a_run_prints_a_summary_and_writes_each_output(command):
    names = ("a.csv", "a.json", "a.html", "a.xlsx")
    status, out, _ = command("solve", "ta001", *QUICK, *(f"--out={name}" for name in names))
    assert status == 0
    assert sorted(path.name for path in Path().iterdir()) == sorted(names)
    assert "ta001: 20 jobs on 5 machines\nauto, seed 1, 1 thread" in out
    header, *rows = csv.reader(Path("a.csv").read_text().splitlines())
    orders = np.array([row[-1].split() for row in rows], int) - 1
    assert header == ["makespan", "tardiness", "order"]
    assert read("ta001").evaluate(orders).tolist() == [list(map(int, row[:2])) for row in rows]
    assert np.array_equal(load("a.json").solutions, orders)
    assert re.search(rf"1 +{rows[0][0]} +{rows[0][1]} +{rows[0][2]}", out)


def test_the_options_reach_the_search(command):
    line = "ta001 ta002 --objectives makespan,makespan:2 --objectives flowtime --algorithm hbmols"
    command("solve", *line.split(), "--population=7", "--margin=0.5", *QUICK, "--out=a.json")
    result = load("a.json")
    assert result.problem.objectives == ("makespan", "makespan:2", "flowtime")
    assert dataclasses.astuple(result.settings) == ("hbmols", None, 3000, 1, 1, 7, 0.5)


def test_a_planner_sees_the_columns_and_the_picks_and_can_go_on(command):
    Path("jobs.csv").write_text(JOBS, "utf-8")
    status, out, err = command("solve", "jobs.csv", *QUICK, "--out", "front.csv")
    assert status == 0
    assert err.count('"Saw", "Sand"') == 1
    assert all(text in out for text in ("Recommended", "[red]a > b", ":smile: Größe"))
    again = command("solve", "jobs.csv", "--evaluations=1", "--initial=front.csv", "--out=b.csv")
    assert again.status == 0
    fronts = [Path(name).read_text("utf-8").splitlines() for name in ("front.csv", "b.csv")]
    assert len({str([row.split(",")[:2] for row in front]) for front in fronts}) == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gone.txt", "gone.txt: there is no such file"),
        ("ta001 --objectives makspan", 'Did you mean "makespan"'),
        ("ta001 ta051", "need the same size"),
        ("ta001 --out a.pdf", "a.pdf: the name of an output must end in"),
        ("ta001 --out no/a.csv", "there is no folder"),
        ("jobs.csv --out ./jobs.csv", "never overwritten"),
        ("ta001 --initial old.csv --out old.csv", "never overwritten"),
        ("jobs.csv --changeovers old.csv --out old.csv", "never overwritten"),
        ("ta001 --initial old.csv", "old.csv, row 2: the order has 2 entries"),
        ("ta001 --algorithm nsga", "ibmols-eps"),
        ("ta001 --time -1", "time"),
    ],
)
def test_bad_input_exits_with_2_and_changes_no_file(command, line, message):
    files = {"jobs.csv": JOBS, "old.csv": "order\n1 2\n", "kept.json": "old"}
    for name, text in files.items():
        Path(name).write_text(text, "utf-8")
    status, out, err = command("solve", *line.split(), "--out", "kept.json")
    assert (status, out) == (2, "")
    assert err.startswith("Error: ") and err.count("\n") == 1 and message in err
    assert {path.name: path.read_text("utf-8") for path in Path().iterdir()} == files


def test_a_failed_output_costs_neither_the_others_nor_the_run(command, monkeypatch):
    search = solver.solve

    def search_and_lose_the_folder(*arguments, **options):
        Path("usb").rmdir()
        return search(*arguments, **options)

    Path("usb").mkdir()
    monkeypatch.setattr(solver, "solve", search_and_lose_the_folder)
    status, _, err = command("solve", "ta001", *QUICK, "--out=usb/a.json", "--out=a.csv")
    (rescued,) = Path().glob("hbmols-rescued-*.json")
    assert status == 2 and "there is no folder usb" in err and rescued.name in err
    assert len(load(rescued)) == len(Path("a.csv").read_text().splitlines()) - 1


def test_with_every_disk_full_the_front_is_printed(command, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    command("solve", "ta001", *QUICK, "--out=a.csv")
    front = Path("a.csv").read_text()
    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr(Path, "home", Path.cwd)
    monkeypatch.setattr("tempfile.gettempdir", Path.cwd)
    status, out, err = command("solve", "ta001", *QUICK, "--out=a.csv")
    assert status == 2 and "no space left" in err and front in out
    assert [path.read_text() for path in Path().iterdir()] == [front]


def test_ctrl_c_while_writing_damages_nothing(command, monkeypatch):
    save = Result.save

    def impatient(*arguments):
        signal.raise_signal(signal.SIGINT)
        save(*arguments)

    monkeypatch.setattr(Result, "save", impatient)
    assert command("solve", "ta001", *QUICK, "--out=a.json", "--out=a.csv").status == 0
    assert len(load("a.json")) == len(Path("a.csv").read_text().splitlines()) - 1


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_front(tmp_path):
    ours, theirs = os.openpty()
    line = [*PROGRAM, "solve", "ta051", "--time=100", "--threads=1", "--out", tmp_path / "a.json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"points?, best makespan [\d,]+, tardiness", shown):
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=60)
    os.close(ours)
    assert process.returncode == 130 and b"stopped by Ctrl-C" in out
    assert json.loads((tmp_path / "a.json").read_text())["stopped"] == "interrupt"


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.parametrize("in_background", [False, True])
def test_a_search_that_is_ended_keeps_its_front(command, monkeypatch, name, in_background):
    @contextmanager
    def ending(*_):
        yield lambda *_: signal.raise_signal(getattr(signal, name))

    monkeypatch.setattr("hbmols.cli.progress.progress_bar", ending)
    before = signal.signal(signal.SIGINT, signal.SIG_IGN if in_background else signal.SIG_DFL)
    try:
        status = command("solve", "ta001", "--time=20", "--threads=1", "--out=a.json").status
    finally:
        signal.signal(signal.SIGINT, before)
    assert status == 130 and load("a.json").stopped == "interrupt"


@posix_only
def test_closed_pipes_cost_no_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    line = [*PROGRAM, "solve", "6_3_01", *QUICK, "--out", tmp_path / "a.json"]
    status = subprocess.run(line, stdout=writer, stderr=writer).returncode
    os.close(writer)
    assert status == 0 and len(load(tmp_path / "a.json"))


def imported_by(*arguments, folder=None):
    line = [sys.executable, "-X", "importtime", "-m", "hbmols", *arguments]
    done = subprocess.run(line, capture_output=True, text=True, cwd=folder)
    return done.returncode, set(re.findall(r"\| +([\w.]+)$", done.stderr, re.MULTILINE))


@pytest.mark.parametrize(("line", "status"), [("--help", 0), ("solve --time soon ta001", 2)])
def test_help_and_usage_errors_load_no_numba(line, status):
    ending, modules = imported_by(*line.split())
    assert ending == status and "typer" in modules
    assert "numba" not in modules


def test_a_plain_run_loads_nothing_that_it_does_not_need(tmp_path):
    status, modules = imported_by(
        "solve", "ta001", *QUICK, "--out=a.csv", "--out=a.json", folder=tmp_path
    )
    assert status == 0 and "hbmols.result" in modules
    heavy = "jinja2 plotly python_calamine xlsxwriter charset_normalizer dask moocore pandas"
    assert not modules & set(heavy.split())
