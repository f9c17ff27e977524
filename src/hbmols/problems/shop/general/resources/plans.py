"""A plan of a shop with resources: a list of modes, each step's marks, and who meets each demand.

Saved runs hold these rows, so what they mean must never change.
"""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.resources.data import NONE, Crew
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import NEVER

# A step takes the first gap that suits it, unless its marks say otherwise.
BEHIND = 1  # on its machine, it follows all that were listed before it, pinned steps aside
WITH_NEXT = 2  # the next step of the list shares its load, if the rules allow that
MARKS = 4
RUNNING, FROZEN = 1, 2


class Plan(NamedTuple):
    modes: list[int]  # in the order in which their steps are timed
    marks: list[int]  # by step
    crews: list[Crew]  # by step


class Listing:
    """What every list of a shop keeps to.

    Running, pinned and frozen steps *lead* it, so that the others go round them. Each other stands
    after those that it waits for. The list of a line has no leading steps, and goes job by job.
    """

    def __init__(self, shop: Shop, one_order: bool) -> None:
        assert shop.resources is not None
        self.shop, self.resources, self.one_order = shop, shop.resources, one_order
        self.size = 2 * shop.steps + int(self.resources.first_demand[-1])
        pin, longest = self.resources.pin, np.maximum.reduceat(shop.time, shop.first_mode[:-1])
        in_force, never = self.resources.in_force, np.zeros(shop.steps, np.int64)
        frozen, was = (in_force.frozen, in_force.start) if in_force else (never > 0, never)
        self.leads = ((pin != NONE) | (shop.running > 0) | frozen) & (not one_order)
        # By step: 0, or else why no later step goes before it on its machine, or into its load.
        self.firm: Integers = RUNNING * shop.running + FROZEN * frozen
        self.not_before: Integers = np.where(frozen, np.maximum(was, 0), pin)
        # By step: its place in the plan in force, by which the steps of a load are shown.
        self.earlier_place = np.full(shop.steps, shop.steps)
        if in_force:
            self.earlier_place[in_force.order] = np.arange(len(in_force.order))
        # Of those that start together in an oven, the longest opens the load.
        order = np.lexsort((-longest, pin, -shop.running))
        if in_force:
            is_load = self.resources.holds[shop.machine[shop.first_mode[:-1]]] > 0
            by_start = np.lexsort((self.earlier_place, -longest * is_load, is_load, was))
            order = np.concatenate([order[~frozen[order]], by_start[frozen[by_start]]])
        self.leading: list[int] = order[self.leads[order]].tolist()

    @cached_property
    def awaited(self) -> list[list[int]]:
        """For each step, the steps that it waits for."""
        awaited: list[list[int]] = [[] for _ in range(self.shop.steps)]
        for step, followers in enumerate(self.shop.followers):
            for follower in followers:
                awaited[follower].append(step)
        return awaited

    @cached_property
    def needed_by(self) -> Integers:
        """For each step, the first pin of itself and of the steps that wait for it, or NEVER."""
        shop, pin = self.shop, self.resources.pin
        needed_by = np.where(pin == NONE, NEVER, pin)
        for step in shop.steps_in_order()[::-1].tolist() if (pin != NONE).any() else ():
            needed_by[step] = needed_by[[step, *shop.followers[step]]].min()
        return needed_by

    def in_order(self, preferred: Integers) -> list[int]:
        """All steps as they are preferred, with what each waits for brought forward."""
        shop, listed, steps = self.shop, self.leads.tolist(), self.leading.copy()
        if self.one_order:
            jobs = np.array(list(dict.fromkeys(shop.job_of_step[preferred].tolist())))
            jobs = jobs[np.argsort(-shop.running[shop.first_step[jobs]], kind="stable")]
            return [step for job in jobs for step in range(*shop.first_step[job : job + 2])]
        stack = preferred[::-1].tolist()
        while stack:
            step = stack[-1]
            if not listed[step] and (missing := [s for s in self.awaited[step] if not listed[s]]):
                stack += missing[::-1]
                continue
            steps += [step] * (not listed[step])
            listed[stack.pop()] = True
        return steps

    def row_of(self, plan: Plan) -> Integers:
        return np.array([*plan.modes, *plan.marks, *(one for crew in plan.crews for one in crew)])

    def plan_of(self, row: Integers) -> Plan:
        steps, numbers = self.shop.steps, row.tolist()
        edges = (2 * steps + self.resources.first_demand).tolist()
        crews = [tuple(numbers[a:b]) for a, b in pairwise(edges)]
        return Plan(numbers[:steps], numbers[steps : 2 * steps], crews)
