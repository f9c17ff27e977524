"""From each machine's sequence, as a planner gives it, to one list that keeps them all."""

import graphlib
import heapq
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.messages import ending
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import Workshop

# Which comes before which, each with the machine that says so, or -1 for the jobs' own routes.
Arcs = dict[tuple[int, int], int]

_SHOWN_ARCS = 8


def step_in_words(shop: Workshop, step: int) -> str:
    job, name = shop.job_and_step(step)
    return f"job {quoted(job)}, step {name}"


def list_of_steps(
    shop: Workshop, sequences: Sequence[Sequence[int]], followers: Sequence[Sequence[int]]
) -> Integers:
    """The steps, each after those that it follows in a route or on its machine."""
    arcs = _arcs(sequences)
    arcs |= {(step, later): -1 for step, own in enumerate(followers) for later in own}
    try:
        return in_order(range(len(followers)), arcs)
    except graphlib.CycleError as error:
        circle = [(*arc, arcs[arc]) for arc in pairwise(error.args[1])]
    links = [
        f"{step_in_words(shop, a)} is before {step_in_words(shop, b)} "
        + (f"on {quoted(shop.machines[machine])}" if machine >= 0 else "by the route")
        for a, b, machine in _shortened(circle)
    ]
    raise InputError(
        f"these steps block each other: {_listed(links)}. Change the start of one of them."
    )


def order_of_line(
    shop: Workshop, sequences: Sequence[Sequence[int]], has_work: np.ndarray
) -> Integers:
    """The one order of the jobs. Where a job only passes a machine, its place there yields."""
    machines = len(shop.machines)
    orders = [[step // machines for step in steps] for steps in sequences]
    arcs = _arcs([[step // machines for step in steps if has_work[step]] for steps in sequences])
    try:
        return in_order(orders[0], arcs)
    except graphlib.CycleError as error:
        circle = [(*arc, arcs[arc]) for arc in pairwise(error.args[1])]
    links = [
        f"{quoted(shop.jobs[a])} is before {quoted(shop.jobs[b])} on {quoted(shop.machines[on])}"
        for a, b, on in _shortened(circle)
    ]
    raise InputError(
        f"all machines of this line take the jobs in one order, but {_listed(links)}. "
        "Give them one order, or let each have its own with " + ending(overtaking=True)
    )


def _arcs(sequences: Iterable[Sequence[int]]) -> Arcs:
    return {arc: machine for machine, own in enumerate(sequences) for arc in pairwise(own)}


def in_order(preferred: Sequence[int], arcs: Arcs) -> Integers:
    """As near to `preferred` as the arcs allow."""
    rank = {node: place for place, node in enumerate(preferred)}
    sorter = graphlib.TopologicalSorter[int](dict.fromkeys(preferred, ()))
    for earlier, later in arcs:
        sorter.add(later, earlier)
    sorter.prepare()
    ready: list[int] = []
    order = []
    while sorter.is_active():
        for node in sorter.get_ready():
            heapq.heappush(ready, rank[node])
        order.append(preferred[heapq.heappop(ready)])
        sorter.done(order[-1])
    return np.array(order)


def _shortened(circle: list[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
    """A run of arcs on one machine is one arc."""
    turn = next(at for at in range(len(circle)) if circle[at - 1][2] != circle[at][2])
    short: list[tuple[int, int, int]] = []
    for a, b, machine in circle[turn:] + circle[:turn]:
        first = short.pop()[0] if short and short[-1][2] == machine else a
        short.append((first, b, machine))
    return short


def _listed(links: Sequence[str]) -> str:
    rest = len(links) - _SHOWN_ARCS
    return "; ".join(links[:_SHOWN_ARCS]) + f"; and {rest} more" * (rest > 0)
