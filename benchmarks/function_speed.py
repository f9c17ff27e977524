"""Evaluations a second: of compiled functions, of a batch, and on one or two processes.

`--compiled` uses only what release 0.1.0 has, so that two installs can be compared.
"""

import argparse
import contextlib
import logging
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from unittest import mock

import functions
import numpy as np

import hbmols

SECONDS = 3
COSTS = np.random.default_rng(1).integers(-50, 50, (2, 60))


def busy(x: np.ndarray) -> np.ndarray:
    """Some milliseconds of plain Python."""
    return COSTS @ x + 0 * sum(i * i for i in range(100_000))


def uneven(x: np.ndarray) -> np.ndarray:
    """Waits 10 ms, or in one call of ten 200 ms."""
    time.sleep(0.2 if COSTS[0] @ x % 10 == 0 else 0.01)
    return COSTS @ x


def model(rows: np.ndarray) -> np.ndarray:
    """Waits 20 ms, however many rows it gets."""
    time.sleep(0.02)
    return rows @ COSTS.T


def rate(problem: hbmols.Problem, **options: object) -> float:
    result = hbmols.solve(problem, time=SECONDS, seed=1, **options)
    return result.evaluations / result.seconds


def busy_share(workers: int) -> float:
    spent = []

    def timed(x: np.ndarray) -> np.ndarray:
        began, values = time.perf_counter(), uneven(x)
        spent.append(time.perf_counter() - began)
        return values

    with ThreadPoolExecutor(workers) as pool:
        began = time.perf_counter()
        rate(hbmols.Problem(timed, hbmols.Binary(60), "a,b"), executor=pool)
    return sum(spent) / workers / (time.perf_counter() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiled", action="store_true")
    only_compiled = parser.parse_args().compiled
    logging.getLogger("hbmols").setLevel(logging.ERROR)
    # These are speeds of calls, which the search of a sum would hardly make.
    with contextlib.suppress(ImportError, AttributeError):
        mock.patch("hbmols.problems.sums.probing.fewest_calls", return_value=np.inf).start()
    for task in (functions.tour, functions.knapsack, functions.landscape):
        print(f"{task.__name__}, compiled: {rate(functions.as_problem(task()), threads=1):,.0f}")
    if only_compiled:
        return
    print(f"a batch of 20 ms: {rate(hbmols.Problem(model, hbmols.Binary(60), batch=True)):,.0f}")
    rates = []
    for workers in (1, 2):
        with ProcessPoolExecutor(workers) as pool:
            rates.append(rate(hbmols.Problem(busy, hbmols.Binary(60)), executor=pool))
    print(
        f"1 and 2 processes: {rates[0]:,.0f} and {rates[1]:,.0f} ({rates[1] / rates[0]:.2f} times)"
    )
    print(f"8 workers on uneven calls are busy {busy_share(8):.0%} of the time")


if __name__ == "__main__":
    main()
