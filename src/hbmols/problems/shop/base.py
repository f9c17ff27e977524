"""What flow shops and general shops have in common as problems."""

import dataclasses
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hbmols.errors import InputError, quoted, tell
from hbmols.fields import Fields
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop import next_day
from hbmols.problems.shop.sequences import order_of_line
from hbmols.problems.shop.workshop import SECONDS_IN, Workshop, check_unit_and_start

# What carries a plan of an earlier shop over, and in words what has changed besides the jobs.
TakingOver = tuple[Callable[[Integers], list[next_day.Placing]], list[str]]


class BaseShop(BaseProblem):
    solution_noun = "schedule"
    # The user's names, where there are any.
    jobs: tuple[str, ...] | None
    machines: tuple[str, ...] | None
    unit: str | None
    start: datetime | None
    _workshops: tuple[Workshop, ...]
    # So many are timed, at most, to fit new jobs into earlier plans.
    _STEPS_IN_A_MOMENT: ClassVar[int]

    @property
    def workshops(self) -> tuple[Workshop, ...]:
        return self._workshops

    def size_in_words(self) -> str:
        jobs, machines = len(self._workshops[0].jobs), len(self._workshops[0].machines)
        return f"{jobs} job{'s' * (jobs != 1)} on {machines} machine{'s' * (machines != 1)}"

    def baseline(self, by_due_date: bool = False) -> Integers:
        """The plan that takes the jobs in the order of the table, or the earliest due first."""
        due = self._workshops[0].due
        return self._plan_of_order(np.argsort(due * by_due_date, kind="stable"))

    @abstractmethod
    def _plan_of_order(self, order: Integers) -> Integers:
        """The solution in which the jobs have these priorities."""

    def machines_of(self, step: int) -> Sequence[int]:
        """The machines that can do a step. Steps are numbered as in a `Workshop`."""
        return [step % len(self._workshops[0].machines)]

    def solution_of(self, sequences: Sequence[Sequence[int]]) -> Integers:
        """The solution in which each machine takes these steps in turn.

        Each step is listed once, for one of `machines_of`. If no plan keeps the sequences, the
        error says why.
        """
        operations = self.schedule(self.baseline()).operations
        steps = self._workshops[0].first_step[operations.job] + operations.step
        return order_of_line(self._workshops[0], sequences, operations.work[np.argsort(steps)] > 0)

    def solutions_from(self, other: BaseProblem, solutions: Integers) -> Integers:
        """Jobs are matched by name. Those that are gone are dropped, and new ones fitted in."""
        if not (self.jobs and isinstance(other, BaseShop) and other.jobs):
            return super().solutions_from(other, solutions)
        today = self._workshops[0]
        if other.jobs == self.jobs and other.fingerprint() == self.fingerprint():
            return self.space.checked(solutions)
        jobs = next_day.match_jobs(today, other.workshops[0])
        new, kept = np.setdiff1d(np.arange(len(self.jobs)), jobs), int((jobs >= 0).sum())
        placing, changes = self._taking_over(other, jobs, new)
        if len(new) or kept < len(jobs):
            changes.insert(0, next_day.changes_in_words("jobs", kept, len(jobs) - kept, len(new)))
        if changes:
            tell(f"The earlier plans are of another version of the shop ({'; '.join(changes)}).")
        steps = int(max(today.first_step[-1], other.workshops[0].first_step[-1]))
        trials = self._STEPS_IN_A_MOMENT // steps
        if not len(solutions) or (not len(new) and self._takes_whole_front(other)):
            plans = [placing(solution)[0](np.empty(0)) for solution in solutions]
            return np.array(plans, np.int64).reshape(-1, self.space.size)
        fitting = next_day.Fitting(placing, self.compute_costs, trials)
        return next_day.fit(solutions, fitting, today.due, new)

    def _takes_whole_front(self, other: "BaseShop") -> bool:
        """Whether any number of that shop's plans are quickly carried over and evaluated."""
        return self.kind == other.kind == "flowshop"

    def _taking_over(self, other: "BaseShop", jobs: Integers, new: Integers) -> TakingOver:
        return taking_over_order(other, jobs, new)

    def carry(self, columns: Mapping[str, Sequence[str]]) -> None:
        """Keep other columns for the outputs, each with a text for every job or every step."""
        if not columns and not self._workshops[0].carried:
            return
        first = self._workshops[0]
        jobs = np.repeat(np.arange(len(first.jobs)), np.diff(first.first_step)).tolist()
        carried = {}
        for heading, texts in columns.items():
            if len(texts) not in (len(first.jobs), len(jobs)):
                raise InputError(f"{quoted(heading)} needs a text for each job, or for each step.")
            carried[heading] = tuple(texts if len(texts) == len(jobs) else (texts[j] for j in jobs))
        self._workshops = (dataclasses.replace(first, carried=carried), *self._workshops[1:])

    def paper_seconds(self) -> float:
        """Eq. 7."""
        jobs, machines = len(self._workshops[0].jobs), len(self._workshops[0].machines)
        return jobs**2 * len(self.objectives) * (machines / 100)

    def to_data(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "jobs": self.jobs and list(self.jobs),
            "machines": self.machines and list(self.machines),
            "unit": self.unit,
            "start": self.start and self.start.isoformat(),
        }
        if carried := self._workshops[0].carried:
            data["carried"] = [_column_data(*column) for column in carried.items()]
        return data

    def _restore_unit_and_start(self, data: Fields) -> None:
        self.unit = data.text("unit", tuple(SECONDS_IN)) if data.has("unit") else None
        try:
            self.start = datetime.fromisoformat(data.text("start")) if data.has("start") else None
        except ValueError:
            raise data.error("start", "must be a date and time, such as 2026-03-02T06:00") from None
        check_unit_and_start(self.unit, self.start)

    def _restore_carried(self, data: Fields) -> None:
        columns = {}
        for column in data.children("carried") if data.has("carried") else ():
            texts, chosen = column.texts("texts"), column.array("index", None, whole=True)
            if ((chosen < 0) | (chosen >= len(texts))).any():
                raise column.error("index", "must point into the texts")
            columns[column.text("heading")] = [texts[index] for index in chosen.tolist()]
        self.carry(columns)

    def _one_solution(self, solution: ArrayLike) -> Integers:
        rows = self.space.checked(solution)
        if len(rows) != 1:
            raise InputError(f"a schedule is made of one order, and {len(rows)} were given.")
        return rows[0]


def taking_over_order(other: BaseShop, jobs: Integers, new: Integers) -> TakingOver:
    """For a shop whose solutions are orders of its jobs."""

    def placing(solution: Integers) -> list[next_day.Placing]:
        is_order = other.workshops[0].one_order
        order = jobs[solution if is_order else other.schedule(solution).order]
        return [next_day.place_in_order(order[order >= 0], new)]

    return placing, []


def _column_data(heading: str, texts: Sequence[str]) -> dict[str, Any]:
    """Most texts are the same for all steps of a job, so each is kept once."""
    index = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    return {"heading": heading, "texts": list(index), "index": [index[text] for text in texts]}
