"""Values that no plan of a general shop can beat."""

from collections.abc import Callable, Iterator

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop import bounds
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general import timetable
from hbmols.problems.shop.general.shop import Shop

# Finding a group's steps is a pass over all modes. The passes and their modes are limited.
_MOST_GROUPS, _MOST_SCANNED = 64, 8_000_000


def lower_bounds(shop: Shop, kinds: tuple[str, ...]) -> list[int]:
    """For each of these objectives, in ticks."""
    work = np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    heads, tails, deliveries = _on_the_clock(shop, work)
    completions, completion_after = (heads + work + shop.wait)[shop.first_step[1:] - 1], None
    if any(shop.calendars) and len(shop.time) <= bounds.MOST_VISITS:
        heads, completions = timetable.alone(shop)
        completion_after = _in_working_time(shop, tails)
    entering, groups, loads = bounds.entering_times(shop.changeovers), [], []
    for machines in _heaviest_groups(shop, work):
        is_member = np.isin(np.arange(len(shop.calendars)), machines)
        steps = np.flatnonzero(np.minimum.reduceat(is_member[shop.machine], shop.first_mode[:-1]))
        calendars = [shop.calendars[machine] for machine in machines]
        least = entering[np.unique(shop.table[machines])].min(axis=0)
        columns = (column[steps] for column in (shop.job_of_step, heads, work, tails))
        groups.append(machines)
        loads.append(bounds.Load(calendars, least, steps, *columns))
    relaxed = bounds.Relaxation(shop, completions, loads, deliveries, completion_after)
    shares = (-(-int(load.work.sum()) // len(load.calendars)) for load in loads)
    others = {
        "workload": int(work.sum()),
        "max-workload": max(int(work.max()), *shares),
        "changeover": _changeovers(
            groups, [bounds.least_changeovers(o, shop.family) for o in loads]
        ),
    }
    return [others[kind] if kind in others else relaxed.bound(kind) for kind in kinds]


def _on_the_clock(shop: Shop, work: Integers) -> tuple[Integers, Integers, Integers]:
    """Heads, tails and deliveries, if no machine ever stood."""
    jobs, stops = shop.job_of_step, shop.first_step[1:]
    before = np.concatenate([[0], np.cumsum(work + shop.wait)])
    heads = np.maximum(shop.release, 0)[jobs] + before[:-1] - before[shop.first_step[jobs]]
    tails = before[stops[jobs]] - before[:-1] - work
    deliveries = np.zeros(len(stops), np.int64)
    linked = [s for s in shop.steps_in_order().tolist() if s in shop.after] if shop.after else []
    for step in linked:
        last = stops[list(shop.after[step])] - 1
        delay = (heads[last] + work[last] + tails[last]).max() - heads[step]
        heads[step : stops[jobs[step]]] += max(0, delay)
    for step in reversed(linked):
        rest = work[step] + tails[step] + deliveries[jobs[step]]
        np.maximum.at(deliveries, list(shop.after[step]), rest)
    return heads, tails, deliveries


def _in_working_time(shop: Shop, tails: Integers) -> Callable[[int, int], int]:
    """Times the rest of a job through time off. Once that has taken long, it goes by the clock."""
    visits = 0

    def completion_after(step: int, end: int) -> int:
        nonlocal visits
        stop = shop.first_step[shop.job_of_step[step] + 1]
        while step + 1 < stop and visits < bounds.MOST_VISITS:
            ready, step = end + int(shop.wait[step]), step + 1
            modes = slice(*shop.first_mode[step : step + 2])
            ways = zip(shop.machine[modes].tolist(), shop.time[modes].tolist(), strict=True)
            end = min(span_of(shop.calendars[machine], ready, time)[1] for machine, time in ways)
            visits += 1 + modes.stop - modes.start
        return end + int(tails[step])

    return completion_after


def _heaviest_groups(shop: Shop, work: Integers) -> Iterator[Integers]:
    """Of the sets of machines that steps can choose from, those with the most work for each.

    Last come all machines together.
    """
    # Equal sets have equal sums. Should two others share one, a group is merely passed over.
    marks = np.random.default_rng(0).integers(2**63, size=len(shop.calendars), dtype=np.uint64)
    sums = np.add.reduceat(marks[shop.machine], shop.first_mode[:-1])
    _, examples, group = np.unique(sums, return_index=True, return_inverse=True)
    sizes = np.diff(shop.first_mode)[examples]
    most = min(_MOST_GROUPS, _MOST_SCANNED // len(shop.time))
    for step in examples[np.argsort(-np.bincount(group, work) / sizes, kind="stable")[:most]]:
        yield shop.machine[shop.first_mode[step] : shop.first_mode[step + 1]]
    yield np.flatnonzero(np.bincount(shop.machine))


def _changeovers(groups: list[Integers], least: list[int]) -> int:
    """The sum over groups that share no machine, chosen greedily."""
    taken: set[int] = set()
    total = 0
    for at in np.argsort(least, kind="stable")[::-1].tolist():
        if taken.isdisjoint(machines := groups[at].tolist()):
            taken.update(machines)
            total += least[at]
    return total
