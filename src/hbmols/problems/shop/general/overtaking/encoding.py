"""A plan as a list of operations."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers
from hbmols.problems.order_text import parse_order
from hbmols.problems.shop.base import BaseShop, TakingOver
from hbmols.problems.shop.general.as_flow_shop import simpler_line
from hbmols.problems.shop.general.encoding import Encoding
from hbmols.problems.shop.general.overtaking.by_hand import plan_by_priority
from hbmols.problems.shop.general.overtaking.next_day import match_steps, place_in_list
from hbmols.problems.shop.general.overtaking.space import OperationLists
from hbmols.problems.shop.general.overtaking.text import format_lists, parse_list
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.wishes import Wishes
from hbmols.problems.shop.next_day import Placing, changes_in_words
from hbmols.problems.shop.sequences import in_order, list_of_steps
from hbmols.problems.shop.workshop import Workshop
from hbmols.problems.simpler import Simpler


class Overtaking(Encoding):
    def __init__(self, shop: Shop, workshop: Workshop) -> None:
        super().__init__(shop, workshop)
        self.space = OperationLists(shop)

    def operation_list(self, solution: Integers) -> Integers:
        return solution

    def plan_of_order(self, order: Integers) -> Integers:
        return plan_by_priority(self.shop, order)

    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers:
        modes = np.empty(self.shop.steps, np.int64)
        for machine, steps in enumerate(sequences):
            modes[list(steps)] = np.array([self.shop.mode_on(step, machine) for step in steps])
        return modes[list_of_steps(self.workshop, sequences, self.shop.followers)]

    def following(self, wishes: Wishes) -> Integers:
        shop, steps = self.shop, wishes.steps()
        arcs = {(step, later): -1 for step, own in enumerate(shop.followers) for later in own}
        preferred = steps[np.argsort(-shop.running[steps], kind="stable")]
        return wishes.modes(shop)[in_order(preferred.tolist(), arcs)]

    def taking_over(self, other: BaseShop, jobs: Integers, new: Integers) -> TakingOver:
        shop, today, earlier = self.shop, self.workshop, other.workshops[0]
        matches = match_steps((today, shop.machines_of), (earlier, other.machines_of), jobs)
        kept = int((matches >= 0).sum())
        gone, added = len(matches) - kept, shop.steps - kept

        def placing(solution: Integers) -> list[Placing]:
            return place_in_list(shop, today, other.schedule(solution).operations, matches, new)

        return placing, [changes_in_words("steps", kept, gone, added)] * bool(gone or added)

    def new_kernel(self, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
        from hbmols.problems.shop.general.overtaking.kernel import job_shop_kernel

        return job_shop_kernel(self.shop, objectives, meter, rng)

    def simpler(self, objectives: Sequence[str]) -> Simpler | None:
        shop = self.shop

        def job_after_job(order: Integers) -> Integers:
            ranks = np.where(shop.running, -1, np.argsort(order)[shop.job_of_step])
            return np.argsort(ranks, kind="stable")

        return simpler_line(shop, objectives, job_after_job, overtaking=True)

    def format_solutions(self, solutions: Integers) -> list[str]:
        return format_lists(self.shop, self.workshop, solutions)

    def parse_solution(self, text: str) -> Integers:
        """An order of the jobs alone stands for the plan with those priorities."""
        if " @ " in text:
            return self.space.checked(parse_list(self.shop, self.workshop, text))[0]
        return self.plan_of_order(parse_order(text, len(self.shop.due), self.workshop.jobs))
