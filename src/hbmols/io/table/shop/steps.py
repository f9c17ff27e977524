"""The steps of a table of operations: their machines and times, and which of them are running."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from hbmols import limits
from hbmols.errors import located
from hbmols.io.table.cells.quantities import SKIPPED
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed, quoted, rows_in_words
from hbmols.io.table.cells.vocabulary import code, is_placeholder
from hbmols.io.table.columns.roles import Roles
from hbmols.io.table.columns.status import Status
from hbmols.io.table.columns.step_layout import TIME_ROLES
from hbmols.io.table.shop.equipment import Equipment, Way
from hbmols.io.table.shop.facts import check_no_circle, read_after
from hbmols.io.table.shop.machine_park import MachinePark
from hbmols.io.table.shop.routes import Route
from hbmols.io.table.shop.work import Work, tidy
from hbmols.messages import ending
from hbmols.problems.shop.general.records import Step

_RESOURCES = ending(resources=None)
_TOGETHER = re.compile(r"\s*\+\s*")


def _merged(ways: Sequence[Way]) -> dict[str, float]:
    return {name: time for way in ways for name, time in way.times.items()}


class Steps:
    """Makes the steps from columns that hold the open rows, job after job and step after step."""

    def __init__(
        self,
        roles: Roles,
        statuses: Sequence[Status],
        days: Sequence[int],
        work: Work,
        park: MachinePark,
        equipment: Equipment,
    ) -> None:
        self.notices: list[str] = []
        self.named_machines: dict[str, None] = {}  # and groups, also where they are unlimited
        self._equipment = equipment
        self._roles, self._statuses, self._park = roles, statuses, park
        self._column, self._days = roles.named["machine"], days
        self._machines = self._read_machines()
        self._check_size()
        self._is_timed = not roles.named.keys().isdisjoint(TIME_ROLES)
        self._at_unit_speed: list[float] = []
        self._known_rest: list[bool] = []
        self._setups: list[float] = []
        self._times = self._read_times(work)
        clock = tidy(work.total("wait") + np.zeros(len(statuses))).tolist()
        self._waits: list[tuple[int, float]] = list(zip(days, clock, strict=True))
        # The parts of a bill of materials stand in each row of their parent.
        self._is_after_of_jobs = any(one.index < 0 for one in roles.all_of("after"))
        self._running_on: dict[str, int] = {}

    def of_routes(
        self, routes: Sequence[Route], every: Sequence[Route], *, as_planned: bool
    ) -> list[list[Step]]:
        """The steps of the open `routes`, which are those of `every` job that are left.

        If the rest goes `as_planned`, only a step whose remaining time is known is made running.
        """
        after = self._read_after(routes, every)
        found, at = [], 0
        choices: list[int] = []
        early: list[int] = []
        for route in routes:
            steps: list[Step] = []
            for name, rows in route.steps.items():
                own = range(at, at := at + len(rows))
                earlier = tuple(dict.fromkeys(job for row in own for job in after[row]))
                if steps and self._is_after_of_jobs:
                    earlier = ()
                running = self._statuses[own[0]] is Status.RUNNING
                if running and (steps or earlier) and not as_planned:
                    early.append(own[0])
                    running = False
                ways = self._ways(own, route.name)
                times = ways[0].times if len(ways) == 1 else _merged(ways)
                self.named_machines |= dict.fromkeys(times)
                if running:
                    self._check_free(times, own[0])
                running &= self._known_rest[own[0]] or not as_planned
                choices += own[1:2] if len(times) > 1 or "operator" in self._roles.named else ()
                days, wait = self._wait(own)
                step = Step(
                    times, wait=wait, wait_days=days, after=earlier, running=running, name=name
                )
                is_last = len(steps) + 1 == len(route.steps)
                steps.append(self._equipment.step(step, ways, is_last=is_last))
            found.append(steps)
        if choices:
            self.notices.append(
                "A row with the job and the step of another is an alternative to it "
                f"({self._rows(choices)})."
            )
        if early:
            self.notices.append(
                "Running, but planned to wait for work before it that is not done: "
                f"{self._rows(early)}."
            )
        return found

    def _rows(self, positions: Sequence[int]) -> str:
        return rows_in_words(self._column.rows[at] for at in positions)

    def _check_size(self) -> None:
        """`JobShop` checks the same, but only when all steps have been made."""
        rows, machines_of = Counter(self._machines), self._park.names.machines_of
        with located(self._column.sheet.label):
            names = {name for own in rows for name in own}
            machines = {machine for name in names for machine in machines_of(name)}
            limits.check_most("machines", len(machines), limits.SHOP_MACHINES)
            pairs = 0
            for own, count in rows.items():
                pairs += count * len(set().union(*map(machines_of, own)))
                limits.check_most("pairs of a step and a machine", pairs, limits.MODES)

    def _read_machines(self) -> list[tuple[str, ...]]:
        first, *centres = self._roles.all_of("machine")
        machines = self._names_in(first)
        for centre in centres:
            machines = self._with_centres(machines, centre)
        tasks = [at for at, own in enumerate(machines) if not own]
        for at in tasks:
            if first.index >= 0 and not self._equipment.workers(at):
                raise first.error(at, "the step has no machine. Type one, or a group.")
            machines[at] = ("",)
        if tasks:
            self.notices.append(
                f"With no machine, a step needs only its people ({self._rows(tasks)})."
            )
        for column in self._roles.all_of("alternative"):
            pairs = zip(machines, self._names_in(column), strict=True)
            machines = [tuple(dict.fromkeys(own + others)) for own, others in pairs]
        return machines

    def _names_in(self, column: Column) -> list[tuple[str, ...]]:
        park = self._park
        names: dict[Cell, tuple[str, ...]] = dict.fromkeys(SKIPPED, ())
        for at, cell in enumerate(column.cells):
            if cell not in names:
                if is_placeholder(as_text(cell)):
                    raise column.error(at, f"{quoted(cell)} is no machine. Type one, or a group.")
                parts = park.names.split(cell)
                names[cell] = tuple(
                    dict.fromkeys(park.add_machine(column, at, one) for one in parts)
                )
        for cell, own in names.items():
            together = _TOGETHER.split(as_text(cell))
            if (
                len(own) == 1
                and len(together) > 1
                and any(map(park.names.find, together))
                and not park.is_listed(own[0])
            ):
                raise column.error_at(
                    cell,
                    "needs two machines at once, and a step runs on one. Name the scarcer one. If "
                    "this is the name of one machine, list it in " + _RESOURCES,
                )
        several = [quoted(cell) for cell, own in names.items() if len(own) > 1]
        if several and not park.tables.resources:
            self.notices.append(
                f"Each of these is a choice of machines: {listed(several, 4)}. "
                "If one is the name of one machine, list it in " + _RESOURCES
            )
        return [names[cell] for cell in column.cells]

    def _with_centres(
        self, machines: list[tuple[str, ...]], centre: Column
    ) -> list[tuple[str, ...]]:
        """A row with no machine can use any that other rows name for its work centre."""
        members: dict[Cell, dict[str, None]] = {}
        for cell, own in zip(centre.cells, machines, strict=True):
            if cell not in SKIPPED and not self._park.names.find(cell):
                members.setdefault(cell, {}).update(dict.fromkeys(own))
        unassigned = [
            at for at, own in enumerate(machines) if not own and not members.get(centre.cells[at])
        ]
        named = dict(zip(unassigned, self._names_in(centre.take(unassigned)), strict=True))
        return [
            own or named.get(at, tuple(members.get(centre.cells[at], ())))
            for at, own in enumerate(machines)
        ]

    def _read_times(self, work: Work) -> list[float]:
        named = self._roles.named
        self._check_no_lists(work)
        times = work.of_steps() if self._is_timed else np.zeros(len(self._statuses))
        setups = work.total("setup")
        if speed := self._park.speed_column:
            if self._is_timed:
                self.notices.append(f"The steps have their own times, so {speed} is not used.")
            else:
                self._at_unit_speed = work.at_speed(speed).tolist()
                self.notices.append(
                    f"A step takes its {named['quantity']} over its machine's {speed}."
                )
        running = np.array(self._statuses) == Status.RUNNING
        left = (
            work.times(named["remaining"]) if "remaining" in named else np.full(len(times), np.nan)
        )
        known = running & ~np.isnan(left)
        self._known_rest = known.tolist()
        missing = (
            np.isnan(times) & ~known & (setups + work.total("wait") + np.array(self._days) == 0)
        )
        if missing.any():
            column = next(named[role] for role in TIME_ROLES if role in named)
            raise column.error(int(missing.argmax()), "the step has no time. Type one, or 0.")
        self._setups = tidy(
            np.where(known, np.clip(np.nan_to_num(left - times), 0, setups), setups)
        ).tolist()
        times = np.where(known, left, np.nan_to_num(times) + setups)
        if (ignored := np.flatnonzero(~running & (left > 0) & ~np.isclose(left, times))).size:
            self.notices.append(
                f'{named["remaining"]} counts only where the status is "running", so not in '
                f"{self._rows(ignored.tolist())}."
            )
        if (whole := np.flatnonzero(running & ~known)).size:
            self.notices.append(
                'With no "Remaining", a running step takes its whole time '
                f"({self._rows(whole.tolist())})."
            )
        return tidy(times).tolist()

    def _check_no_lists(self, work: Work) -> None:
        """Beside "Saw,Mill", "5,6" is more likely two times than one."""
        column = self._roles.named.get("time")
        if column is None or column.sheet.separator != "," or work.has_stated_mark:
            return
        counts = [
            (len(own), as_text(cell).count(",") + 1)
            for own, cell in zip(self._machines, column.cells, strict=True)
        ]
        if (
            all(a == b for a, b in counts)
            and (at := next((k for k, (a, _) in enumerate(counts) if a > 1), None)) is not None
        ):
            raise column.error(
                at,
                f"{quoted(column.cells[at])} seems to hold a time for each machine. Give each its "
                "own row. If it is one number, add " + ending(decimal="comma"),
            )

    def _read_after(self, routes: Sequence[Route], every: Sequence[Route]) -> list[tuple[str, ...]]:
        column = self._roles.named.get("after")
        jobs = [route.name for route in routes for rows in route.steps.values() for _ in rows]
        if column is None or self._names_previous_steps(column, routes, every):
            return [()] * len(jobs)
        after = read_after(column, set(jobs), [route.name for route in every])
        check_no_circle(column, jobs, after)
        return after

    def _names_previous_steps(
        self, column: Column, routes: Sequence[Route], every: Sequence[Route]
    ) -> bool:
        """Whether a column such as "Predecessor" names only earlier steps of each row's own job."""
        if "step" not in self._roles.named:
            return False
        orders = {route.name: list(map(code, route.steps)) for route in every}
        places = (
            (route, name) for route in routes for name, rows in route.steps.items() for _ in rows
        )
        stated, chained = set(), True
        for (route, name), cell in zip(places, column.cells, strict=True):
            before = orders[route.name][: orders[route.name].index(code(name))]
            named = (
                [] if cell in SKIPPED else [code(part) for part in re.split("[,;|]", as_text(cell))]
            )
            if not set(named) <= set(before):
                return False
            stated.update(named)
            chained &= named == before[-1:]
        # Jobs and steps may both be numbers.
        if not chained and not stated.isdisjoint(map(code, orders)):
            return False
        if stated and not chained:
            self.notices.append(
                f"{column} names steps of the same job. A job's steps still run one after the "
                "other."
            )
        return True

    def _ways(self, rows: range, job: str) -> list[Way]:
        """The rows of a step differ in their machines, or in what they need."""
        seen: dict[object, int] = {}
        for at in rows if len(rows) > 1 else ():
            needs = *self._equipment.workers(at), *self._equipment.named("tool", at)
            for machine in self._machines[at]:
                first = seen.setdefault((machine, *needs), at)
                if first != at:
                    raise self._column.error(
                        at,
                        f"{quoted(job)} has this step on {quoted(machine)} in "
                        f"{self._rows([first])} too. "
                        "Delete one of the rows, or give them different steps or jobs.",
                    )
        return [Way(at, self._times_of(at), self._setups[at]) for at in rows]

    def _times_of(self, at: int) -> dict[str, float]:
        times = dict.fromkeys(self._machines[at], self._times[at])
        if self._known_rest[at]:
            return times
        return self._park.at_own_pace(self._by_speed(at) if self._at_unit_speed else times)

    def _by_speed(self, at: int) -> dict[str, float]:
        park, times = self._park, {}
        for machine in (one for name in self._machines[at] for one in park.names.machines_of(name)):
            if machine not in park.speeds:
                cause = f"{quoted(machine)} has no {park.speed_column}, and the step no time."
                raise self._column.error(at, f"{cause} Give the machine its speed.")
            work = self._at_unit_speed[at] / park.speeds[machine]
            times[machine] = round(self._times[at] + work, 9)
        return times

    def _wait(self, rows: range) -> tuple[int, float]:
        """In working days, and then on the clock."""
        waits = {self._waits[at] for at in rows} - {(0, 0)}
        if len(waits) > 1:
            raise self._roles.named["wait"].error(
                rows[-1], "the alternatives of this step have different waits. Give them the same."
            )
        return max(waits, default=(0, 0))

    def _check_free(self, times: Mapping[str, float], at: int) -> None:
        (machine, *others), park = times, self._park
        if others or machine in ("", *park.unlimited, *park.ovens) or machine in park.names.groups:
            return
        if (first := self._running_on.setdefault(machine, at)) != at:
            raise self._roles.named["status"].error(
                at,
                f"this step is running on {quoted(machine)}, and so is that of "
                f"{self._rows([first])}. Mark one as open or done. If there are several such "
                'machines, give their "Count" in ' + _RESOURCES,
            )
