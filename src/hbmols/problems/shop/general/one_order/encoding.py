"""A plan as one order of the jobs."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers
from hbmols.problems.order_text import format_orders, parse_order
from hbmols.problems.shop.general.as_flow_shop import (
    is_flow_shop,
    kernel_as_flow_shop,
    simpler_line,
)
from hbmols.problems.shop.general.encoding import Encoding
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.wishes import Wishes
from hbmols.problems.shop.sequences import order_of_line
from hbmols.problems.shop.workshop import Workshop
from hbmols.problems.simpler import Simpler
from hbmols.problems.spaces import Permutation


class OneOrder(Encoding):
    """Running jobs go first, wherever they stand. Each step has one mode, of the same number."""

    def __init__(self, shop: Shop, workshop: Workshop) -> None:
        super().__init__(shop, workshop)
        self.space = Permutation(len(shop.due))

    def operation_list(self, solution: Integers) -> Integers:
        first_steps = self.shop.first_step[solution]
        first_steps = first_steps[np.argsort(-self.shop.running[first_steps], kind="stable")]
        return np.add.outer(first_steps, np.arange(len(self.shop.calendars))).ravel()

    def plan_of_order(self, order: Integers) -> Integers:
        return order

    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers:
        return order_of_line(self.workshop, sequences, self.shop.time > 0)

    def following(self, wishes: Wishes) -> Integers:
        return np.array(list(dict.fromkeys(self.shop.job_of_step[wishes.steps()].tolist())))

    def new_kernel(self, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
        from hbmols.problems.shop.general.one_order.kernel import line_kernel

        new = kernel_as_flow_shop if is_flow_shop(self.shop, objectives) else line_kernel
        return new(self.shop, objectives, meter, rng)

    def simpler(self, objectives: Sequence[str]) -> Simpler | None:
        if is_flow_shop(self.shop, objectives):
            return None
        return simpler_line(self.shop, objectives, lambda order: order, overtaking=False)

    def format_solutions(self, solutions: Integers) -> list[str]:
        return format_orders(solutions, self.workshop.jobs)

    def parse_solution(self, text: str) -> Integers:
        return parse_order(text, len(self.workshop.jobs), self.workshop.jobs)
