"""The rest of the wait after a step that is done, as after parts went out for plating."""

from collections.abc import Sequence

import numpy as np

from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.quantities import BLANKS, SKIPPED, is_quantity, rough_value
from hbmols.io.table.cells.sheet import Column, rows_in_words
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.status import Status, is_cancelled
from hbmols.io.table.shop.facts import read_after
from hbmols.io.table.shop.routes import Route
from hbmols.io.table.shop.work import Work
from hbmols.io.table.shop.working_days import take_working_days
from hbmols.problems.shop.general.past import waits_over
from hbmols.problems.shop.general.records import Records


class HeldBack:
    """Finds each job's last step that is done, and has a wait."""

    def __init__(
        self, roles: Roles, every: Sequence[Route], statuses: Sequence[Status], *, as_planned: bool
    ) -> None:
        """If the work goes `as_planned`, a step with no actual end has its end in that plan."""
        self.notices: list[str] = []
        self._roles, self._every = roles, every
        waits, marks = roles.all_of("wait"), roles.all_of("status")
        self._rows: dict[str, int] = {}
        finished = set()
        for route in every if waits and marks else ():
            done = [
                at for rows in route.steps.values() for at in rows if statuses[at] is Status.DONE
            ]
            last = [at for at in done if not any(is_cancelled(c.cells[at]) for c in marks)][-1:]
            if last and any(_is_some(one, last[0]) for one in waits):
                self._rows[route.name] = last[0]
                finished |= {route.name} if len(done) >= len(route.steps) else set()
        if "after" not in roles.named:  # then nothing waits for a finished job
            self._rows = {job: at for job, at in self._rows.items() if job not in finished}
        self._ends = next((c for c in marks if _has_dates(c)), None)
        ends = self._ends
        unknown = {job for job, at in self._rows.items() if not ends or not is_date(ends.cells[at])}
        self._undated = {job: self._rows[job] for job in unknown - finished}
        if not as_planned and (rows := [waits[0].rows[at] for at in self._undated.values()]):
            self.notices.append(
                f'With no "Actual end", the wait after a step that is done is taken as over '
                f"({rows_in_words(rows)})."
            )
        self._rows = {job: at for job, at in self._rows.items() if job not in unknown}

    @property
    def dates(self) -> list[Column]:
        """The ends that count, for the timeline."""
        return [self._ends.take(list(self._rows.values()))] if self._ends and self._rows else []

    def _waits(self, rows: Sequence[int], work: Work) -> list[tuple[int, float]]:
        """In working days, and then on the clock."""
        done = self._roles.take(rows)
        days = take_working_days(done, has_start=work.timeline.start is not None)
        clock = work.of_rows(done).total("wait") + np.zeros(len(rows))
        return list(zip(days, clock.tolist(), strict=True))

    def undated(self, work: Work) -> dict[tuple[str, str], tuple[int, float]]:
        """The waits of the steps with no actual end, by the names of job and step."""
        steps = [
            (route.name, name, self._undated[route.name])
            for route in self._every
            for name, rows in route.steps.items()
            if self._undated.get(route.name) in rows
        ]
        waits = self._waits([at for *_, at in steps], work) if steps else []
        return {step[:2]: wait for step, wait in zip(steps, waits, strict=True)}

    def releases(self, routes: Sequence[Route], work: Work, records: Records) -> list[float]:
        """When each of the open jobs can go on at the earliest. `records` have the calendars."""
        if not self._rows:
            return [0.0] * len(routes)
        ends = work.timeline.moments(self.dates[0], due=True).tolist()
        over = waits_over(records, ends, self._waits(list(self._rows.values()), work))
        until = {job: time for job, time in zip(self._rows, over, strict=True) if time > 0}
        found = [until.get(route.name, 0.0) for route in routes]
        finished = until.keys() - {route.name for route in routes}
        if finished and (column := self._roles.named.get("after")):
            names = [route.name for route in self._every]
            for at, route in enumerate(routes):
                rows = [row for own in route.steps.values() for row in own]
                if any(column.cells[row] not in BLANKS for row in rows):
                    awaited = read_after(column.take(rows), finished, names)
                    found[at] = max([found[at], *(until[job] for own in awaited for job in own)])
        if held := [self._rows[job] for job in until]:
            rows_held = rows_in_words(self._roles.named["wait"].rows[at] for at in held)
            self.notices.append(f"Done, but with a wait that still holds work back: {rows_held}.")
        return found


def _is_some(wait: Column, at: int) -> bool:
    cell = wait.cells[at]
    return cell not in SKIPPED and (rough_value(cell) > 0 or not is_quantity(cell))


def _has_dates(column: Column) -> bool:
    return any(map(is_date, set(column.cells)))
