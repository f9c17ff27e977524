"""A shop as it was read, in a few totals and words, for its planner to check."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.workshop import NEVER
from hbmols.report.times import Times

_SHOWN_JOBS, _SHOWN_STEPS, _SHOWN_MACHINES = 2, 12, 4
Modes = list[tuple[int, float]]  # a step's machines with its time on each


class Totals(NamedTuple):
    jobs: int
    steps: int
    machines: int
    work: float  # with each step on its fastest machine
    unit: str | None
    jobs_with_due_dates: int


def totals_of(problem: BaseProblem) -> Totals | None:
    """None for a problem that is no shop."""
    if not problem.workshops:
        return None
    shop, data = problem.workshops[0], problem.to_data()
    if "shops" in data:
        work = np.sum(data["shops"][0]["times"])
    else:
        work = np.minimum.reduceat(data["time"], np.cumsum([0, *data["modes"][:-1]])).sum()
    counts = len(shop.jobs), int(shop.first_step[-1]), len(shop.machines) - (shop.no_machine >= 0)
    return Totals(*counts, round(float(work), 6), shop.unit, int((shop.due != NEVER).sum()))


def totals_in_words(problem: BaseProblem, totals: Totals) -> str:
    work = Times.of(problem).spell(totals.work, "work")
    dated = totals.jobs_with_due_dates
    due = "Every job has" if dated == totals.jobs else f"{dated:,} have" if dated else "No job has"
    return f"The work comes to at least {work}. {due} a due date."


def jobs_in_words(problem: BaseProblem, count: int = _SHOWN_JOBS) -> list[str]:
    """The first jobs, such as "Frame: Saw 55 min, then Weld 1 or Weld 2 2 h; due Thu 4 Mar"."""
    if not problem.workshops:
        return []
    shop, times, data = problem.workshops[0], Times.of(problem), problem.to_data()
    modes, texts, days = _modes(data), [], data.get("resources", {}).get("wait_days")
    for job, name in enumerate(shop.jobs[:count]):
        steps = []
        for step in range(shop.first_step[job], shop.first_step[job + 1]):
            text = _step_in_words(next(modes), shop.machines, times)
            text += "".join(_needs_in_words(data.get("resources"), step, times))
            if step in data.get("running", ()):
                text += " (running)"
            if after := [shop.jobs[other] for own, other in data.get("after", ()) if own == step]:
                text += f" after {' and '.join(after)}"
            if days and days[step]:
                text += f", a wait of {days[step]} working day{'s' * (days[step] > 1)}"
            if "wait" in data and data["wait"][step]:
                text += f", a wait of {times.spell(data['wait'][step], 'elapsed')}"
            steps.append(text)
        if (more := len(steps) - _SHOWN_STEPS) > 0:
            steps[_SHOWN_STEPS:] = [f"{more:,} more"]
        facts = [f"{name}: {', then '.join(steps)}"]
        if shop.release[job] > 0:
            facts.append(f"from {times.spell(shop.release[job] / shop.time_scale, 'start')}")
        if shop.due[job] != NEVER:
            due = times.spell(shop.due[job] / shop.time_scale, "end")
            facts.append(f"due {due.removesuffix(' 24:00')}")
        texts.append("; ".join(facts))
    return texts


def _needs_in_words(data: dict[str, Any] | None, step: int, times: Times) -> Iterator[str]:
    """What a step holds, its lots and its pin."""
    if data is None:
        return
    for in_setup, words in enumerate((" with {}", ", set up by {}")):
        needs = [
            f"{amount:g} x " * (amount != 1) + data["need_names"][need]
            for (own, need, phase), amount in zip(data["needs"], data["amounts"], strict=True)
            if (own, phase) == (step, in_setup)
        ]
        yield words.format(" and ".join(needs)) * bool(needs)
    yield f", in {data['lots'][step]} lots" * (data["lots"][step] > 1)
    if data["pin"][step] is not None:
        yield f", fixed at {times.spell(data['pin'][step], 'start')}"


def _modes(data: dict[str, Any]) -> Iterator[Modes]:
    if "shops" in data:
        return ([mode] for row in data["shops"][0]["times"] for mode in enumerate(row))
    pairs = zip(data["machine"], data["time"], strict=True)
    return (list(islice(pairs, count)) for count in data["modes"])


def _step_in_words(modes: Modes, machines: tuple[str, ...], times: Times) -> str:
    by_time: dict[float, list[str]] = {}
    for machine, time in modes[:_SHOWN_MACHINES]:
        by_time.setdefault(time, []).append(machines[machine])
    ways = [f"{' or '.join(own)} for {times.spell(time, 'work')}" for time, own in by_time.items()]
    more = len(modes) - _SHOWN_MACHINES
    return " or ".join(ways) + f" or {more:,} more" * (more > 0)
