"""The data of one flow shop, checked and in whole ticks, and its timing rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError
from hbmols.problems.numbers import Integers, as_numbers, check_range, tick_scale, to_ticks
from hbmols.problems.shop.data import ShopData
from hbmols.problems.shop.workshop import NEVER

# A matrix over the families in order of first appearance, or {from: {to: time}}.
Changeovers = ArrayLike | Mapping[object, Mapping[object, float]]


@dataclass(frozen=True, eq=False)
class FlowData(ShopData):
    """One table of jobs."""

    times: Integers  # [job, machine]
    # Where the machines differ in their changeovers: [table, from, to], and each machine's table.
    # Only the kernel reads them, and `changeovers` then holds the longest.
    by_machine: tuple[Integers, Integers] | None = None

    @cached_property
    def horizon(self) -> int:
        """A proven bound on every completion time, in any order.

        A completion time is a release plus a path through the grid of operations. Each operation
        of the path but the first is entered either from the job before or from the machine before,
        so it can be charged to its job or to its machine, and neither is charged twice.
        """
        longest = sum(self.times.max(axis=1).tolist()) + sum(self.times.max(axis=0).tolist())
        changing = sum(self.changeovers.max(axis=0)[self.family].tolist())
        return max(0, int(self.release.max())) + longest + changing

    def changeovers_before(self, orders: Integers) -> Integers:
        """[order, place]: the changeover that precedes the job there, on each machine."""
        families = self.family[orders]
        before = np.zeros(orders.shape, np.int64)
        before[:, 1:] = self.changeovers[families[:, :-1], families[:, 1:]]
        return before

    def ends_by_machine(self, orders: Integers) -> Iterator[Integers]:
        """For each machine in turn, [order, place]: when the job there leaves it."""
        before = self.changeovers_before(orders)
        ends = np.maximum(self.release[orders], 0)
        for column in self.times.T:
            times = column[orders]
            # A job ends after the work so far, plus the longest wait for an arrival so far.
            busy = np.cumsum(times + before, axis=1)
            ends = busy + np.maximum.accumulate(ends + times - busy, axis=1)
            yield ends


def build_flow_data(
    times: ArrayLike,
    due: ArrayLike | None,
    release: ArrayLike | None,
    weight: ArrayLike | None,
    family: Sequence[object] | None,
    changeovers: Changeovers | None,
) -> FlowData:
    """A shop from the user's arrays. A due date of NaN, None or infinity means never late."""
    durations = as_numbers("times", times, (None, None))
    jobs, machines = durations.shape
    limits.check_count("jobs", jobs, limits.JOBS)
    limits.check_count("machines", machines, limits.MACHINES)
    dues = np.full(jobs, np.inf) if due is None else as_numbers("due", due, (jobs,))
    never = np.isnan(dues) | (dues == np.inf)
    dues[never] = 0
    releases = np.zeros(jobs) if release is None else as_numbers("release", release, (jobs,))
    weights = np.ones(jobs) if weight is None else as_numbers("weight", weight, (jobs,))
    families, indices = _families(family, jobs)
    matrix = _changeover_matrix(changeovers, families)

    check_range("times", durations)
    check_range("due", dues, signed=True)
    check_range("release", releases, signed=True)
    check_range("weight", weights)
    check_range("changeovers", matrix)
    time_scale, times_rounded = tick_scale(durations, dues, releases, matrix)
    weight_scale, weights_rounded = tick_scale(weights)
    due_ticks = np.where(never, NEVER, to_ticks("due", dues, time_scale))
    due_ticks.flags.writeable = indices.flags.writeable = False
    return FlowData(
        times=to_ticks("times", durations, time_scale),
        due=due_ticks,
        release=to_ticks("release", releases, time_scale),
        weight=to_ticks("weight", weights, weight_scale),
        family=indices,
        changeovers=to_ticks("changeovers", matrix, time_scale),
        families=families,
        time_scale=time_scale,
        weight_scale=weight_scale,
        rounded=times_rounded or weights_rounded,
    )


def _families(family: Sequence[object] | None, jobs: int) -> tuple[tuple[str, ...], Integers]:
    """The names of the families, and each job's index. Whole numbers are indices already."""
    if family is None:
        return (), np.zeros(jobs, np.int64)
    given = np.asarray(family, dtype=object)
    if given.shape != (jobs,):
        raise InputError(f"family must have an entry for each of the {jobs} jobs.")
    if all(isinstance(entry, int | np.integer) and 0 <= entry < limits.FAMILIES for entry in given):
        return tuple(map(str, range(given.max() + 1))), given.astype(np.int64)
    index = {name: number for number, name in enumerate(dict.fromkeys(map(str, given)))}
    limits.check_count("families", len(index), limits.FAMILIES)
    return tuple(index), np.array([index[str(entry)] for entry in given], np.int64)


def _changeover_matrix(changeovers: Changeovers | None, families: tuple[str, ...]) -> np.ndarray:
    count = max(1, len(families))
    if changeovers is None:
        return np.zeros((count, count))
    if not families:
        raise InputError("changeovers go by family, and the jobs have none. Pass family= too.")
    if hasattr(changeovers, "columns") and hasattr(changeovers, "to_dict"):
        changeovers = changeovers.to_dict("index")  # a DataFrame goes by its labels
    if not isinstance(changeovers, Mapping):
        return as_numbers("changeovers", changeovers, (count, count))
    if not all(isinstance(row, Mapping) for row in changeovers.values()):
        raise InputError("changeovers must be a matrix, or a dict like {from: {to: time}}.")
    known = {(str(a), str(b)): time for a, row in changeovers.items() for b, time in row.items()}
    for a in families:
        known.setdefault((a, a), 0)
        for b in families:
            if (a, b) not in known:
                raise InputError(f'changeovers lacks the time from "{a}" to "{b}".')
    rows = [[known[a, b] for b in families] for a in families]
    return as_numbers("changeovers", rows, (count, count))
