"""The solutions of a shop with resources."""

import numpy as np

from hbmols.errors import InputError
from hbmols.problems.numbers import Integers, refuse_where
from hbmols.problems.parts import Part
from hbmols.problems.shop.general.resources.plans import MARKS, Listing, Plan
from hbmols.problems.spaces import Space


class Plans(Space):
    """The rows of `plans.py`. The moves are the kernel's own."""

    kind, heading = "plans", "Operations"

    def __init__(self, listing: Listing) -> None:
        # Not by `Space.__init__`, whose limit is on users' variables.
        self.size, self.shape, self._listing = listing.size, (listing.size,), listing

    def parts(self) -> tuple[Part, ...]:
        return ()

    def sample(self, count: int, rng: np.random.Generator) -> Integers:
        """Random lists, modes and marks with the usual crews, though not all equally likely."""
        listing, shop = self._listing, self._listing.shop
        rows = np.empty((count, self.size), np.int64)
        for row in rows:
            modes = rng.integers(shop.first_mode[:-1], shop.first_mode[1:])
            listed = modes[listing.in_order(rng.permutation(shop.steps))].tolist()
            crews = [listing.resources.usual_crew[mode] for mode in modes]
            marks = rng.integers(MARKS, size=shop.steps) * (not listing.one_order)
            row[:] = listing.row_of(Plan(listed, marks.tolist(), crews))
        return rows

    def _check_values(self, rows: Integers) -> None:
        shop = self._listing.shop
        modes = rows[:, : shop.steps]
        outside = (modes < 0) | (modes >= len(shop.time))
        refuse_where(outside, "solutions", modes, "that is no step on a machine of this shop")
        for number, row in enumerate(rows):
            if cause := self._fault(row):
                raise InputError(f"solutions[{number}] is no plan of this shop: {cause}.")

    def _fault(self, row: Integers) -> str:
        listing, shop, resources = self._listing, self._listing.shop, self._listing.resources
        plan, steps = listing.plan_of(row), shop.step_of_mode[row[: shop.steps]]
        if len(np.unique(steps)) < shop.steps:
            return "it must list each step once"
        if listing.in_order(steps) != steps.tolist():
            if listing.one_order:
                return "a line is listed job by job, and running jobs first"
            return "running, pinned and frozen steps come first, and each other after all it awaits"
        if not 0 <= min(plan.marks) <= max(plan.marks) < (1 if listing.one_order else MARKS):
            return "a step has a mark that this shop does not know"
        for mode, step in zip(plan.modes, steps.tolist(), strict=True):
            crew = plan.crews[step]
            if crew == resources.usual_crew[mode]:
                continue
            if any(one not in d.able for one, d in zip(crew, resources.demands[step], strict=True)):
                return "a step has a worker or a tool that cannot meet its need"
            amounts = resources.amounts(step, resources.worker.item(mode), crew)[0]
            if resources.works(shop.modes[mode].machine, amounts) is None:
                return "a step's machine and crew are never there together"
        return ""
