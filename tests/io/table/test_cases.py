"""A small table of each kind that is easy to misread, with its exact front."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import hbmols
from hbmols.errors import InputError

DATA = Path(__file__).parents[2] / "data"
CASES = {
    case["arguments"][0]: case | {"folder": DATA / folder}
    for folder in ("tables", "exports")
    for case in json.loads((DATA / folder / "expected.json").read_text())
}
REFUSED = {
    "formulas-never-computed.xlsx": 'row 2, column "Saw": the formula has no value',
    "daily-demand.csv": 'periods of "Date"',
    "no-times.csv": '"time": "qtime"',
}


def read(case):
    sources = list(itertools.takewhile(lambda word: word[0] != "-", case["arguments"]))
    flags = case["arguments"][len(sources) :]
    flags += [True] * (flags == ["--overtaking"])
    options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    return hbmols.read(*sources, objectives=case["objectives"], **options)


def plans(problem):
    """Every order of a line, or every list of a general shop's operations with their machines."""
    if problem.workshops[0].one_order:
        return list(itertools.permutations(range(problem.space.size)))
    data, shop = problem.to_data(), problem.workshops[0]
    modes = iter(data["machine"])
    choices = [[problem.machines[next(modes)] for _ in range(count)] for count in data["modes"]]
    jobs = np.repeat(np.arange(len(problem.jobs)), data["steps"]).tolist()
    waits = {}
    for step, job in data["after"]:
        waits.setdefault(step, []).append(shop.first_step[job + 1] - 1)
    orders = [()]
    for _ in jobs:
        orders = [
            (*order, step)
            for order in orders
            for step, job in enumerate(jobs)
            if step not in order and (step == shop.first_step[job] or step - 1 in order)
            if all(one in order for one in (*waits.get(step, ()), *set(data["running"]) - {step}))
        ]
    # Lists that give each machine the same sequence are the same plan.
    distinct = {
        tuple(sorted(((on[step], step) for step in order), key=lambda pair: pair[0])): (order, on)
        for on in itertools.product(*choices)
        for order in orders
    }
    return [
        problem.parse_solution(" > ".join(f"{problem.jobs[jobs[s]]} @ {on[s]}" for s in order))
        for order, on in distinct.values()
    ]


@pytest.mark.parametrize("name", [name for name in CASES if name not in REFUSED])
def test_the_shop_has_the_exact_front(name, monkeypatch):
    monkeypatch.chdir(CASES[name]["folder"])
    problem = read(CASES[name])
    points = np.unique(problem.evaluate(plans(problem)), axis=0)
    front = [p.tolist() for p in points if (points <= p).all(axis=1).sum() == 1]
    assert front == sorted(CASES[name]["front"])


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_planned_is_named(name, monkeypatch):
    monkeypatch.chdir(CASES[name]["folder"])
    with pytest.raises(InputError, match=REFUSED[name]):
        read(CASES[name])
