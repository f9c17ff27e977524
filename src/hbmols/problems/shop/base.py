"""What flow shops and general shops have in common as problems."""

import dataclasses
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hbmols.errors import InputError, quoted
from hbmols.fields import Fields
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import SECONDS_IN, Workshop, check_unit_and_start


class BaseShop(BaseProblem):
    solution_noun = "schedule"
    # The user's names, where there are any.
    jobs: tuple[str, ...] | None
    machines: tuple[str, ...] | None
    unit: str | None
    start: datetime | None
    _workshops: tuple[Workshop, ...]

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


def _column_data(heading: str, texts: Sequence[str]) -> dict[str, Any]:
    """Most texts are the same for all steps of a job, so each is kept once."""
    index = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    return {"heading": heading, "texts": list(index), "index": [index[text] for text in texts]}
