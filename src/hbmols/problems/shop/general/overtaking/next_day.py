"""An earlier plan's machines and sequences, kept as far as today's general shop allows."""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher

import numpy as np

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.general.overtaking.by_hand import plan_by_rank
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.timetable import Timetable
from hbmols.problems.shop.next_day import Placing
from hbmols.problems.shop.schedule import Operations
from hbmols.problems.shop.workshop import Workshop

# A shop, and what gives the machines that can do a step of it.
Routes = tuple[Workshop, Callable[[int], Sequence[int]]]


def match_steps(today: Routes, earlier: Routes, jobs: Integers) -> Integers:
    """For each earlier step, the same step today, or -1. `jobs` is that of `match_jobs`."""
    by_name = bool(today[0].step_names and earlier[0].step_names)

    def route(routes: Routes, job: int) -> tuple[range, list[Hashable]]:
        """From the last step back, since those that are done go from the front."""
        shop, machines_of = routes
        steps = range(shop.first_step[job], shop.first_step[job + 1])[::-1]
        if by_name and shop.step_names:
            return steps, list(_numbered([shop.step_names[step] for step in steps]))
        return steps, [frozenset(shop.machines[k] for k in machines_of(step)) for step in steps]

    matches = np.full(earlier[0].first_step[-1], -1)
    for job in np.flatnonzero(jobs >= 0).tolist():
        (old_steps, old), (new_steps, new) = route(earlier, job), route(today, jobs[job])
        if by_name:
            step_of = dict(zip(new, new_steps, strict=True))
            matches[old_steps] = [step_of.get(name, -1) for name in old]
            continue
        # Steps without names are told by their machines. One that replaces another has moved.
        for _, a, a_stop, b, b_stop in SequenceMatcher(None, old, new).get_opcodes():
            count = min(a_stop - a, b_stop - b)
            matches[old_steps[a : a + count]] = new_steps[b : b + count]
    return matches


def _numbered(names: Sequence[str]) -> Iterator[tuple[str, int]]:
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield name, seen[name]


def place_in_list(
    shop: Shop, workshop: Workshop, earlier: Operations, matches: Integers, new: Integers
) -> list[Placing]:
    """`matches` is that of `match_steps`, and `new` lists the jobs that the earlier plan lacks."""
    numbers = {name: machine for machine, name in enumerate(workshop.machines)}
    machines = np.array([numbers.get(name, -1) for name in earlier.workshop.machines])
    rows = np.argsort(earlier.start, kind="stable")
    steps = matches[earlier.workshop.first_step[earlier.job] + earlier.step][rows]
    kept = steps >= 0
    machine, keys = np.full(shop.steps, -1), np.zeros(shop.steps)
    machine[steps[kept]] = machines[earlier.machine[rows][kept]]
    keys[steps[kept]] = np.flatnonzero(kept)
    is_new = np.isin(shop.job_of_step, new)
    # A step that was added to a job goes with the next that was not, or else as soon as it can.
    for step in np.setdiff1d(np.arange(shop.steps - 1), steps)[::-1].tolist():
        keys[step] = keys[step + 1] * (shop.job_of_step[step] == shop.job_of_step[step + 1])
    modes = np.full(shop.steps, -1)
    same = np.flatnonzero(shop.machine == machine[shop.step_of_mode])
    modes[shop.step_of_mode[same]] = same

    # On today's clock, with the new jobs last.
    plan, starts = _merge(shop, np.where(is_new, np.inf, keys), modes, np.zeros_like(is_new))
    modes[shop.step_of_mode[plan]] = plan
    modes[is_new], span = -1, starts[~is_new].max()

    def keys_of(shares: Floats) -> Floats:
        share = np.zeros(len(shop.due))
        share[new] = shares
        return np.where(is_new, share[shop.job_of_step] * span, starts)

    def keep_sequences(shares: Floats) -> Integers:
        return _merge(shop, keys_of(shares), modes, is_new)[0] if len(new) else plan

    def keep_priorities(shares: Floats) -> Integers:
        """No machine waits for a step that is delayed, so the delay does not spread."""
        return plan_by_rank(shop, np.argsort(np.argsort(keys_of(shares), kind="stable")))

    return [keep_sequences, keep_priorities] if len(new) else [keep_sequences]


def _merge(
    shop: Shop, keys: Floats, modes: Integers, yielding: np.ndarray
) -> tuple[Integers, Floats]:
    """The list that takes the steps by their keys, as far as routes allow, and each step's start.

    A step without a mode goes where it ends first. The key of a `yielding` step is never before
    the step is ready, so that no machine waits for it.
    """
    key, kept, yields = keys.tolist(), modes.tolist(), yielding.tolist()
    timetable, starts = Timetable(shop), np.empty(shop.steps)
    for step in np.flatnonzero(shop.running).tolist():
        key[step], yields[step] = -1, False

    def entry(step: int) -> tuple[float, int]:
        return max(key[step], timetable.ready[step]) if yields[step] else key[step], step

    heap = sorted(map(entry, timetable.first_steps()))
    while heap:
        step = heapq.heappop(heap)[1]
        slot = min(map(timetable.slot, [kept[step]] if kept[step] >= 0 else shop.modes_of(step)))
        # A fraction of a tick keeps steps of no time in their sequence.
        starts[step] = slot.start + len(timetable.slots) / shop.steps
        for follower in timetable.append(slot):
            heapq.heappush(heap, entry(follower))
    return timetable.operation_list(), starts
