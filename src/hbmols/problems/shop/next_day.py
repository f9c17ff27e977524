"""Carrying the plans of an earlier version of a shop over to today's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.workshop import Workshop

# An earlier plan as a solution of today's shop, given each new job's place in it from 0 to 1.
Placing = Callable[[Floats], Integers]

_MOST_PLANS = 50
_FIRST_TRIALS = 4


class Fitting(NamedTuple):
    """How a kind of shop takes over earlier plans."""

    placing: Callable[[Integers], list[Placing]]  # the most faithful way first
    costs: Callable[[Integers], Floats]
    trials: int  # how many solutions can be made and evaluated in a moment


def match_jobs(today: Workshop, earlier: Workshop) -> Integers:
    """For each earlier job, the job of that name today, or -1."""
    numbers = {name: job for job, name in enumerate(today.jobs)}
    jobs = np.array([numbers.get(name, -1) for name in earlier.jobs])
    if jobs.max() < 0:
        raise InputError(
            f"the run has the job {quoted(earlier.jobs[0])}, and this problem has not, nor any "
            "other of its jobs. Jobs are matched by name. Start without the run."
        )
    return jobs


def changes_in_words(what: str, kept: int, gone: int, new: int) -> str:
    return f"{what}: {kept:,} kept, {gone:,} dropped, {new:,} new and fitted in"


def place_in_order(kept: Integers, new: Integers) -> Placing:
    """For a line. `kept` is the earlier order, without the jobs that are gone."""
    jobs, places = np.concatenate([new, kept]), np.arange(len(kept))
    return lambda shares: jobs[np.argsort(np.append(shares * len(kept), places), kind="stable")]


def fit(solutions: Integers, fitting: Fitting, due: Integers, new: Integers) -> Integers:
    """A spread of the earlier front, with each new job where it costs least of the places tried."""
    count = np.clip(fitting.trials // (_FIRST_TRIALS + 3 * len(new)), 2, _MOST_PLANS)
    rows = np.unique(np.linspace(0, len(solutions) - 1, count).round().astype(np.int64))
    by_due_date = np.argsort(np.argsort(due, kind="stable"))[new] / len(due)
    trials = max(2, fitting.trials // len(rows)) if len(new) else 1
    # A front runs from its best first objective to its worst, and so does that objective's weight.
    leanings = np.linspace(0.98, 0.02, len(rows)) if len(rows) > 1 else [0.5]
    plans = [
        _best_places(fitting.placing(one), fitting.costs, by_due_date, trials, len(due), leaning)
        for one, leaning in zip(solutions[rows], leanings, strict=True)
    ]
    return np.array(plans)


def _best_places(
    ways: list[Placing],
    costs: Callable[[Integers], Floats],
    guess: Floats,
    trials: int,
    jobs: int,
    leaning: float,
) -> Integers:
    if trials < 2:
        return ways[0](guess)
    # All new jobs by their due dates, sooner, last or first.
    guesses = guess, guess / 2, 1 + guess / jobs, guess / jobs
    choices = [(way, shares) for shares in guesses for way in ways][:trials]
    values = costs(np.array([way(shares) for way, shares in choices]))
    others = values.shape[1] - 1
    weights = np.append(leaning, np.full(others, 1 - leaning) / max(others, 1))
    weights /= np.ptp(values, axis=0) + 0.01 * abs(values).mean(axis=0) + 1
    (place, best), least = choices[np.argmin(values @ weights)], (values @ weights).min()
    places = min(jobs, (trials - len(choices)) // len(guess))
    for job in np.argsort(guess) if places > 1 else ():
        shares = np.tile(best, (places, 1))
        shares[:, job] = np.linspace(0, 1, places)
        scores = costs(np.array(list(map(place, shares)))) @ weights
        if scores.min() < least:
            best, least = shares[scores.argmin()], scores.min()
    return place(best)
