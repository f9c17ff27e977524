"""A schedule as tables, a row a job or a row an operation, which all outputs share."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from hbmols.io.uses_text import spell_uses
from hbmols.io.wall_clock import WallClock
from hbmols.problems.numbers import Integers, in_units
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import NEVER, Workshop

UNIT_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d"}

# A "start" and an "end" are moments, "elapsed" is a time on the clock, and "work" a machine's time.
Kind = Literal["text", "number", "start", "end", "elapsed", "work"]
MOMENTS, DURATIONS = ("start", "end"), ("elapsed", "work")
# Values by the key of their column. Times are in the shop's unit, and None is an empty cell.
Values = dict[str, list[Any]]

_LABELS: dict[str, tuple[str, Kind]] = {
    "position": ("Position", "number"),
    "job": ("Job", "text"),
    "step": ("Step", "text"),
    "machine": ("Machine", "text"),
    "people": ("People", "text"),
    "tools": ("Tools", "text"),
    "load": ("Load", "number"),
    "next": ("Goes to", "text"),
    "family": ("Family", "text"),
    "weight": ("Weight", "number"),
    "release": ("Release", "start"),
    "start": ("Start", "start"),
    "end": ("End", "end"),
    "finish": ("Finish", "end"),
    "earliest": ("Earliest finish", "end"),
    "due": ("Due", "end"),
    "late": ("Late by", "elapsed"),
    "work": ("Time", "work"),
    "changeover": ("Changeover", "work"),
    "changeover_start": ("Changeover from", "start"),
}
_OF_RESOURCES = "people", "tools", "load"
_MOST_CARRIED_BY_JOBS = 4
_LONGEST_CARRIED_BY_JOBS = 50  # a remark is for the work lists


class Column(NamedTuple):
    """A column of a table."""

    key: str
    label: str  # above values in words
    heading: str  # above numbers, and so with their unit
    kind: Kind


class Layout:
    """The columns of a shop's tables. One that would be the same in all rows is left out."""

    def __init__(self, shop: Workshop, clock: WallClock | None) -> None:
        self.shop, self.clock = shop, clock
        self._absent = {
            "due": not shop.has_due_dates,
            "late": not shop.has_due_dates,
            "family": not shop.families,
            "changeover": not shop.has_changeovers,
            "changeover_start": not shop.has_changeovers,
            "release": not shop.release.any(),
            "people": not shop.resources.workers,
            "tools": len(shop.resources.names) == shop.resources.workers,
            "load": not shop.resources.ovens,
            "weight": bool((shop.weight == 1).all()),
        }

    def jobs(self) -> list[Column]:
        """A row a job. Only on a line does one changeover precede a whole job."""
        changeover = "changeover" * self.shop.one_order
        keys = f"position job start finish due late family {changeover} release weight"
        return self._columns(keys) + self._carried_by_jobs

    def machine_times(self) -> list[Column]:
        """On a line, a job's start and end on each machine. They follow `jobs` in a file."""
        return [
            self._column(f"{edge}:{index}", f"{machine} {edge}", edge)
            for index, machine in enumerate(self.shop.machines if self.shop.one_order else ())
            for edge in ("start", "end")
        ]

    def operations(self) -> list[Column]:
        """A row an operation. The first five are read back as a plan, by these headings."""
        fixed = self._columns("job step machine start end")
        fixed = [column._replace(heading=column.label) for column in fixed]
        return fixed + self._columns("people tools load changeover due late") + self._carried

    def work_list(self) -> list[Column]:
        """A row for each operation of one machine."""
        step, onward = ("", "") if self.shop.one_order else ("step", "next")
        keys = f"position load job {step} family changeover_start changeover start end work"
        return self._columns(f"{keys} people tools {onward} due") + self._carried

    def resource_list(self) -> list[Column]:
        """A row for each operation of one worker or tool. The times are those of its own part."""
        keys = "position job step machine start end work people tools due"
        return self._columns(keys) + self._carried

    def steps(self, values: Values) -> list[Column]:
        """A row an operation, in brief."""
        return filled(self._columns("job step machine load start end people tools"), values)

    def hopeless_jobs(self) -> list[Column]:
        """A row for each job that cannot be on time."""
        return self._columns("job due earliest late") + self._carried_by_jobs

    @cached_property
    def _carried(self) -> list[Column]:
        """The planner's own columns, renamed where one could be taken for ours."""
        taken = {
            text.casefold()
            for key, (label, kind) in _LABELS.items()
            for text in self._column(key, label, kind)[1:3]
            if not (key in _OF_RESOURCES and self._absent[key])
        }
        columns = []
        for index, heading in enumerate(self.shop.carried):
            while heading.strip().casefold() in taken:
                heading += " (source)"
            taken.add(heading.casefold())
            columns.append(Column(f"carried:{index}", heading, heading, "text"))
        return columns

    @cached_property
    def _carried_by_jobs(self) -> list[Column]:
        """Those that say one thing of a whole job, such as its customer."""
        steps = list(map(slice, self.shop.first_step[:-1], self.shop.first_step[1:]))
        return [
            column
            for column, texts in zip(self._carried, self.shop.carried.values(), strict=True)
            if max(map(len, texts), default=0) <= _LONGEST_CARRIED_BY_JOBS
            and all(len(set(texts[part]) - {""}) < 2 for part in steps)
        ][:_MOST_CARRIED_BY_JOBS]

    def _columns(self, keys: str) -> list[Column]:
        wanted = (key for key in keys.split() if not self._absent.get(key))
        return [self._column(key, *_LABELS[key]) for key in wanted]

    def _column(self, key: str, label: str, kind: Kind) -> Column:
        return column_of(key, label, kind, UNIT_SYMBOLS.get(self.shop.unit or "", ""), self.clock)


