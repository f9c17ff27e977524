"""What a solution of a general shop is: `overtaking/`, `one_order/` and `resources/` each say."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.base import BaseShop, TakingOver, taking_over_order
from hbmols.problems.shop.general.resources.schedules import with_crews
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.general.timetable import build_schedule
from hbmols.problems.shop.general.wishes import Wishes
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import Workshop
from hbmols.problems.simpler import Simpler
from hbmols.problems.spaces import Space


class Encoding(ABC):
    """Methods without a docstring are those of `BaseShop`."""

    space: Space
    notices: tuple[str, ...] = ()

    def __init__(self, shop: Shop, workshop: Workshop) -> None:
        self.shop, self.workshop = shop, workshop

    @abstractmethod
    def operation_list(self, solution: Integers) -> Integers:
        """The modes, each after all that its step waits for."""

    def schedule(self, solution: Integers, workshop: Workshop) -> Schedule:
        """Resources, if the shop has any, cannot bind: each step has its usual crew."""
        shop, modes = self.shop, self.operation_list(solution)
        schedule = build_schedule(shop, workshop, modes)
        if shop.resources is None:
            return schedule
        return with_crews(schedule, shop, modes, [shop.resources.usual_crew[m] for m in modes])

    def kept_schedule(self, solution: Integers, workshop: Workshop) -> Schedule:
        """The same, unless the solution misses a pin."""
        return self.schedule(solution, workshop)

    def violation(self, solution: Integers) -> tuple[int, str]:
        """By how many ticks the solution misses its pins, and that in words."""
        return 0, ""

    @abstractmethod
    def plan_of_order(self, order: Integers) -> Integers: ...

    @abstractmethod
    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers: ...

    @abstractmethod
    def following(self, wishes: Wishes) -> Integers:
        """The solution that keeps the wished machines and sequences, as far as the rules let it."""

    def taking_over(self, other: BaseShop, jobs: Integers, new: Integers) -> TakingOver:
        return taking_over_order(other, jobs, new)

    @abstractmethod
    def new_kernel(self, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel: ...

    def simpler(self, objectives: Sequence[str]) -> Simpler | None:
        return None

    @abstractmethod
    def format_solutions(self, solutions: Integers) -> list[str]: ...

    @abstractmethod
    def parse_solution(self, text: str) -> Integers: ...
