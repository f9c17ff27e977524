"""What a search on terms shares with the moves of each kind of sum."""

from typing import NamedTuple

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, Callback, Routine, State, compiled, inlined, zeros
from hbmols.problems.meter import Meter


class Walk(State):
    meter: Meter
    rng: Rng
    weights: Array  # [objective]: of the sum to minimise
    start: Array  # the solution that a routine begins with
    # An offer to the archive. Costs come first, since few are worth writing a solution for.
    costs: Array
    solution: Array
    covered: Callback
    keep: Callback


class Moves(NamedTuple):
    """The routines of a kind of sum. Each charges its work, and heeds the meter."""

    aim: Routine  # (): the weights have changed
    improve: Routine  # (work, whether the start is a good one): minimise the weighted sum
    explore: Routine  # (level): offer neighbours of the start, about twice as many with each level


def new_walk(size: int, objectives: int, meter: Meter, rng: Rng) -> Walk:
    return Walk(
        meter=meter,
        rng=rng,
        weights=zeros(objectives),
        start=zeros(size, np.int32),
        costs=zeros(objectives),
        solution=zeros(size, np.int32),
        covered=Callback(),
        keep=Callback(),
    )


@inlined
def charge(walk: Walk, work: int) -> None:
    """No function is called here, so work also stands for evaluations where those are limited."""
    walk.meter.work += work
    walk.meter.evaluations += work


@inlined
def is_new(walk: Walk) -> bool:
    """Whether the archive would take `walk.costs`."""
    return not lanes.call(walk.covered, 0, 0, 0)


@inlined
def keep(walk: Walk) -> None:
    """Give the archive `walk.solution`, whose costs are new."""
    lanes.call(walk.keep, 0, 0, 0)


@compiled
def shortlist(costs: Array, best: Array, count: int) -> None:
    """Begin `best` with the indices of the `count` least costs, in rising order."""
    filled = 0
    for index in range(len(costs)):
        if filled < count or costs[index] < costs[best[filled - 1]]:
            filled = min(filled + 1, count)
            place = filled - 1
            while place and costs[best[place - 1]] > costs[index]:
                best[place] = best[place - 1]
                place -= 1
            best[place] = index
