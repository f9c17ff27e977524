"""Prints a digest of the seeded front of each algorithm on each kind of problem.

It uses the public interface alone, so the output of two installs can be compared with `diff`.
A change that is meant to keep the search as it is must keep every line. Arguments
choose among "built-in", "shops" and "functions".
"""

import hashlib
import itertools
import json
import sys
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

import hbmols

ALGORITHMS = ("auto", "hbmols", "ibmols-eps", "ibmols-hyp")
THREADS = (1, 2)
BUILT_IN_EVALUATIONS = 1_000_000
SHOP_EVALUATIONS = 100_000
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


def workshop(objectives: str, first_job: int = 0, overtaking: bool = True) -> hbmols.JobShop:
    """A shop with every feature that its kind allows."""
    rng, jobs = np.random.default_rng(4), []
    for job in range(24):
        route = rng.permutation(["Saw", "Lathe", "Paint"]) if overtaking else ("Saw", "Paint")
        steps = [
            hbmols.Step(
                {str(machine): rng.integers(0, 240) / 2},
                wait=60 * (machine == "Paint"),
                after=[f"J{job + 1}"] * (overtaking and place == 1 and job % 6 == 1),
                running=job == 2 and place == 0,
            )
            for place, machine in enumerate(route)
        ]
        release, due, weight, family = rng.integers([-600, 300, 1, 0], [600, 3000, 4, 3]).tolist()
        facts = {"release": release * (job != 2), "due": due, "weight": weight}
        jobs.append(hbmols.Job(f"J{job}", steps, family=str(family), **facts))
    return hbmols.JobShop(
        jobs[first_job : first_job + 22],
        objectives=objectives,
        groups={"Lathe": ["Lathe 1", "Lathe 2"]} if overtaking else None,
        changeovers={"Paint": {"0": {"1": 30, "2": 45}, "1": {"0": 50}, "2": {"0": 20, "1": 5}}},
        shifts={"Saw": "Mon-Fri 06:00-14:00", "Paint": "Mon-Sat 06:00-22:00"},
        closed=[(1500, 1700), (200, 400, "Paint")],
        overtaking=overtaking,
        unit="minutes",
        start=datetime(2027, 3, 4, 6),
    )


def general_shops() -> Iterator[tuple[str, Any]]:
    rng = np.random.default_rng(5)
    routes = {
        "job shop": [[[machine] for machine in rng.permutation(8)] for _ in range(10)],
        "flexible shop": [[rng.permutation(6)[:2] for _ in range(5)] for _ in range(10)],
        "hybrid shop": [[[0, 1], [2, 3, 4], [5, 6]]] * 15,
    }
    for name, own in routes.items():
        jobs = [
            hbmols.Job(
                f"J{job}", [hbmols.Step({f"M{m}": rng.integers(1, 99) for m in on}) for on in route]
            )
            for job, route in enumerate(own)
        ]
        for objectives in ("makespan", "makespan,flowtime"):
            yield f"{name}, {objectives}", hbmols.JobShop(jobs, objectives=objectives)
    for objectives in (
        "makespan,weighted-tardiness,changeover",
        "late-jobs,max-workload",
        "max-tardiness,weighted-flowtime,workload",
    ):
        yield f"workshop, {objectives}", workshop(objectives)
    yield "line with calendars", workshop("tardiness,changeover", overtaking=False)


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


def print_fronts(name: str, problem: Any, evaluations: int, initial: Any = None) -> None:
    for algorithm, threads in itertools.product(ALGORITHMS, THREADS):
        # The paper's algorithms spend far longer on each candidate.
        budget = evaluations if algorithm == "auto" else evaluations // 20
        result = hbmols.solve(
            problem,
            evaluations=budget,
            algorithm=algorithm,
            seed=1,
            threads=threads,
            initial=initial,
        )
        print(
            f"{name} | {algorithm} | threads {threads} | {len(result)} points | "
            f"{result.evaluations} evaluations | {result.stopped} | {digest(result)}",
            flush=True,
        )


if __name__ == "__main__":
    groups = sys.argv[1:] or ("built-in", "shops", "functions")
    for name, problem in built_in_problems() if "built-in" in groups else ():
        print_fronts(name, problem, BUILT_IN_EVALUATIONS)
    if "shops" in groups:
        for name, problem in general_shops():
            print_fronts(name, problem, SHOP_EVALUATIONS)
        yesterday = hbmols.solve(
            workshop("makespan,tardiness"), evaluations=20_000, seed=1, threads=1
        )
        print_fronts("the next day", workshop("makespan,tardiness", 2), 5_000, yesterday)
    for name, problem in function_problems() if "functions" in groups else ():
        print_fronts(name, problem, FUNCTION_EVALUATIONS)
