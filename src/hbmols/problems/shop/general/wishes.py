"""Where an earlier schedule would have the steps of a changed shop, before any rule is applied."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.calendar import span_of
from hbmols.problems.shop.earlier import match_route
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.schedule import Schedule, Use
from hbmols.problems.shop.workshop import Workshop


class Wish(NamedTuple):
    """For one step."""

    start: int  # in ticks
    machine: int = -1  # or as it was


class Wishes(NamedTuple):
    """By step."""

    start: Floats  # in ticks; infinite for a new step, which goes where there is room
    rank: Integers  # among those that start together
    machine: Integers  # or -1
    uses: Mapping[int, list[Use]]
    # Whether other steps give way to those that pinned ones wait for, and so lose their places.
    guards_pins: bool = False

    def steps(self) -> Integers:
        return np.lexsort((self.rank, self.start))

    def modes(self, shop: Shop) -> Integers:
        """Each step's on its machine. One that has none takes the least busy."""
        modes, steps = np.full(shop.steps, -1), shop.step_of_mode
        fitting = np.flatnonzero(shop.machine == self.machine[steps])[::-1]
        modes[steps[fitting]] = fitting
        kept = modes[modes >= 0]
        load = np.zeros(len(shop.calendars), np.int64)
        np.add.at(load, shop.machine[kept], shop.time[kept])
        for step in np.flatnonzero(modes < 0).tolist():
            mode = min(shop.modes_of(step), key=lambda m: load[shop.machine[m]] + shop.time[m])
            modes[step] = mode
            load[shop.machine[mode]] += shop.time[mode]
        return modes


def wishes_of(shop: Shop, today: Workshop, earlier: Schedule, moved: Mapping[int, Wish]) -> Wishes:
    """The steps that wait for a moved one are wished no sooner than it lets them start."""
    operations, before = earlier.operations, earlier.operations.workshop
    matches = matching_steps(before, today)
    rows = np.flatnonzero(matches[operations.steps] >= 0)
    rows = rows[np.argsort(operations.end[rows] > operations.start[rows], kind="stable")]
    steps = matches[operations.steps[rows]]
    pace, offset = before.times_in(today.unit, today.start)
    start, rank = np.full(shop.steps, np.inf), np.arange(shop.steps) + len(rows)
    start[steps] = (operations.start[rows] / before.time_scale * pace - offset) * today.time_scale
    start, rank[steps] = np.rint(start), np.arange(len(rows))
    numbers = {name: number for number, name in enumerate(today.machines)}
    machine = np.full(shop.steps, -1)
    renamed = np.array([numbers.get(name, -1) for name in before.machines])
    machine[steps] = renamed[operations.machine[rows]]
    first = dict(zip(before.jobs, before.first_step.tolist(), strict=False))
    uses: dict[int, list[Use]] = {}
    for use in earlier.uses:
        uses.setdefault(matches.item(first[use.job] + use.step), []).append(use)
    uses.pop(-1, None)
    for step, wish in moved.items():
        start[step], rank[step] = wish.start, -1
        machine[step] = machine[step] if wish.machine < 0 else wish.machine
    wishes = Wishes(start, rank, machine, uses)
    if moved:
        _push_followers(shop, wishes, list(moved))
    return wishes


def matching_steps(before: Workshop, today: Workshop) -> Integers:
    """For each step of an earlier version of a shop, today's number, or -1."""
    if (before.jobs, before.step_names) == (today.jobs, today.step_names) and np.array_equal(
        before.first_step, today.first_step
    ):
        return np.arange(today.first_step[-1])
    matches, jobs = np.full(before.first_step[-1], -1), {n: k for k, n in enumerate(today.jobs)}
    for job, name in enumerate(before.jobs):
        if name in jobs:
            for place, now in match_route(before.route(job), today.route(jobs[name])).items():
                matches[before.first_step[job] + place] = today.first_step[jobs[name]] + now
    return matches


def _push_followers(shop: Shop, wishes: Wishes, steps: list[int]) -> None:
    """Left at their places, they would hold up all that follows them on their machines."""
    modes, start = wishes.modes(shop), wishes.start
    while steps:
        step = steps.pop()
        _, time, _, calendar, _, _, wait = shop.modes[modes[step]]
        arrival = span_of(calendar, max(0, int(start[step])), time)[1] + wait
        if shop.resources and shop.resources.lots[step] > 1:
            arrival = int(start[step]) + 1
        for follower in shop.followers[step]:
            if start[follower] < arrival or np.isinf(start[follower]):
                start[follower] = span_of(shop.modes[modes[follower]].calendar, arrival, 1)[0]
                steps.append(follower)
