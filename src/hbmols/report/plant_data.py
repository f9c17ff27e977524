"""The shops of a run and their schedules, for its page."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from hbmols.io.text import as_spreadsheet_text
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import NEVER, Workshop
from hbmols.report import columns, picks, wording
from hbmols.report.packed_schedules import pack_schedule, work_by_step
from hbmols.report.packing import Packed, pack_columns
from hbmols.run import Run

# What all schedules of a page may take: with Plotly, it stays under 15 MB and is quick to write.
_MOST_BYTES = 9_000_000
_MOST_OPERATIONS = 20_000_000


class Plant:
    """Packs schedules, starting with those of the points that the page must hold."""

    def __init__(self, run: Run, always: list[int]) -> None:
        self._run = run
        self._work = [work_by_step(schedule) for schedule in self._schedules(always[0])]
        self._packed = {point: self._pack(point) for point in set(always)}

    def room(self) -> int:
        """For how many points the page has room, going by the largest so far."""
        size = max(len(str(packed)) for packed in self._packed.values())
        return min(_MOST_BYTES // size, _MOST_OPERATIONS // sum(map(len, self._work)))

    def data(self, points: list[int]) -> dict[str, Any]:
        problem, calendar = self._run.problem, None
        if dated := wording.calendar(problem):
            start = (dated.start - datetime(1970, 1, 1)).total_seconds()
            calendar = {"start": start, "unit": dated.unit}
        first, late_jobs = problem.workshops[0], picks.late_jobs_term(problem)
        return {
            "jobs": first.jobs,
            "named": first.named,
            "machines": first.machines,
            "unit": wording.unit_symbol(first),
            "calendar": calendar,
            "lateJobs": late_jobs and asdict(late_jobs),
            "lateAsTyped": picks.count_late(problem, problem.baseline()),
            "shops": [
                self._shop(shop) | {"work": pack_columns(work)}
                for shop, work in zip(problem.workshops, self._work, strict=True)
            ],
            "schedules": [self._packed.get(point) or self._pack(point) for point in points],
        }

    def _schedules(self, point: int) -> list[Schedule]:
        problem, solution = self._run.problem, self._run.solutions[point]
        return [problem.schedule(solution, shop) for shop in range(len(problem.workshops))]

    def _pack(self, point: int) -> list[Packed]:
        return list(map(pack_schedule, self._schedules(point), self._work))

    def _shop(self, shop: Workshop) -> dict[str, Any]:
        own = columns.job_columns(self._run.problem, shop)
        headings = [column.heading for column in own]
        headings += columns.operation_headings(self._run.problem, shop)
        return {
            "scale": shop.time_scale,
            "firstStep": shop.first_step.tolist(),
            "due": [None if due == NEVER else due for due in shop.due.tolist()],
            "release": shop.release.tolist(),
            "weight": shop.weight.tolist(),
            "family": shop.family.tolist(),
            "families": shop.families,
            "columns": [column._asdict() for column in own],
            # The same words, as a spreadsheet must get them so as to take none for a formula.
            "csv": {
                "headings": list(map(as_spreadsheet_text, headings)),
                "jobs": list(map(as_spreadsheet_text, shop.jobs)),
                "families": list(map(as_spreadsheet_text, shop.families)),
            },
        }
