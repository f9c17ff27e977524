"""What a solution of a general shop is: `overtaking/` and `one_order/` each have an answer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.base import BaseShop, TakingOver, taking_over_order
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import Workshop
from hbmols.problems.spaces import Space


class Encoding(ABC):
    """Methods without a docstring are those of `BaseShop`."""

    space: Space

    def __init__(self, shop: Shop, workshop: Workshop) -> None:
        self.shop, self.workshop = shop, workshop

    @abstractmethod
    def operation_list(self, solution: Integers) -> Integers:
        """The modes, each after all that its step waits for."""

    @abstractmethod
    def plan_of_order(self, order: Integers) -> Integers: ...

    @abstractmethod
    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers: ...

    def taking_over(self, other: BaseShop, jobs: Integers, new: Integers) -> TakingOver:
        return taking_over_order(other, jobs, new)

    @abstractmethod
    def new_kernel(self, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel: ...

    @abstractmethod
    def format_solutions(self, solutions: Integers) -> list[str]: ...

    @abstractmethod
    def parse_solution(self, text: str) -> Integers: ...
