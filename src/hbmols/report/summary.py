"""What every report says of a run, and which of its points it shows."""

import operator

import numpy as np

from hbmols.errors import InputError
from hbmols.io.wall_clock import clock_notices
from hbmols.problems.base import BaseProblem
from hbmols.problems.kept_schedules import schedule_of
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import wording
from hbmols.report.times import Times, date_in_words
from hbmols.run import GIVEN, Run, minimised
from hbmols.search.spread import spread

_STOPS = {
    "time": "The time was up",
    "evaluations": "The evaluations were used up",
    "callback": "The callback stopped it",
    "interrupt": "It was interrupted",
    "error": "An error stopped it",
    "exhausted": "Every solution was tried, so the front is exact",
    "enumerated": "Every solution was tried, but the front may not be exact",
    "bound": "It met the bound, so no solution is better",
    "checkpoint": "It was still running when this was saved",
}


def is_given(run: Run) -> bool:
    """Whether the run's one point is the user's own, which was scored and not searched for."""
    return run.settings.algorithm == GIVEN


def is_legible(problem: BaseProblem) -> bool:
    """Whether people can read a solution as a line of text. A general shop's they cannot."""
    return all(shop.one_order for shop in problem.workshops)


def first_schedule(run: Run, point: int) -> Schedule | None:
    """A point's schedule in the first shop, if the problem is one."""
    return schedule_of(run.problem, run.solutions[point]) if run.problem.workshops else None


def headline(run: Run) -> str:
    """Such as "8 jobs on 4 machines · 17 schedules found in 2 s"."""
    size, noun = run.problem.size_in_words(), run.problem.solution_noun
    found = wording.count(len(run), noun) if len(run) else f"no feasible {noun}"
    found = f"the {noun} as given" if is_given(run) else f"{found} found in {_seconds(run.seconds)}"
    clock = Times.of(run.problem).clock
    start = f", from {date_in_words(clock.start)}" if clock else ""
    return f"{size[:1].upper()}{size[1:]}{start} · {found}"


def notices(run: Run) -> list[str]:
    """What the user was told of the data and of the search."""
    undated = clock_notices(run.problem.workshops)
    return list(dict.fromkeys((*run.problem.notices, *undated, *run.notices)))


def facts(run: Run) -> list[tuple[str, str]]:
    """How the front was found: enough to repeat the run."""
    settings, problem = run.settings, run.problem
    budget = [] if settings.time is None else [f"{wording.number(settings.time)} s"]
    if settings.evaluations is not None:
        budget.append(wording.count(settings.evaluations, "evaluation"))
    objectives = (name + " (maximised)" * (name in problem.maximize) for name in problem.objectives)
    rows = {
        "Objectives": ", ".join(objectives),
        "Algorithm": settings.algorithm,
        "Population": settings.population,
        "Margin": settings.margin,
        "Budget": " or ".join(budget) or None,
        "Seed": settings.seed,
        "Threads": settings.threads,
        "Search time": _seconds(run.seconds),
        "Evaluations": f"{run.evaluations:,}",
        "End of the search": _STOPS[run.stopped],
        "Version": f"hbmols {run.version}",
    }
    if is_given(run):
        rows = {label: rows[label] for label in ("Objectives", "Version")}
    return [(label, str(value)) for label, value in rows.items() if value is not None]


def checked_point(run: Run, point: int) -> int:
    """A 0-based row of the front, or an error."""
    try:
        row = operator.index(point)
    except TypeError:
        raise InputError(f"the point must be a whole number, and is {point!r}.") from None
    if not 0 <= row < len(run):
        there = f"points 0 to {len(run) - 1}" if len(run) else "no points"
        raise InputError(f"there is no point {row}: the front has {there}.")
    return row


def shown_points(run: Run, most: int, always: list[int]) -> Integers:
    """The sorted rows of an even spread of at most `most` points, with those in `always`."""
    if len(run) <= most:
        return np.arange(len(run))
    rows = spread(minimised(run.problem, run.objectives), max(0, most - len(always)))
    return np.union1d(rows, always).astype(np.int64)


def _seconds(seconds: float) -> str:
    return f"{wording.number(round(seconds, 1 if seconds >= 1 else 3))} s"