def column_of(key: str, label: str, kind: Kind, symbol: str, clock: WallClock | None) -> Column:
    """`symbol` is that of the shop's unit, if it has one."""
    counts_units = kind in DURATIONS or (kind in MOMENTS and not clock)
    return Column(key, label, label + f" ({symbol})" * bool(symbol and counts_units), kind)


def filled(columns: list[Column], values: Values) -> list[Column]:
    """Without those of changeovers, people, tools and loads that these rows leave empty."""
    keys = ("changeover" if one.key == "changeover_start" else one.key for one in columns)
    return [
        column
        for column, key in zip(columns, keys, strict=True)
        if key not in ("changeover", *_OF_RESOURCES) or any(values[key])
    ]


def job_facts(shop: Workshop, jobs: Integers) -> Values:
    """What is known of these jobs before any schedule."""
    indices, due = jobs.tolist(), shop.due[jobs]
    values = {
        "job": [shop.jobs[job] for job in indices],
        "family": _take(shop.families or [""], shop.family[jobs]),
        "weight": shop.weight[jobs].tolist(),
        "release": _times(shop, shop.release[jobs]),
        "due": np.where(due == NEVER, np.array(None), in_units(due, shop.time_scale)).tolist(),
    }
    steps = list(map(slice, shop.first_step[jobs], shop.first_step[jobs + 1]))
    for index, texts in enumerate(shop.carried.values()):
        values[f"carried:{index}"] = [max(texts[part], default="") for part in steps]
    return values


