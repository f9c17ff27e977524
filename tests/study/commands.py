"""Helpers for the tests that run `hbmols study` as users do."""

import subprocess
import sys
import time

import psutil

STUDY = [sys.executable, "-m", "hbmols", "study"]


def write_study(folder, budget="evaluations = 2000", runs=2, algorithms=("hbmols", "ibmols-eps")):
    text = f"{budget}\nruns = {runs}\nalgorithms = {list(algorithms)}\n"
    (folder / "s.toml").write_text(f'{text}[[instances]]\nsources = ["20_05_01"]\n')


def start(folder, *more, **options):
    line = [*STUDY, "s.toml", "--out", "out", *more]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        line, cwd=folder, encoding="utf-8", errors="replace", **pipes, **options
    )


def run_files(folder):
    return {path.name: path.read_bytes() for path in (folder / "out" / "runs").glob("*")}


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
