"""The arguments of `solve`, checked and with their defaults."""

import math
import numbers
import os
import secrets
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, suggest
from hbmols.problems.base import BaseProblem
from hbmols.run import ALGORITHMS, Settings
from hbmols.search.population import paper_population

DEFAULT_SECONDS = 10.0


def usable_cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, limits.THREADS)


def checked_settings(
    problem: BaseProblem,
    algorithm: str,
    time: Any,
    evaluations: Any,
    seed: Any,
    threads: Any,
    population: Any,
    margin: Any,
) -> Settings:
    if algorithm not in ALGORITHMS:
        raise InputError(
            f'"{algorithm}" is not an algorithm. {suggest(str(algorithm), ALGORITHMS)}'
        )
    if population is not None and algorithm == "auto":
        raise InputError(
            'population is for the paper\'s algorithms, such as "hbmols": "auto" has none.'
        )
    if margin is not None and algorithm != "hbmols":
        raise InputError('margin is for the algorithm "hbmols" alone.')
    if algorithm != "auto" and problem.space.is_real:
        raise InputError(
            f'"{algorithm}" lists the neighbours of a solution, and real variables have no such '
            'list. Use algorithm="auto", or an Integer that the function scales.'
        )
    if time is None and evaluations is None:
        time = DEFAULT_SECONDS
    if algorithm != "auto" and population is None:
        population = paper_population(problem)
    if algorithm == "hbmols" and margin is None:
        margin = 1.0
    return Settings(
        algorithm=algorithm,
        time=None if time is None else _positive("time", time, 1e9),
        evaluations=None
        if evaluations is None
        else checked_whole("evaluations", evaluations, 1, 10**18),
        seed=checked_seed(seed),
        threads=usable_cores()
        if threads is None
        else checked_whole("threads", threads, 1, limits.THREADS),
        population=None
        if population is None
        else checked_whole("population", population, 1, limits.POPULATION),
        margin=None if margin is None else _positive("margin", margin, 1e9),
    )


def checked_seed(seed: Any) -> int:
    return secrets.randbelow(2**31) if seed is None else checked_whole("seed", seed, 0, 2**64 - 1)


def _positive(name: str, value: Any, most: float) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not 0 < float(value) <= most
    ):
        raise InputError(
            f"{name} must be a number above 0 and at most {most:,.0f}, and is {value!r}."
        )
    return float(value)


def checked_whole(name: str, value: Any, least: int, most: int) -> int:
    real = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if not real or not least <= value <= most or value != math.floor(value):
        raise InputError(
            f"{name} must be a whole number from {least} to {most:,}, and is {value!r}."
        )
    return int(value)
