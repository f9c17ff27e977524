"""Holds a list of operations to the rules of a shop with people, tools, ovens, lots or pins."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from hbmols.errors import InputError, tell
from hbmols.io.front_csv import spell_number
from hbmols.io.plan_file import Listed
from hbmols.io.table.cells.sheet import as_text, rows_in_words
from hbmols.io.wall_clock import wall_clock
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.given.check import Verdict
from hbmols.problems.shop.general.given.entries import Given
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.sequences import step_in_words

_MOST_FAULTS = 30
# A step, its machine, and its row.
Placed = tuple[int, int, Listed]


def keep_timetable(shop: JobShop, label: str, placed: Sequence[Placed]) -> tuple[JobShop, Integers]:
    """The shop, with pins where steps wait for nothing, and its solution with the rows' starts."""
    timetable = _Timetable(shop, label, placed)
    # Only a pin gives the shop a finer step of time. If it clashes, the rows say better why.
    if between := timetable.between_ticks():
        try:
            shop = shop.with_pins(between)
        except InputError as error:
            timetable.checked(shop)
            raise InputError(f"{label}: {error}") from None
    verdict = timetable.checked(shop)
    waiting = [*between, *verdict.waiting]
    # A pinned step is timed before the others, which can then have room to start sooner.
    for starts in verdict.waiting, timetable.free_starts():
        if starts and (verdict.waiting or verdict.missed):
            shop = shop.with_pins(starts)
            verdict = timetable.checked(shop)
    assert verdict.solution is not None
    solution = verdict.solution
    if not shop.workshops[0].has_resources:
        solution = shop.solution_of(timetable.sequences())
    if waiting:
        tell(
            f"In {timetable.rows(waiting)} of the plan, the start is later than need be, or finer "
            "than the shop's times. It is kept as a pin, also in the plans for comparison."
        )
    timetable.tell_other_times(shop, solution)
    return shop, solution


class _Timetable:
    def __init__(self, shop: JobShop, label: str, placed: Sequence[Placed]) -> None:
        self._workshop, self._label = shop.workshops[0], label
        self._clock = clock = wall_clock(shop.workshops)
        self._row = {step: listed.row for step, _, listed in placed}
        is_dated = isinstance(placed[0][2].start, datetime)
        if is_dated and clock is None:
            raise InputError(
                f"{label}: the starts are dates, and the shop has no start. Give it one, or give "
                "the plan's times as numbers."
            )
        # Files have dates to the second.
        self._slack = 0.5 / clock.unit if clock and is_dated else 0.0
        self._given = [
            Given(step, machine, self._time(listed.start), self._time(listed.end), listed.uses)
            for step, machine, listed in placed
        ]

    def _time(self, moment: datetime | float) -> float:
        if not isinstance(moment, datetime):
            return moment
        assert self._clock is not None
        return (moment - self._clock.start) / timedelta(seconds=self._clock.unit)

    def _moment(self, time: float) -> str:
        if self._clock is None or not self._slack:
            return spell_number(float(time))
        return as_text(self._clock.at(time).item())

    def _named(self, step: int) -> str:
        return f"{step_in_words(self._workshop, step)} (row {self._row[step]})"

    def rows(self, steps: Sequence[int]) -> str:
        return rows_in_words(self._row[step] for step in steps)

    def sequences(self) -> list[list[int]]:
        sequences: list[list[int]] = [[] for _ in self._workshop.machines]
        for one in self._given:
            sequences[one.machine].append(one.step)
        return sequences

    def free_starts(self) -> dict[int, float]:
        """Those of the steps that are neither pinned nor frozen."""
        fixed = {*self._workshop.resources.pinned, *self._workshop.resources.frozen}
        return {one.step: one.start for one in self._given if one.step not in fixed}

    def between_ticks(self) -> dict[int, float]:
        scale = self._workshop.time_scale
        return {
            step: start
            for step, start in self.free_starts().items()
            if not self._is_same(start, round(start * scale) / scale)
        }

    def _is_same(self, time: float, other: float) -> bool:
        return abs(time - other) <= self._slack + 1e-9 * max(1, abs(time))

    def checked(self, shop: JobShop) -> Verdict:
        verdict = shop.check_timetable(self._given, self._slack, (self._moment, self._named))
        if not verdict.faults:
            return verdict
        lines = [
            f"row {self._row[step]}: {step_in_words(self._workshop, step)} {cause}."
            for step, cause in sorted(verdict.faults, key=lambda fault: self._row[fault.step])
        ]
        if len(lines) == 1:
            raise InputError(f"{self._label}, {lines[0]}")
        more = [f"And so on, in {len(lines) - _MOST_FAULTS:,} more."] * (len(lines) > _MOST_FAULTS)
        head = f"{self._label}: the plan breaks the shop's rules in {len(lines):,} places."
        raise InputError("\n".join([head, *lines[:_MOST_FAULTS], *more]))

    def tell_other_times(self, shop: JobShop, solution: Integers) -> None:
        operations = shop.schedule(solution).operations
        timed = dict(zip(operations.steps.tolist(), operations, strict=True))
        if moved := [
            g.step for g in self._given if not self._is_same(g.start, timed[g.step].start)
        ]:
            tell(
                f"The plan keeps the rules, but no search here times {self.rows(moved)} so. The "
                "values are those of the nearest plan that it can."
            )
        elif stale := [
            g
            for g in self._given
            if g.end != g.start and not self._is_same(g.end, timed[g.step].end)
        ]:
            step, others = stale[0].step, [one.step for one in stale[1:]]
            tell(
                f"A step's end follows from its start and its time. So {self._named(step)} ends at "
                f"{self._moment(timed[step].end)}, not at {self._moment(stale[0].end)}."
                + (f" The end differs in {self.rows(others)} too." if others else "")
            )
