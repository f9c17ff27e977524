"""What the benchmarks share: a pool with a process a core, scores, and tables."""

import logging
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import moocore
import numpy as np

from hbmols.solving.settings import usable_cores

logging.getLogger("hbmols").setLevel(logging.ERROR)


def run_all(function: Callable[..., Any], jobs: Iterable[tuple]) -> dict[tuple, Any]:
    with ProcessPoolExecutor(usable_cores()) as pool:
        futures = {job: pool.submit(function, *job) for job in jobs}
        return {job: future.result() for job, future in futures.items()}


def scorer(fronts: Sequence[np.ndarray], wide: bool = False) -> Callable[[np.ndarray], float]:
    """The percentage of the pooled fronts' hypervolume that a front has.

    The reference point is the pooled front's worst value plus its range. If `wide`, it is the
    worst value in any of the fronts, plus a tenth of the range, so that poor fronts score too.
    """
    points = np.vstack([front for front in fronts if len(front)]).astype(float)
    best = moocore.filter_dominated(points)
    span = points if wide else best
    reference = span.max(axis=0) + np.ptp(span, axis=0) * (0.1 if wide else 1)
    whole = moocore.hypervolume(best, ref=reference)
    return lambda front: (
        100 * moocore.hypervolume(front, ref=reference) / whole if len(front) else 0
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        cells = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |")
