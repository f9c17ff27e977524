"""Prints a digest of the seeded front of each algorithm on each kind of problem.

It uses the public interface alone, so the output of two installs can be compared with `diff`.
A change that is meant to keep the search as it is must keep every line.
"""

import hashlib
import itertools
import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import hbmols

ALGORITHMS = ("auto", "hbmols", "ibmols-eps", "ibmols-hyp")
THREADS = (1, 2)
BUILT_IN_EVALUATIONS = 1_000_000
FUNCTION_EVALUATIONS = 60_000

SIZE = 30
DISTANCE = np.random.default_rng(1).integers(1, 100, (2, SIZE, SIZE))
PRICE, PROFIT, SAVING = np.random.default_rng(2).integers(10, 100, (3, SIZE))


def tours(order: NDArray) -> tuple[int, int]:
    first = second = 0
    for place in range(SIZE):
        first += DISTANCE[0, order[place - 1], order[place]]
        second += DISTANCE[1, order[place - 1], order[place]]
    return first, second


def dear_start(order: NDArray) -> int:
    return PRICE[order[0]] + PRICE[order[1]] + PRICE[order[2]] - 120


def gain_and_price(amounts: NDArray) -> tuple[int, int]:
    return (PROFIT * amounts).sum(), (PRICE * amounts * amounts).sum()


def too_much_saving(amounts: NDArray) -> int:
    return (SAVING * amounts).sum() - 900


def built_in_problems() -> Iterator[tuple[str, Any]]:
    rng = np.random.default_rng(3)
    yield "flow shop", hbmols.read("ta021", objectives="makespan,flowtime")
    yield "flow shop, due dates", hbmols.read("ta041")
    yield "flow shop, one objective", hbmols.read("ta021", objectives="makespan")
    workshop = hbmols.FlowShop(
        rng.integers(1, 60, (25, 6)) / 2,
        due=rng.integers(100, 600, 25),
        release=rng.integers(0, 150, 25),
        weight=rng.integers(1, 5, 25),
        family=rng.integers(0, 4, 25).tolist(),
        changeovers=rng.integers(1, 20, (4, 4)) * (1 - np.eye(4)),
        objectives="makespan,weighted-tardiness,changeover",
    )
    yield "flow shop, releases and changeovers", workshop
    for names in ("makespan,tardiness,makespan:2", "makespan,tardiness,makespan:2,flowtime:2"):
        yield f"joined, {names}", hbmols.read("ta011", "ta012", objectives=names)
    for flows in (2, 3):
        matrices = rng.integers(0, 50, (1 + flows, 20, 20))
        yield f"QAP, {flows} flows", hbmols.QAP(matrices[0], matrices[1:])
    yield "enumerated", hbmols.read("5_3_01")


def function_problems() -> Iterator[tuple[str, Any]]:
    cases = (
        (hbmols.Permutation(SIZE), tours, (), dear_start),
        (hbmols.Binary(SIZE), gain_and_price, "f1", too_much_saving),
        (hbmols.Integer(0, [5] * SIZE), gain_and_price, "f1", too_much_saving),
    )
    for space, function, maximize, violation in cases:
        kind = type(space).__name__
        yield kind, hbmols.Problem(function, space, maximize=maximize)
        constrained = hbmols.Problem(function, space, maximize=maximize, violation=violation)
        yield f"{kind}, constrained", constrained


def digest(result: hbmols.Result) -> str:
    front = json.dumps([result.objectives.tolist(), result.solutions.tolist()])
    return hashlib.sha256(front.encode()).hexdigest()[:16]


def print_fronts(name: str, problem: Any, evaluations: int) -> None:
    for algorithm, threads in itertools.product(ALGORITHMS, THREADS):
        # The paper's algorithms spend far longer on each candidate.
        budget = evaluations if algorithm == "auto" else evaluations // 20
        result = hbmols.solve(
            problem, evaluations=budget, algorithm=algorithm, seed=1, threads=threads
        )
        print(
            f"{name} | {algorithm} | threads {threads} | {len(result)} points | "
            f"{result.evaluations} evaluations | {result.stopped} | {digest(result)}",
            flush=True,
        )


if __name__ == "__main__":
    for name, problem in built_in_problems():
        print_fronts(name, problem, BUILT_IN_EVALUATIONS)
    for name, problem in function_problems():
        print_fronts(name, problem, FUNCTION_EVALUATIONS)
