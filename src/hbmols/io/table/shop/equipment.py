"""What a table's steps have beyond machines and times: needs, setups, lots, pins and sizes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hbmols import limits
from hbmols.io.table.cells.people_words import CONSTRAINTS
from hbmols.io.table.cells.quantities import SKIPPED
from hbmols.io.table.cells.sheet import Cell, Column, listed, quoted, rows_in_words
from hbmols.io.table.columns.amounts import read_pieces, read_shares
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.status import read_ticks
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.table.shop.work import Work
from hbmols.messages import ending
from hbmols.problems.shop.general.records import Job, Step

Needs = dict[str, float]


class Way(NamedTuple):
    """A row of a step: its position, its times by machine or group, and the setup within them."""

    at: int
    times: Mapping[str, float]
    setup: float = 0


class Equipment:
    """Completes steps from the columns of `roles`, which hold their rows."""

    def __init__(self, roles: Roles, work: Work, park: MachinePark, options: TableOptions) -> None:
        self._roles, self._park, self._options, self._work = roles, park, options, work
        self._remarks: dict[str, list[int]] = {}  # each with the positions that it is about
        self._known: dict[object, Needs] = {}
        named = roles.named
        self._any = next(iter([*roles.all_of("machine"), *roles.machines]))
        self._is_plain = named.keys().isdisjoint(CONSTRAINTS) and not park.unlimited
        count = len(self._any.cells)
        self._people, self._pins, self._lots = [math.nan] * count, [math.nan] * count, [1] * count
        if column := named.get("people"):
            self._people = read_shares(column, options["decimal"]).tolist()
        if column := named.get("fixed-start"):
            blank = replace(column, cells=["" if c in SKIPPED else c for c in column.cells])
            self._pins = work.timeline.moments(blank, due=False).tolist()
        if column := named.get("transfer-quantity"):
            self._lots = self._read_lots(column)
        self.locked = read_ticks(named["locked"]) if "locked" in named else [False] * count

    def _read_lots(self, column: Column) -> list[int]:
        blank = replace(column, cells=["" if c in SKIPPED else c for c in column.cells])
        each = read_pieces(blank, self._options["decimal"], self._work.timeline.mark)
        if not (each > 0).any():
            return [1] * len(each)
        pieces = self._work.quantities(column, each > 0, "counts pieces")
        lots = np.ceil(np.round(pieces / np.where(each > 0, each, np.inf), 9))
        for at in np.flatnonzero(lots > limits.LOTS).tolist():
            self._remark(f"The work is handed on in {limits.LOTS:,} lots, which is the most", at)
        return lots.clip(1, limits.LOTS).astype(int).tolist()

    def _remark(self, text: str, at: int) -> None:
        self._remarks.setdefault(text, []).append(at)

    def _cached(self, roster: Any, column: Column, cell: Cell, *people: float | None) -> Needs:
        if (column, cell, people) not in self._known:
            self._known[column, cell, people] = roster.needs(column, cell, *people)
        return self._known[column, cell, people]

    def named(self, role: str, at: int, *people: float | None) -> Needs:
        roster = self._park.tools if role == "tool" else self._park.people
        found: Needs = {}
        for column in self._roles.all_of(role):
            found |= self._cached(roster, column, column.cells[at], *people)
        return found

    def workers(self, at: int) -> Needs:
        """A step that names its operator needs no other for its skill."""
        people, amount = self._park.people, self._people[at]
        if amount == 0:
            return {}
        stated = amount if amount == amount else None
        filled = sum(one.cells[at] not in SKIPPED for one in self._roles.all_of("operator"))
        operators = self.named("operator", at, stated if filled < 2 else None)
        skills = self.named("skill", at, stated)
        if operators and skills and people.table:
            able = {one for skill in skills for one in people.able(skill)}
            if able.isdisjoint(one for name in operators for one in people.able(name)):
                self._remark("The operator does the step, though without its skill", at)
        if operators or skills or stated is None:
            return operators or skills
        if people.table is None:
            raise self._roles.named["people"].error(
                at, "the step does not say whom it needs. Name them, or add " + ending(people=None)
            )
        return {people.anybody(): stated}

    def step(self, step: Step, ways: Sequence[Way], *, is_last: bool, may_pin: bool = True) -> Step:
        """A job's last step hands no lots on, and a row for a whole job pins only its first."""
        if self._is_plain:
            return step
        rows = [way.at for way in ways]
        changes: dict[str, Any] = {"lots": 1 if is_last else min(self._lots[at] for at in rows)}
        pins = [self._pins[at] for at in rows if self._pins[at] == self._pins[at] and may_pin]
        if pins and not step.running:
            changes["pin"] = self._one("fixed-start", rows, pins)
            if changes["pin"] < 0 and not self._options["as_planned"]:
                raise self._roles.named["fixed-start"].error(
                    rows[0],
                    "this is before the plan's start. Mark the step as running or done, or type "
                    "a later start.",
                )
        workers = [self.workers(at) for at in rows]
        each = [self.named("tool", at) for at in rows]
        if all(way.times == ways[0].times for way in ways) and workers[1:] == workers[:-1]:
            each = [{name: amount for own in each for name, amount in own.items()}] * len(rows)
            if len(rows) > 1:
                self._remark("A step that has a row for each tool needs them all", rows[0])
        tools = self._one("tool", rows, each) or {}
        setters = self._one("setter", rows, [self.named("setter", at) for at in rows]) or {}
        machines = [m for way in ways for name in way.times for m in self._machines_of(name)]
        is_load = all(one in self._park.ovens for one in machines)
        if is_load and (tools or setters or any(workers)):
            self._remark("A load in an oven needs no people and no tools", rows[0])
        if is_load or not any(time for way in ways for time in way.times.values()):
            return replace(step, times=self._times(ways), **changes)
        if all(own == workers[0] for own in workers):
            times, needs = self._times(ways), workers[0]
        else:
            times, needs = self._times_by_worker(ways, workers), {}
        changes |= self._setup(ways, setters, needs)
        return replace(step, times=times, needs=needs | tools or None, **changes)

    def _machines_of(self, name: str) -> list[str]:
        return self._park.names.machines_of(name)

    def _one(self, role: str, rows: Sequence[int], values: Sequence[Any]) -> Any:
        """What the rows of a step agree on, apart from those that say nothing."""
        stated = [value for value in values if value != {}]
        if any(value != stated[0] for value in stated):
            raise self._roles.named[role].error(
                rows[-1], "the alternatives of this step differ here. Give them the same."
            )
        if stated and len(stated) < len(rows) and role != "fixed-start":
            self._remark(f"What one alternative has as its {role} holds for all", rows[0])
        return stated[0] if stated else None

    def _times(self, ways: Sequence[Way]) -> Mapping[Any, float] | float:
        """A number alone, for a step without a machine."""
        times: dict[str, float] = {}
        for way in ways:
            for name, time in way.times.items():
                if times.setdefault(name, time) != time:
                    raise self._any.error(
                        way.at, f"the step has another time on {quoted(name)} above. Keep one."
                    )
        free = {"", *self._park.unlimited}
        machines = {one for name in times for one in self._machines_of(name)}
        if machines.isdisjoint(free):
            return times
        if machines - free:
            raise self._any.error(
                ways[-1].at,
                f"the step can run on {quoted(min(machines - free))}, and without any machine's "
                "limit. Keep one of the two, or give the unlimited one a count, such as 20.",
            )
        return min(times.values())

    def _times_by_worker(self, ways: Sequence[Way], workers: Sequence[Needs]) -> dict[Any, float]:
        """Alternatives that differ in who does them."""
        times: dict[Any, float] = {}
        for way, needs in zip(ways, workers, strict=True):
            if sum(needs.values()) not in (0, 1) or len(needs) > 1 or not self._is_on_machine(way):
                raise self._any.error(
                    way.at,
                    "the alternatives of this step need different people. Then each must have a "
                    "machine, and one person. Give them the same people, or keep one of them.",
                )
            for name, time in way.times.items():
                keys: list[Any] = [
                    (name, one) for need in needs for one in self._park.people.able(need)
                ]
                times |= {key: min(time, times.get(key, time)) for key in keys or [name]}
        return times

    def _is_on_machine(self, way: Way) -> bool:
        return all(name and name not in self._park.unlimited for name in way.times)

    def _setup(self, ways: Sequence[Way], setters: Needs, needs: Needs) -> dict[str, Any]:
        """The one person who both sets a step up and runs it is needed once."""
        people = self._park.people
        setters = {
            need: rest
            for need, amount in setters.items()
            if (rest := amount - needs.get(need, 0) * (people.count(need) == 1)) > 0
        }
        if not setters:
            return {}
        if "setup" not in self._roles.named and not self._roles.setups:
            self._remark(
                "A setter is only needed during a setup, and no column has one", ways[0].at
            )
        setups = {
            round(way.setup / self._park.efficiency(machine), 9)
            for way in ways
            for name in way.times
            for machine in self._machines_of(name)
        }
        setup = min(max(setups), *(time for way in ways for time in way.times.values()))
        if len(setups) > 1:
            self._remark(
                "The setter stays for the longest setup of the step's machines", ways[0].at
            )
        return {"setup": setup, "setup_needs": setters} if setup else {}

    def with_sizes(self, jobs: list[Job], sizes: Column | None) -> list[Job]:
        """`sizes` has a cell for each job."""
        if sizes is None:
            return jobs
        blank = replace(sizes, cells=["" if c in SKIPPED else c for c in sizes.cells])
        values = read_pieces(blank, self._options["decimal"], self._work.timeline.mark).tolist()
        return [replace(j, size=v) if v == v else j for j, v in zip(jobs, values, strict=True)]

    def notices(self) -> Iterator[str]:
        for text, positions in self._remarks.items():
            yield f"{text} ({rows_in_words(self._any.rows[at] for at in positions)})."
        if (ovens := self._park.ovens) and "size" not in self._roles.named:
            yield (
                f"Each job takes a room of 1 in {listed(map(quoted, ovens))}. If a column says how "
                "much it takes, add " + ending(columns={"size": "HEADER"})
            )
        if column := self._roles.named.get("transfer-quantity"):
            yield f"A step with a {column} hands its work on in lots of at most that many pieces."
