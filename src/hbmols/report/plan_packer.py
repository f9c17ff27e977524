"""The shops of a run and their schedules, for its page."""

from typing import Any

import numpy as np

from hbmols.io.schedule_tables import Layout
from hbmols.io.uses_text import spell_name
from hbmols.problems.kept_schedules import schedule_of
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import NEVER, Workshop
from hbmols.report import change_tables, wording
from hbmols.report.baselines import Comparer
from hbmols.report.changes import changes_to_current
from hbmols.report.lateness import earliest_completions, has_outcomes, outcome_of
from hbmols.report.packed_schedules import pack_schedule, work_by_step
from hbmols.report.packing import pack_columns, pack_json
from hbmols.report.times import Times
from hbmols.run import Run

# What all schedules of a page may take: with Plotly, it stays under 15 MB and is quick to write.
_MOST_BYTES = 9_000_000
_MOST_OPERATIONS = 20_000_000
_MOST_WITH_CALENDARS = 1_500_000  # where machines can have calendars, timing goes step by step
_MOST_WITH_RESOURCES = 50_000
# A chart goes on past the last job, by this factor at most, to show due dates that are near.
_CHART_REACH = 1.15


class PlanPacker:
    """Packs schedules, starting with those of the points that the page must hold."""

    def __init__(self, run: Run, always: list[int], timed: Schedule | None = None) -> None:
        """A run of one plan can come `timed`. It is then packed without comparisons in words."""
        self._run, self._times = run, Times.of(run.problem)
        self._timed, self._comparer = timed, None if timed else Comparer(run.problem)
        self._work = [work_by_step(schedule) for schedule in self._schedules(always[0])]
        self._finishes = [0] * len(self._work)  # the latest so far, in each shop
        self.late_jobs: dict[int, int] = {}  # of each point so far, in the first shop
        self._plans = {point: self._plan(point) for point in set(always)}

    def room(self) -> int:
        """For how many points the page has room, going by the largest so far."""
        size = max(len(str(plan)) for plan in self._plans.values())
        shop = self._run.problem.workshops[0]
        most = _MOST_WITH_CALENDARS if shop.calendars else _MOST_OPERATIONS
        if shop.has_resources or shop.resources.names:
            most = _MOST_WITH_RESOURCES
        return min(_MOST_BYTES // size, most // sum(map(len, self._work)))

    def data(self, points: list[int]) -> dict[str, Any]:
        """Each shop for `unpackShop`, and each point's schedules for `unpackSchedule`."""
        plans = [self._plans.get(point) or self._plan(point) for point in points]
        shops = map(self._shop, range(len(self._work)))
        return {"shops": list(shops), "plans": plans}

    def _schedules(self, point: int) -> list[Schedule]:
        if self._timed:
            return [self._timed]
        problem, solution = self._run.problem, self._run.solutions[point]
        return [schedule_of(problem, solution, shop) for shop in range(len(problem.workshops))]

    def _plan(self, point: int) -> dict[str, Any]:
        schedules, outcome = self._schedules(point), None
        for shop, schedule in enumerate(schedules):
            self._finishes[shop] = max(self._finishes[shop], int(schedule.completion.max()))
        self.late_jobs[point] = int(np.count_nonzero(schedules[0].late_by))
        if has_outcomes(self._run.problem):
            found = outcome_of(schedules[0], self._times)
            outcome = {
                "finishes": found.finishes,
                "late": found.late,
                "worst": found.worst_in_words,
            }
        values = self._run.objectives[point]
        comparisons = self._comparer.compare(values, schedules[0]) if self._comparer else []
        return {
            "outcome": outcome,
            "comparisons": [comparison.sentence for comparison in comparisons],
            "changes": self._changes(schedules[0]),
            "schedules": list(map(pack_schedule, schedules, self._work)),
        }

    def _changes(self, schedule: Schedule) -> str | None:
        if (changes := changes_to_current(schedule)) is None:
            return None
        changed = {one.number: one.kind for one in changes.steps if one.after}
        if self._timed:
            return pack_json({"changed": changed})
        tables = {
            "changed-jobs": change_tables.of_jobs(changes, self._times),
            "changed-steps": change_tables.of_steps(changes, self._times),
        }
        data = {
            "changed": changed,
            "changesInWords": " ".join(map(wording.capitalised, changes.in_words())),
            "changeTables": {name: table.in_words(self._times) for name, table in tables.items()},
        }
        return pack_json(data)

    def _shop(self, index: int) -> dict[str, Any]:
        problem = self._run.problem
        shop, work, finish = problem.workshops[index], self._work[index], self._finishes[index]
        layout = Layout(shop, self._times.clock)
        tables = {
            "jobs": layout.jobs(),
            "machineTimes": layout.machine_times(),
            "operations": layout.operations(),
            "workList": layout.work_list(),
            "resourceList": layout.resource_list(),
        }
        # Machines mostly share their time off, which the page then holds once.
        calendars: dict[tuple[int, ...], int] = {}
        clock = self._times.clock
        day = -(-86_400 * shop.time_scale // clock.unit) if clock else 0
        until = max(int(finish * _CHART_REACH), finish + day) + 1
        calendar_of = [
            calendars.setdefault(tuple(shop.time_off(one, until).ravel().tolist()), len(calendars))
            for one in range(len(shop.machines))
        ]
        facts = {
            "jobs": shop.jobs,
            "machines": shop.machines,
            "named": shop.named,
            "oneOrder": shop.one_order,
            "hasResources": shop.has_resources,
            "noMachine": shop.no_machine,
            **_resources(shop, until),
            "reach": _CHART_REACH,
            "scale": shop.time_scale,
            "firstStep": shop.first_step.tolist(),
            "due": [None if due == NEVER else due for due in shop.due.tolist()],
            "earliest": earliest_completions(problem, index).tolist() if shop.has_due_dates else [],
            "after": dict(shop.after),
            "release": shop.release.tolist(),
            "weight": shop.weight.tolist(),
            "family": shop.family.tolist(),
            "families": shop.families,
            "stepNames": shop.step_names,
            "carried": list(shop.carried.values()),
            "calendars": list(calendars),
            "calendarOf": calendar_of,
            "columns": {name: [one._asdict() for one in table] for name, table in tables.items()},
        }
        return {"facts": pack_json(facts), "work": pack_columns(work)}


def _resources(shop: Workshop, until: int) -> dict[str, Any]:
    facts = shop.resources
    return {
        "resources": facts.names,
        "workers": facts.workers,
        "needs": [spell_name(need) for need in facts.needs],
        "amountScale": facts.amount_scale,
        "there": [
            [column.tolist() for column in facts.there(resource, until)]
            for resource in range(len(facts.names))
        ],
        "ovens": dict(facts.ovens),
        "sizes": facts.sizes if facts.ovens else (),
        "pinned": facts.pinned,
        "frozen": facts.frozen,
        "freeze": facts.freeze,
    }
