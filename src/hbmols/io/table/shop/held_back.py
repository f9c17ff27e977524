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


class HeldBack:
    """Finds each job's last step that is done, and has a wait."""

    def __init__(self, roles: Roles, every: Sequence[Route], statuses: Sequence[Status]) -> None:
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
        if rows := [waits[0].rows[self._rows[job]] for job in unknown - finished]:
            self.notices.append(
                f'With no "Actual end", the wait after a step that is done is taken as over '
                f"({rows_in_words(rows)})."
            )
        self._rows = {job: at for job, at in self._rows.items() if job not in unknown}

    @property
    def dates(self) -> list[Column]:
        """The ends that count, for the timeline."""
        return [self._ends.take(list(self._rows.values()))] if self._ends and self._rows else []

    def releases(self, routes: Sequence[Route], work: Work) -> list[float]:
        """When each of the open jobs can go on at the earliest."""
        if not self._rows:
            return [0.0] * len(routes)
        done = self._roles.take(list(self._rows.values()))
        over = work.timeline.moments(self.dates[0], due=True) + work.of_rows(done).total("wait")
        until = {
            job: t for job, t in zip(self._rows, np.asarray(over).tolist(), strict=True) if t > 0
        }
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
