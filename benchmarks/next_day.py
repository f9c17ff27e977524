"""Does yesterday's run help today? 120 jobs, of which 3 were finished and 3 are new.

    python benchmarks/next_day.py

Prints today's hypervolume after 0.2 s from yesterday's run, after 0.2 s from nothing and after 5 s
from nothing, each as a share of that of the three fronts together, and the time that it took to fit
the run in. Yesterday had 5 s.
"""

import argparse
import logging
import time
from datetime import datetime

import moocore
import numpy as np

import hbmols
from hbmols import FlowShop, Job, JobShop, Step

JOBS, CHANGES, CENTRES = 120, 3, 8


def times_of(seed: int, today: bool) -> tuple[list[int], np.ndarray, np.ndarray]:
    """The day's jobs, and the times and due dates (from 0 to 1) of all jobs."""
    rng = np.random.default_rng(seed)
    times, due = rng.integers(10, 100, (JOBS + CHANGES, CENTRES)), rng.random(JOBS + CHANGES)
    by_due_date = np.argsort(due[:JOBS])
    if not today:
        return list(range(JOBS)), times, due
    return sorted(set(range(JOBS + CHANGES)) - set(by_due_date[:CHANGES].tolist())), times, due


def wide_table(seed: int, today: bool) -> FlowShop:
    jobs, times, due = times_of(seed, today)
    return FlowShop(times[jobs], (500 + 6_000 * due[jobs]).round(), jobs=list(map(str, jobs)))


def general_shop(seed: int, today: bool) -> JobShop:
    jobs, times, due = times_of(seed, today)

    def job(number: int) -> Job:
        route = np.random.default_rng([seed, number]).permutation(CENTRES)[:5].tolist()
        steps = [Step({f"C{k}": times[number, k]}, name=f"C{k}") for k in route]
        return Job(str(number), steps, due=round(300 + 3_000 * due[number]), family=str(number % 4))

    return JobShop(
        map(job, jobs),
        groups={f"C{k}": [f"C{k}a", f"C{k}b"] for k in range(CENTRES)},
        changeovers={str(a): {str(b): 10 * (a != b) for b in range(4)} for a in range(4)},
        shifts="Mon-Fri 06:00-22:00",
        start=datetime(2027, 3, 1, 6),
        unit="minutes",
    )


def shares(*fronts: np.ndarray) -> list[float]:
    both = np.vstack(fronts)
    reference = both.max(axis=0) + 0.1 * np.ptp(both, axis=0) + 1
    whole = moocore.hypervolume(both, ref=reference)
    return [moocore.hypervolume(front, ref=reference) / whole for front in fronts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--time", type=float, default=0.2)
    parser.add_argument("--long", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    logging.getLogger("hbmols").setLevel(logging.ERROR)
    print("shop          seed  from yesterday  from nothing  the long run  fitting (s)")
    for make in (wide_table, general_shop):
        for seed in range(1, options.seeds + 1):
            run = hbmols.solve(make(seed, False), seed=seed, threads=1, time=options.long)
            today, began = make(seed, True), time.perf_counter()
            initial = today.solutions_from(run.problem, run.solutions)
            fitting = time.perf_counter() - began
            starts = (initial, options.time), (None, options.time), (None, options.long)
            runs = [hbmols.solve(today, seed=seed, threads=1, initial=s, time=t) for s, t in starts]
            cells = "".join(f"{share:>14.3f}" for share in shares(*(r.objectives for r in runs)))
            print(f"{make.__name__:<13} {seed:>4}  {cells}  {fitting:>11.2f}")


if __name__ == "__main__":
    main()
