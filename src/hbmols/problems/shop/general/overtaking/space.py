"""The solutions of a general shop."""

import numpy as np

from hbmols.errors import InputError
from hbmols.problems.numbers import Integers, refuse_where
from hbmols.problems.parts import Part
from hbmols.problems.shop.general.overtaking.by_hand import plan_by_priority
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.spaces import Space


class OperationLists(Space):
    """Each step once, as the number of one of its modes, and after all that it waits for.

    A machine takes its steps in the order of the list. The moves are the kernel's own.
    """

    kind, heading = "operations", "Operations"

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop.steps)
        self._shop = shop

    def parts(self) -> tuple[Part, ...]:
        return ()

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        """Random lists, though not each as likely as any other."""
        shop, rows = self._shop, np.empty((count, self.size), np.int64)
        for row in rows:
            order = rng.permutation(len(shop.due))
            steps = shop.step_of_mode[plan_by_priority(shop, order)]
            row[:] = rng.integers(shop.first_mode[steps], shop.first_mode[steps + 1])
        return rows

    def _check_values(self, rows: Integers) -> None:
        shop = self._shop
        outside = (rows < 0) | (rows >= len(shop.time))
        refuse_where(outside, "solutions", rows, "that is no step on a machine of this shop")
        later = np.flatnonzero(shop.job_of_step[1:] == shop.job_of_step[:-1]) + 1
        pairs = np.vstack([np.column_stack([later - 1, later]), shop.waits_for_jobs])
        for number, modes in enumerate(rows):
            places = np.full(self.size, -1)
            places[shop.step_of_mode[modes]] = np.arange(self.size)
            running = places[shop.running > 0]
            if places.min() < 0:
                cause = "it must list each step once"
            elif (places[pairs[:, 0]] > places[pairs[:, 1]]).any():
                cause = "a step stands before one that it waits for"
            elif (
                len(running) and not np.isin(running, np.unique(shop.machine[modes], True)[1]).all()
            ):
                cause = "a running step must be the first on its machine"
            else:
                continue
            raise InputError(f"solutions[{number}] is no plan of this shop: {cause}.")