class Tables:
    """The values of a schedule's tables."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._operations = schedule, schedule.operations
        self._shop = shop = schedule.operations.workshop
        self._steps = self._operations.steps
        self._facts = job_facts(shop, np.arange(len(shop.jobs)))
        self._facts["late"] = _times(shop, schedule.late_by)
        self._row_of_step = np.argsort(self._steps)

    def jobs(self) -> Values:
        """For `Layout.jobs`, in the order in which they start."""
        shop, operations, order = self._shop, self._operations, self._schedule.order
        start, changeover = self._schedule.completion.copy(), np.zeros(len(order), np.int64)
        np.minimum.at(start, operations.job, operations.start)
        np.maximum.at(changeover, operations.job, operations.changeover)
        return {key: _take(values, order) for key, values in self._facts.items()} | {
            "position": list(range(1, len(order) + 1)),
            "start": _times(shop, start[order]),
            "finish": _times(shop, self._schedule.completion[order]),
            "changeover": _times(shop, changeover[order]),
        }

    def machine_times(self) -> Values:
        """For `Layout.machine_times`."""
        rows = self._row_of_step.reshape(len(self._shop.jobs), -1)[self._schedule.order]
        return {
            f"{edge}:{machine}": _times(self._shop, ticks[rows[:, machine]])
            for machine in range(rows.shape[1])
            for edge, ticks in (("start", self._operations.start), ("end", self._operations.end))
        }

    def work_lists(self) -> list[Integers]:
        """The machines' sequences, without the jobs that only pass a machine of a line."""
        has_work = (self._operations.work > 0) | (self._operations.changeover > 0)
        sequences = self._operations.sequences()
        return [rows[has_work[rows]] if self._shop.one_order else rows for rows in sequences]

    def resource_list(self, resource: int) -> Values:
        """For `Layout.resource_list`, of a worker."""
        assert self._schedule.details is not None
        holds = self._schedule.details.holds
        row, _, _, start, end = (column[holds.resource == resource] for column in holds)
        rows, first, counts = np.unique(row, return_index=True, return_counts=True)
        last, done = first + counts - 1, np.concatenate([[0], np.cumsum(end - start)])
        own = {"start": start[first], "end": end[last], "work": done[last + 1] - done[first]}
        order = np.lexsort((rows, self._operations.machine[rows], own["start"]))
        times = {key: _times(self._shop, ticks[order]) for key, ticks in own.items()}
        return self.operations(rows[order]) | times

    def operations(self, rows: Integers) -> Values:
        """For `Layout.operations` and `Layout.work_list`."""
        shop, operations, steps = self._shop, self._operations, self._steps[rows]
        jobs, places = operations.job[rows], (operations.step[rows] + 1).tolist()
        values = {key: _take(self._facts[key], jobs) for key in ("job", "family", "due", "late")}
        for key in ("start", "end", "work", "changeover"):
            values[key] = _times(shop, getattr(operations, key)[rows])
        changing = zip(
            _times(shop, operations.changeover_start[rows]), values["changeover"], strict=True
        )
        values["changeover_start"] = [start if time else None for start, time in changing]
        for index, texts in enumerate(shop.carried.values()):
            values[f"carried:{index}"] = _take(texts, steps)
        for key, cells in self._of_resources.items():
            values[key] = _take(cells, rows)
        names = _take(shop.step_names, steps) if shop.step_names else places
        following = operations.machine[self._row_of_step.take(steps + 1, mode="clip")]
        is_last = steps + 1 == shop.first_step[jobs + 1]
        return values | {
            "position": list(range(1, len(rows) + 1)),
            "step": [name or place for name, place in zip(names, places, strict=True)],
            "machine": _take(shop.machines, operations.machine[rows]),
            "next": _take((*shop.machines, ""), np.where(is_last, -1, following)),
        }

    @cached_property
    def _of_resources(self) -> Values:
        """For every operation, its people and tools, and the number of its load in its oven."""
        facts, operations = self._shop.resources, self._operations
        values: Values = {}
        if facts.names:
            tools, uses = set(facts.names[facts.workers :]), defaultdict(list)
            for job, step, need, resource, amount in self._schedule.uses:
                uses[job, step, resource in tools].append((need, resource, amount))
            for key in "people", "tools":
                values[key] = [spell_uses(uses[*one[:2], key == "tools"]) for one in operations]
        if facts.ovens:
            values["load"] = [number or None for number in operations.load_numbers().tolist()]
        return values


def _times(shop: Workshop, ticks: Integers) -> list[float]:
    return in_units(ticks, shop.time_scale).tolist()


def _take(items: Sequence[Any], indices: Integers) -> list[Any]:
    return [items[index] for index in indices.tolist()]
