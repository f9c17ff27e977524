"""An earlier plan's machines and sequences, kept as far as today's general shop allows."""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher

import numpy as np

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.general.by_hand import plan_by_rank
from hbmols.problems.shop.general.shop import Shop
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
    first_mode, machines, times = (a.tolist() for a in (shop.first_mode, shop.machine, shop.time))
    family, wait = shop.family[shop.job_of_step].tolist(), shop.wait.tolist()
    followers, missing = shop.followers, shop.waiting_counts()
    ready = np.maximum(shop.release, 0)[shop.job_of_step].tolist()
    free, last_family = [0] * len(shop.calendars), [-1] * len(shop.calendars)
    for step in np.flatnonzero(shop.running).tolist():
        key[step], yields[step] = -1, False

    def entry(step: int) -> tuple[float, int]:
        return max(key[step], ready[step]) if yields[step] else key[step], step

    def timed(step: int, mode: int) -> tuple[int, int, int]:
        machine = machines[mode]
        calendar, earliest, before = shop.calendars[machine], free[machine], last_family[machine]
        if before >= 0 and shop.table[machine]:
            changeover = shop.changeovers.item(shop.table[machine], before, family[step])
            earliest = span_of(calendar, earliest, changeover)[1]
        start, end = span_of(calendar, max(earliest, ready[step]), times[mode])
        return end, start, mode

    heap = sorted(entry(step) for step in range(shop.steps) if not missing[step])
    plan, starts = [], np.empty(shop.steps)
    while heap:
        step = heapq.heappop(heap)[1]
        ways = [kept[step]] if kept[step] >= 0 else range(first_mode[step], first_mode[step + 1])
        end, starts[step], mode = min(timed(step, mode) for mode in ways)
        free[machines[mode]], last_family[machines[mode]] = end, family[step]
        plan.append(mode)
        for follower in followers[step]:
            ready[follower] = max(ready[follower], end + wait[step])
            missing[follower] -= 1
            if not missing[follower]:
                heapq.heappush(heap, entry(follower))
    # A fraction of a tick keeps steps of no time in their sequence.
    starts[shop.step_of_mode[plan]] += np.arange(shop.steps) / shop.steps
    return np.array(plan), starts
