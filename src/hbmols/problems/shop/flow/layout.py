"""One shop, laid out for the vector kernel, with its cached heads and tails.

The kernel runs *steps*. Step r of the current order is its job at place r; steps outside the order
run a null job, which takes no time and is never late.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hbmols.native import lanes
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, Fixed, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import Current
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.objectives import Objective
from hbmols.problems.shop.workshop import NEVER

# The columns of a job's row that follow its times. START is 0, the "due date" of a flow time.
RELEASE, DUE, START, WEIGHT, FAMILY = range(5)
_EXTRA_COLUMNS = 5
# How an objective folds the jobs' lateness.
MAKESPAN, SUM, WEIGHTED_SUM, MAXIMUM, COUNT, CHANGEOVER = range(6)
_FORMS = {
    "makespan": (MAKESPAN, START),
    "tardiness": (SUM, DUE),
    "weighted-tardiness": (WEIGHTED_SUM, DUE),
    "max-tardiness": (MAXIMUM, DUE),
    "late-jobs": (COUNT, DUE),
    "flowtime": (SUM, START),
    "weighted-flowtime": (WEIGHTED_SUM, START),
    "changeover": (CHANGEOVER, START),
}
# The spare places on each side of a row of `by_place`, for lanes beyond the order's ends.
MARGIN = 64


class Measure(State):
    """One objective of a line."""

    row: int  # among the scores
    fold: int
    column: int  # what lateness is measured from
    constant: int  # what to add to the folded value
    heads: Array  # [step]: the folded value of the steps before


class Line(State):
    extras: Fixed  # whether there are releases or changeovers
    changes_over: bool
    machines: int
    measures: tuple[Measure, ...]
    jobs: Array  # [job, 2 × column]: see `lanes.splat_pair`; the null job is last
    order: Array  # [MARGIN + place]: the current order, with null jobs around it
    by_place: Array  # [column, MARGIN + place]: the rows of the jobs in `shown`
    shown: Array  # follows `order` where swaps need it
    changeovers: Array  # [from × families + to]
    families: int  # with the null job's
    heads: Array  # [step, machine]: when the machine is free for that step
    tails: Array  # [step, machine]: the time from the step's start there to the end

    # Heads hold up to `heads_to` and tails from `tails_from`, for the order without the job at
    # the place `heads_skip` or `tails_skip`.
    heads_to: int
    heads_skip: int
    tails_from: int
    tails_skip: int

    # Scratch space of scoring. A row is one vector.
    free: Array  # [machine]: when it is free
    ends: Array  # [step]: the job's completion
    offsets: Array  # [step]: the changeovers from the window's start up to it
    sums: Array  # empty: it only carries the type of the accumulators


def lane_types(shops: Sequence[FlowData], objectives: Sequence[Objective]) -> tuple[Any, Any]:
    """The narrowest types that provably hold every time, and every sum of times."""
    largest = largest_sum = 0
    for kind, index in objectives:
        shop, fold = shops[index], _FORMS[kind][0]
        jobs, latest = len(shop.times), shop.horizon + _shift(shop)
        weights = shop.weight.tolist() if fold == WEIGHTED_SUM else [1] * jobs
        largest = max(largest, latest, *weights)
        largest_sum = max(largest_sum, latest * sum(weights), jobs)
    # Lanes also hold places and families, and the limits keep those within 16 bits.
    time_type = next(t for t in (np.uint16, np.uint32, np.uint64) if largest <= np.iinfo(t).max)
    narrow = time_type != np.uint64 and largest_sum <= np.iinfo(np.int32).max
    return time_type, np.int32 if narrow else np.int64


def new_line(shop: FlowData, kinds: dict[int, str], types: tuple[Any, Any], extras: bool) -> Line:
    """A line for the objectives, given as {row: kind}."""
    time_type, sum_type = types
    jobs, machines = shop.times.shape
    shift, never = _shift(shop), min(np.iinfo(time_type).max, NEVER)
    table = np.zeros((jobs + 1, machines + _EXTRA_COLUMNS), np.int64)
    table[:jobs, :machines] = shop.times
    extra = table[:, machines:]
    extra[:jobs, RELEASE] = np.maximum(shop.release, 0) + shift
    extra[:jobs, DUE] = np.minimum(shop.due + shift, never)
    extra[:jobs, WEIGHT] = np.minimum(shop.weight, never)  # too large only where it is not used
    extra[:jobs, FAMILY] = shop.family
    extra[jobs, [DUE, START, FAMILY]] = never, never, len(shop.changeovers)
    heads = zeros((jobs + 1, machines), time_type)
    heads[0] = shift
    vector = 64 // np.dtype(time_type).itemsize
    return Line(
        extras=extras,
        changes_over=bool(shop.changeovers.any()),
        machines=machines,
        measures=tuple(_new_measure(shop, row, kind) for row, kind in kinds.items()),
        jobs=aligned(np.repeat(table, 2, axis=1), time_type),
        order=aligned(np.full(jobs + 2 * MARGIN, jobs), np.int32),
        shown=aligned(np.full(jobs + 2 * MARGIN, jobs), np.int32),
        by_place=zeros((table.shape[1], jobs + 2 * MARGIN), time_type),
        changeovers=aligned(np.pad(shop.changeovers, (0, 1)).ravel(), time_type),
        families=len(shop.changeovers) + 1,
        heads=heads,
        tails=zeros((jobs + 1, machines), time_type),
        free=zeros(machines * vector, time_type),
        ends=zeros((jobs + MARGIN) * vector, time_type),
        offsets=zeros((jobs + MARGIN) * vector, time_type),
        sums=zeros(0, sum_type),
    )


def _shift(shop: FlowData) -> int:
    """Lanes are unsigned, so time begins this much earlier where jobs are overdue at the start."""
    return max(0, -int(shop.due.min()))


def _new_measure(shop: FlowData, row: int, kind: str) -> Measure:
    fold, column = _FORMS[kind]
    constant = -_shift(shop) if fold == MAKESPAN else 0
    if kind.endswith("flowtime"):
        weights = shop.weight if fold == WEIGHTED_SUM else 1
        constant = -int(((shop.release + _shift(shop)) * weights).sum())
    heads = zeros(len(shop.times) + 1, np.int64)
    return Measure(row=row, fold=fold, column=column, constant=constant, heads=heads)


@inlined
def job_at(line: Line, step: int, skip: int) -> int:
    """The job of that step in the order without its job at the place `skip`."""
    return line.order[MARGIN + step + (step >= skip)]


@inlined
def entry(line: Line, job: int, column: int) -> int:
    """One of the columns that follow the job's times."""
    return line.jobs[job, 2 * (line.machines + column)]


