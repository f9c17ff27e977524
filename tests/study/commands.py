"""Helpers for the tests that run `hbmols study` as users do."""

import json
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


def start_cluster(dask, folder, workers):
    """The address of a scheduler on the loopback interface, its process, and its workers'."""
    contact = folder / "scheduler.json"
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", contact)
    wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    options = ("--nthreads", "1", "--no-nanny", "--local-directory", ".")
    return address, scheduler, [dask("worker", address, *options) for _ in range(workers)]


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
