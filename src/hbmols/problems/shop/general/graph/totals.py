"""The ten objectives in compiled code, kept up to date as jobs end sooner or later."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.objectives import KINDS
from hbmols.problems.shop.workshop import NEVER

# In the order of KINDS.
MAKESPAN, TARDINESS, WEIGHTED_TARDINESS, MAX_TARDINESS, LATE_JOBS = range(5)
FLOWTIME, WEIGHTED_FLOWTIME, CHANGEOVER, WORKLOAD, MAX_WORKLOAD = range(5, 10)
# By how much the jobs pass their deadlines. A plan is feasible where that is 0.
VIOLATION = len(KINDS)


class Totals(State):
    kinds: Array  # [objective]
    wanted: Array  # [kind]: whether it is an objective; if not, its value may be stale
    values: Array  # [kind]
    # By job. Weights are 0 unless an objective uses them, since only then do their sums fit.
    release: Array
    due: Array
    deadline: Array
    weight: Array
    completion: Array
    load: Array  # [machine]
    peak_fell: bool  # whether the job that set a maximum has since ended sooner


def new_totals(shop: Shop, objectives: Sequence[str], cells: Array | None = None) -> Totals:
    """`cells` is where to keep the completions and then the loads."""
    weighted, jobs = any(name.startswith("weighted") for name in objectives), len(shop.due)
    if cells is None:
        cells = zeros(jobs + len(shop.calendars), np.int64)
    return Totals(
        kinds=aligned([KINDS.index(name) for name in objectives], np.int64),
        wanted=aligned([name in objectives for name in KINDS], np.int64),
        values=zeros(VIOLATION + 1, np.int64),
        release=aligned(shop.release, np.int64),
        due=aligned(shop.due, np.int64),
        deadline=aligned(np.full(len(shop.due), NEVER), np.int64),
        weight=aligned(shop.weight * weighted, np.int64),
        completion=cells[:jobs],
        load=cells[jobs:],
    )


@inlined
def complete(totals: Totals, job: int, moment: int) -> None:
    """The job is now complete at that moment."""
    values, before = totals.values, totals.completion[job]
    late, was_late = max(0, moment - totals.due[job]), max(0, before - totals.due[job])
    totals.completion[job] = moment
    totals.peak_fell |= before == values[MAKESPAN] and totals.wanted[MAKESPAN] > 0
    totals.peak_fell |= was_late == values[MAX_TARDINESS] and totals.wanted[MAX_TARDINESS] > 0
    values[MAKESPAN] = max(values[MAKESPAN], moment)
    values[MAX_TARDINESS] = max(values[MAX_TARDINESS], late)
    values[TARDINESS] += late - was_late
    values[WEIGHTED_TARDINESS] += (late - was_late) * totals.weight[job]
    values[LATE_JOBS] += int(late > 0) - int(was_late > 0)
    values[FLOWTIME] += moment - before
    values[VIOLATION] += max(moment, totals.deadline[job]) - max(before, totals.deadline[job])
    values[WEIGHTED_FLOWTIME] += (moment - before) * totals.weight[job]


@compiled
def add_up(totals: Totals) -> None:
    """Work out anew all that follows from the completions."""
    values = totals.values
    for kind in range(CHANGEOVER):
        values[kind] = 0
    values[VIOLATION] = 0
    for job in range(len(totals.due)):
        moment, weight = totals.completion[job], totals.weight[job]
        late, flow = max(0, moment - totals.due[job]), moment - totals.release[job]
        values[MAKESPAN] = max(values[MAKESPAN], moment)
        values[MAX_TARDINESS] = max(values[MAX_TARDINESS], late)
        values[TARDINESS] += late
        values[WEIGHTED_TARDINESS] += late * weight
        values[LATE_JOBS] += late > 0
        values[FLOWTIME] += flow
        values[VIOLATION] += max(0, moment - totals.deadline[job])
        values[WEIGHTED_FLOWTIME] += flow * weight
    totals.peak_fell = False


@compiled
def write_costs(totals: Totals, costs: Array) -> int:
    """Write the objectives and the violation. Returns the work that this took."""
    values, work = totals.values, 10
    if totals.peak_fell:
        last = latest = 0
        for job in range(len(totals.due)):
            last = max(last, totals.completion[job])
            latest = max(latest, totals.completion[job] - totals.due[job])
        values[MAKESPAN], values[MAX_TARDINESS], totals.peak_fell = last, latest, False
        work += len(totals.due)
    if totals.wanted[MAX_WORKLOAD]:
        values[MAX_WORKLOAD] = 0
        for machine in range(len(totals.load)):
            values[MAX_WORKLOAD] = max(values[MAX_WORKLOAD], totals.load[machine])
        work += len(totals.load)
    for k in range(len(totals.kinds)):
        costs[k] = values[totals.kinds[k]]
    costs[len(totals.kinds)] = values[VIOLATION]
    return work
