"""What a problem answers for itself. Nothing outside `problems` needs to know more of it."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import Workshop
from hbmols.problems.simpler import Simpler
from hbmols.problems.spaces import Space

if TYPE_CHECKING:
    from hbmols.problems.custom.calls import Calls


class Table(NamedTuple):
    """One solution, spelled out."""

    headings: tuple[str, ...]
    rows: Sequence[Sequence[int | float | str]]


class BaseProblem(ABC):
    """A space of solutions, and objectives on it.

    The search minimises *costs*. An objective, in the user's units and sign, is its cost divided
    by its entry in `cost_divisors`. A subclass must have the abstract methods; the others suit
    most problems as they are.
    """

    kind: ClassVar[str]  # its key in `kinds.KINDS`, and in saved runs
    solution_noun: ClassVar[str] = "solution"
    # Whether `to_data` holds all that it takes to evaluate a solution.
    self_contained: ClassVar[bool] = True

    name: str
    space: Space
    objectives: tuple[str, ...]
    cost_divisors: tuple[int, ...]
    # What the user should know of how the data was taken.
    notices: tuple[str, ...] = ()
    # Where a prepared problem has a user's function: what the search knows of its calls.
    calls: "Calls | None" = None

    @property
    def maximize(self) -> tuple[str, ...]:
        """The objectives in which more is better."""
        pairs = zip(self.objectives, self.cost_divisors, strict=True)
        return tuple(name for name, divisor in pairs if divisor < 0)

    def evaluate(self, solutions: ArrayLike) -> NDArray:
        """The objectives of a 0-based solution, or a row of them for each of several solutions."""
        values = self.in_user_units(self.compute_costs(self.space.checked(solutions)))
        return values[0] if self.space.is_one(solutions) else values

    def __repr__(self) -> str:
        facts = f"{self.size_in_words()}; {', '.join(self.objectives)}"
        return f"<{type(self).__name__} {self.name}: {facts}>"

    # For the search.

    @abstractmethod
    def compute_costs(self, solutions: Integers) -> Floats:
        """The costs of checked solutions, by the plain definition."""

    @abstractmethod
    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        """A kernel for one thread of a search."""

    def simpler(self) -> Simpler | None:
        """A problem whose search gives good starts for this one, if there is such."""
        return None

    def cost_bounds(self) -> Floats | None:
        """For each objective a cost that no solution can beat, if such are known and cheap."""
        return None

    def compute_violations(self, solutions: Integers) -> Floats:
        """By how much checked solutions break the problem's own constraints; 0 if they do not."""
        return np.zeros(len(solutions))

    def violation_in_words(self, solution: Integers) -> str:
        """Which of those constraints a solution breaks, if any."""
        return ""

    def prepared(self, compiling: bool = True) -> Self:
        """The problem as one search will use it. Its new notices are for the user."""
        return self

    def runs_in_parallel(self) -> bool:
        """Whether more threads are safe, and pay."""
        return True

    def in_user_units(self, costs: Floats) -> NDArray:
        values = costs / self.cost_divisors + 0.0  # adding zero turns −0 into 0
        return values.astype(np.int64) if self._has_whole_objectives(costs) else values

    def _has_whole_objectives(self, costs: Floats) -> bool:
        return all(abs(divisor) == 1 for divisor in self.cost_divisors)

    def paper_cells(self) -> int:
        """The size c by which the paper sets the population (Eqs. 8 and 12)."""
        return self.space.size**2

    def paper_seconds(self) -> float:
        """The paper's time for a run (Eq. 11)."""
        return float(self.space.size**2 * len(self.objectives))

    # For saved runs.

    @abstractmethod
    def to_data(self) -> dict[str, Any]:
        """Its own fields in a saved run, as plain JSON values in the user's units."""

    @classmethod
    @abstractmethod
    def from_data(cls, data: Fields, objectives: tuple[str, ...]) -> "BaseProblem":
        """The inverse of `to_data`. The data may be damaged, which must raise InputError."""

    def fingerprint(self) -> str:
        """Stands for the numbers that define the problem. Study folders hold it."""
        return digest(self.kind, self.objectives, self.to_data())

    def solutions_from(self, other: "BaseProblem", solutions: Integers) -> Integers:
        """The solutions of an earlier version of the problem, as solutions of this one."""
        if not self.space.resembles(other.space):
            raise InputError(
                f"the run is of another problem ({other.size_in_words()}), "
                f"and does not fit this one ({self.size_in_words()})."
            )
        return self.space.checked(solutions)

    # For people.

    @abstractmethod
    def size_in_words(self) -> str:
        """Such as "50 jobs on 20 machines"."""

    @property
    def solution_heading(self) -> str:
        """What stands above a column of `format_solutions`."""
        return self.space.heading

    def format_solutions(self, solutions: Integers) -> list[str]:
        """Each solution as a line of text."""
        return self.space.format(solutions)

    def parse_solution(self, text: str) -> Integers:
        """The inverse of `format_solutions`, which also takes what people would type for it."""
        return self.space.parse(text)

    def tabulate(self, solution: Integers) -> Table:
        """A row for each variable. A programmer sees the array itself, counted from 0."""
        return Table(("Index", "Value"), self.space.entries(solution))

    def baseline(self, by_due_date: bool = False) -> Integers | None:
        """The solution that the user would have without a search, to compare others with.

        A shop takes its jobs as they were listed, or else the earliest due first.
        """
        return None

    # For shops.

    @property
    def workshops(self) -> tuple[Workshop, ...]:
        """One for each shop that a solution plans, and so none for other problems."""
        return ()

    def schedule(self, order: ArrayLike, shop: int = 0) -> Schedule:
        """The timetable of a solution in one of the `workshops`."""
        raise InputError(f"only a shop has schedules, and {self.name} is none.")

    def values_of(self, solution: Integers, schedule: Schedule) -> NDArray:
        """`evaluate`, for a solution whose schedule is at hand."""
        return self.evaluate(solution)

    def earliest_completions(self, shop: int = 0) -> Integers:
        """When each job would be complete if it were alone in that workshop, in ticks."""
        return np.empty(0, np.int64)


def digest(*parts: object) -> str:
    """A hash of JSON values."""
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def fingerprint_of(problem: BaseProblem, scales: list[int], arrays: Iterable[Integers]) -> str:
    """A fingerprint from a problem's arrays. Study folders hold it, so the recipe must stay."""
    contents = [hashlib.sha256(array.astype("<i8").tobytes()).hexdigest() for array in arrays]
    return digest(problem.space.size, problem.objectives, problem.cost_divisors, scales, contents)


def objective_names(objectives: str | Iterable[str]) -> tuple[str, ...]:
    """Names from a list or from text with commas: at least one, and none twice."""
    given = objectives.split(",") if isinstance(objectives, str) else objectives
    if not isinstance(given, Iterable):
        raise InputError(f"objectives must be a list of names, and is {objectives!r}.")
    names = tuple(str(name).strip() for name in given)
    limits.check_count("objectives", len(names), limits.OBJECTIVES)
    if "" in names:
        raise InputError("an objective has an empty name.")
    check_distinct("objective", names)
    return names


def check_distinct(what: str, names: Iterable[str]) -> None:
    """Refuse a name that comes twice."""
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f'the {what} "{name}" is named twice.')
        seen.add(name)
