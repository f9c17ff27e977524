"""A user's problem without its function: all that a saved run keeps of it."""

from collections.abc import Iterable, Mapping
from typing import Any

from hbmols.errors import InputError, suggest
from hbmols.fields import Fields
from hbmols.native.chance import Rng
from hbmols.problems.base import BaseProblem, Table, objective_names
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space
from hbmols.problems.spaces.composite import as_space, restore_space

_NO_FUNCTION = (
    "a saved run holds no function. Build the Problem again, and pass the run as initial=."
)


class Outline(BaseProblem):
    """The space and the objectives' names and directions. It cannot be evaluated."""

    kind, self_contained = "custom", False

    def __init__(
        self,
        space: Space | Mapping[str, Space],
        objectives: str | Iterable[str],
        maximize: str | Iterable[str] | bool = (),
        name: str = "problem",
    ) -> None:
        self.name, self.space = str(name), as_space(space)
        self.objectives = objective_names(objectives)
        if isinstance(maximize, bool):
            maximize = self.objectives if maximize else ()
        maximize = maximize if isinstance(maximize, str) else tuple(maximize)
        upward = objective_names(maximize) if maximize else ()
        for word in upward:
            if word not in self.objectives:
                raise InputError(f'maximize names "{word}". {suggest(word, self.objectives)}')
        self.cost_divisors = tuple(-1 if word in upward else 1 for word in self.objectives)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.size_in_words()}; {', '.join(self.objectives)}>"

    def size_in_words(self) -> str:
        return self.space.in_words()

    def tabulate(self, solution: Integers) -> Table:
        if not self.space.slices():
            return super().tabulate(solution)
        rows = [
            (name, *entry)
            for name, (space, at) in self.space.named().items()
            for entry in space.entries(solution[at])
        ]
        return Table(("Part", "Index", "Value"), rows)

    def to_data(self) -> dict[str, Any]:
        return {"maximize": list(self.maximize), "space": self.space.to_data()}

    @classmethod
    def from_data(cls, data: Fields, objectives: tuple[str, ...]) -> "Outline":
        return Outline(restore_space(data.child("space")), objectives, data.texts("maximize"))

    def compute_costs(self, solutions: Integers) -> Floats:
        raise InputError(_NO_FUNCTION)

    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        raise InputError(_NO_FUNCTION)

    def _has_whole_objectives(self, costs: Floats) -> bool:
        return False
