"""Seconds and peak memory at the largest sizes, and for input just past each limit. Unix only.

    python benchmarks/sizes.py              # all
    python benchmarks/sizes.py refusals     # or factories, or workbook

Each figure is that of a whole command in its own process; only a factory's seconds leave out the
search. The factories come from the generator in ../shared/benchmark, and need it.
"""

import argparse
import json
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple

from past_limits import CASES

SHARED = Path(__file__).resolve().parents[2] / "shared/benchmark"
MEMORY_CAP = 2**30
SEARCH = ["--seed", "1", "--threads", "1"]


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: int
    said: str


def measure(*arguments: str, status: int = 0, cap: int | None = None) -> Measured:
    """Run a command of hbmols, which must end with this status."""

    def limit() -> None:
        if cap:
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))

    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "hbmols", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=limit,
    ) as process:
        assert process.stderr
        said = process.stderr.read()
        _, ending, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ending)
    if process.returncode != status:
        sys.exit(f"hbmols {' '.join(arguments)} ended with {process.returncode}:\n{said}")
    megabytes = used.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return Measured(time.perf_counter() - began, used.ru_utime + used.ru_stime, megabytes, said)


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call in another process, since a command's peak memory starts from that of its parent."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(function, *arguments).result()


def write_factory(jobs: int) -> list[str]:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(SHARED))
    import shops

    return shops.load(f"factory:{jobs}_1").write(".")


def search_in(path: str) -> tuple[float, int]:
    """The seconds and the points of a saved run."""
    run = json.loads(Path(path).read_bytes())
    return run["seconds"], len(run["front"]["objectives"])


def factories() -> Iterator[tuple[str, Measured]]:
    if not SHARED.is_dir():
        print(f"The factories are left out, since there is no {SHARED}.", file=sys.stderr)
        return
    options = [*SEARCH, "--objectives", "makespan,weighted-tardiness,changeover"]
    outputs = [f"--out=factory.{suffix}" for suffix in ("json", "html", "xlsx")]
    for jobs in (500, 5_000):
        tables = apart(write_factory, jobs)
        if jobs == 500:
            measure("solve", *tables, *options, "--time=0.1")  # fills the cache of compiled code
        whole = measure("solve", *tables, *options, "--time=10", *outputs)
        seconds, points = apart(search_in, "factory.json")
        yield (
            f"Factory of {jobs:,} jobs, {points} points: page, workbook and run, beyond the search",
            whole._replace(seconds=whole.seconds - seconds),
        )


def workbook() -> Iterator[tuple[str, Measured]]:
    measure("solve", "10000_500_01", *SEARCH, "--time=3", "--out=largest.json")
    _, points = apart(search_in, "largest.json")
    for what, suffix in (("workbook", "xlsx"), ("page", "html")):
        label = f"Flow shop of 10,000 jobs on 500 machines, {points} points: {what} from the run"
        yield label, measure("report", "largest.json", f"--out=largest.{suffix}")


def refusals() -> Iterator[tuple[str, Measured]]:
    for label, write in CASES.items():
        measured = measure(*apart(write), status=2, cap=MEMORY_CAP)
        if "past the limit" not in measured.said:
            sys.exit(f"{label} was refused for another cause:\n{measured.said}")
        yield f"Refusing {label}", measured


def main() -> None:
    parts = {part.__name__: part for part in (factories, workbook, refusals)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    print("| What | Seconds | CPU seconds | Peak MB |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name in [chosen] if chosen else parts:
            for label, (seconds, cpu_seconds, megabytes, _) in parts[name]():
                print(f"| {label} | {seconds:.1f} | {cpu_seconds:.1f} | {megabytes} |", flush=True)


if __name__ == "__main__":
    main()