@inlined
def changeover(line: Line, before: int, job: int) -> int:
    return line.changeovers[entry(line, before, FAMILY) * line.families + entry(line, job, FAMILY)]


@inlined
def changeovers_between(line: Line, earlier: Lanes, later: Lanes) -> Lanes:
    """From lanes of families to lanes of families."""
    pairs = lanes.convert(earlier, line.order) * line.families + lanes.convert(later, line.order)
    return lanes.gather(line.changeovers, pairs)


@inlined
def fold_job(line: Line, measure: Measure, value: int, job: int, end: int, setups: int) -> int:
    """Count one more job into a measure, with its end and its changeovers on all machines."""
    late = max(0, end - entry(line, job, measure.column))
    if measure.fold == SUM:
        return value + late
    if measure.fold == WEIGHTED_SUM:
        return value + late * entry(line, job, WEIGHT)
    if measure.fold == COUNT:
        return value + (late > 0)
    return value + setups if measure.fold == CHANGEOVER else max(value, late)


@inlined
def fold_late(fold: int, total: Lanes, late: Lanes, weight: Lanes, sums: Array) -> Lanes:
    """Count one more job, with its lateness, into an objective of the type of `sums`."""
    wide = lanes.convert(late, sums)
    if fold == SUM:
        return total + wide
    if fold == WEIGHTED_SUM:
        return total + wide * lanes.convert(weight, sums)
    if fold == MAXIMUM:
        return lanes.maximum(total, wide)
    return total + lanes.minimum(wide, 1)


@compiled
def follow(line: Line, current: Current, first: int, last: int) -> None:
    """The places from `first` to `last` have changed."""
    for place in range(first, last + 1):
        counts = place < current.length
        line.order[MARGIN + place] = current.solution[place] if counts else len(current.solution)
    line.heads_to = min(line.heads_to, first if first <= line.heads_skip else first - 1)
    line.tails_from = max(line.tails_from, last + 1 if last >= line.tails_skip else last + 2)


@compiled
def extend_heads(line: Line, upto: int, skip: int) -> None:
    """Make the heads hold up to step `upto`, for the order without the place `skip`."""
    if skip != line.heads_skip:
        line.heads_to = min(line.heads_to, min(skip, line.heads_skip))
        line.heads_skip = skip
    for step in range(line.heads_to, upto):
        job = job_at(line, step, skip)
        times, before, after = line.jobs[job], line.heads[step], line.heads[step + 1]
        end = setup = 0
        if line.extras:
            end = entry(line, job, RELEASE)
            setup = changeover(line, job_at(line, step - 1, skip), job)
        for machine in range(line.machines):
            end = max(end, before[machine] + setup) + times[2 * machine]
            after[machine] = end
        for index in range(len(line.measures)):
            measure = line.measures[index]
            value = fold_job(line, measure, measure.heads[step], job, end, setup * line.machines)
            measure.heads[step + 1] = value
    line.heads_to = max(line.heads_to, upto)


@compiled
def extend_tails(line: Line, current: Current, downto: int, skip: int) -> None:
    """Make the tails hold from step `downto`, where the job at `skip` has moved to before it."""
    if skip != line.tails_skip:
        line.tails_from = max(line.tails_from, max(skip, line.tails_skip) + 1)
        line.tails_skip = skip
    if line.tails_from >= current.length:
        line.tails_from = current.length
        for machine in range(line.machines):
            line.tails[current.length, machine] = 0
    for step in range(line.tails_from - 1, downto - 1, -1):
        times = line.jobs[job_at(line, step - 1, skip)]
        after, here = line.tails[step + 1], line.tails[step]
        left = 0
        for machine in range(line.machines - 1, -1, -1):
            left = max(left, after[machine]) + times[2 * machine]
            here[machine] = left
    line.tails_from = min(line.tails_from, downto)


@compiled
def refresh_places(line: Line, first: int, stop: int) -> None:
    """Bring `by_place` up to date from `first` to before `stop`."""
    for place in range(MARGIN + first, MARGIN + stop):
        if line.shown[place] != line.order[place]:
            line.shown[place] = line.order[place]
            row = line.jobs[line.order[place]]
            for column in range(len(line.by_place)):
                line.by_place[column, place] = row[2 * column]
