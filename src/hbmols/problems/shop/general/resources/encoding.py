"""A plan as a list for the serial builder."""

from collections.abc import Sequence

import numpy as np

from hbmols.errors import InputError
from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.order_text import parse_order
from hbmols.problems.shop.base import BaseShop, TakingOver
from hbmols.problems.shop.general.encoding import Encoding
from hbmols.problems.shop.general.overtaking.next_day import match_steps
from hbmols.problems.shop.general.resources import pins
from hbmols.problems.shop.general.resources.by_hand import plan_by_hand
from hbmols.problems.shop.general.resources.changes import freeze_notices, wished_plan
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.schedules import build_schedule
from hbmols.problems.shop.general.resources.space import Plans
from hbmols.problems.shop.general.resources.text import format_plan, parse_plan
from hbmols.problems.shop.general.resources.timetable import Timetable
from hbmols.problems.shop.general.resources.without_pins import without_pins
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.wishes import Wishes
from hbmols.problems.shop.next_day import Placing, changes_in_words
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import Workshop
from hbmols.problems.simpler import Simpler


class Serial(Encoding):
    def __init__(self, shop: Shop, workshop: Workshop, one_order: bool) -> None:
        super().__init__(shop, workshop)
        self.listing = Listing(shop, one_order)
        self._last: tuple[bytes, Timetable] | None = None
        self.space = Plans(self.listing)
        pins.check_pins(self.listing, workshop)
        if in_force := self.listing.resources.in_force:
            self.notices = tuple(freeze_notices(self.listing, in_force, workshop))

    def operation_list(self, solution: Integers) -> Integers:
        return solution[: self.shop.steps]

    def schedule(self, solution: Integers, workshop: Workshop) -> Schedule:
        return build_schedule(self._timed(solution), workshop, self.listing.plan_of(solution).crews)

    def _timed(self, solution: Integers) -> Timetable:
        """With pins, a solution is asked for its violation and then for its schedule."""
        key, last = solution.tobytes(), self._last
        if last and last[0] == key:
            return last[1]
        timetable = Timetable(self.listing).follow(self.listing.plan_of(solution))
        if (self.listing.resources.pin >= 0).any():
            self._last = key, timetable
        return timetable

    def kept_schedule(self, solution: Integers, workshop: Workshop) -> Schedule:
        plan = self.listing.plan_of(solution)
        timetable = Timetable(self.listing).follow(plan)
        if fault := pins.misses_in_words(timetable, workshop):
            raise InputError(f"{pins.MISSED_PINS}{fault}.")
        return build_schedule(timetable, workshop, plan.crews)

    def violation(self, solution: Integers) -> tuple[int, str]:
        if (self.listing.resources.pin < 0).all():
            return 0, ""
        timetable = self._timed(solution)
        return sum(timetable.misses().values()), pins.misses_in_words(timetable, self.workshop)

    def plan_of_order(self, order: Integers) -> Integers:
        """Job after job, with those first that have a pinned step, by their pins."""
        shop, pin = self.shop, self.listing.resources.pin
        first = np.minimum.reduceat(np.where(pin < 0, np.inf, pin), shop.first_step[:-1])
        steps = np.lexsort((np.argsort(order)[shop.job_of_step], first[shop.job_of_step]))
        return self.listing.row_of(plan_by_hand(self.listing, self.listing.in_order(steps)))

    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers:
        raise InputError(
            "with people, tools, ovens, lots, pins, steps without a machine or a plan in force, "
            "machines' sequences do not fix a plan."
        )

    def following(self, wishes: Wishes) -> Integers:
        return wished_plan(self.listing, wishes)

    def taking_over(self, other: BaseShop, jobs: Integers, new: Integers) -> TakingOver:
        """Steps keep their machines, and are timed in the order of their earlier starts."""
        shop, today, earlier = self.shop, self.workshop, other.workshops[0]
        matches = match_steps((today, shop.machines_of), (earlier, other.machines_of), jobs)
        kept, numbers = int((matches >= 0).sum()), {n: k for k, n in enumerate(today.machines)}
        gone, added = len(matches) - kept, shop.steps - kept

        def placing(solution: Integers) -> list[Placing]:
            operations = other.schedule(solution).operations
            steps = matches[earlier.first_step[operations.job] + operations.step]
            rows = np.argsort(operations.start, kind="stable")
            rows = rows[steps[rows] >= 0]
            keys = np.full(shop.steps, np.inf)  # an added step is brought forward by the next
            keys[steps[rows]] = np.arange(len(rows)) / max(1, len(rows))
            names = (earlier.machines[machine] for machine in operations.machine[rows])
            machines = {s: numbers.get(n, -1) for s, n in zip(steps[rows], names, strict=True)}

            def place(shares: Floats) -> Integers:
                share = np.full(len(shop.due), np.inf)
                share[new] = shares
                preferred = np.argsort(np.minimum(keys, share[shop.job_of_step]), kind="stable")
                listed = self.listing.in_order(preferred)
                return self.listing.row_of(plan_by_hand(self.listing, listed, machines))

            return [place]

        return placing, [changes_in_words("steps", kept, gone, added)] * bool(gone or added)

    def new_kernel(self, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
        from hbmols.problems.shop.general.resources.kernel import serial_kernel

        return serial_kernel(self.listing, objectives, meter, rng)

    def simpler(self, objectives: Sequence[str]) -> Simpler | None:
        return without_pins(self.listing, objectives)

    def format_solutions(self, solutions: Integers) -> list[str]:
        return [format_plan(self.listing, self.workshop, row) for row in solutions]

    def parse_solution(self, text: str) -> Integers:
        """An order of the jobs alone stands for the plan with those priorities."""
        if " @ " in text:
            plan = parse_plan(self.listing, self.workshop, text)
            return self.space.checked(self.listing.row_of(plan))[0]
        return self.plan_of_order(parse_order(text, len(self.shop.due), self.workshop.jobs))
