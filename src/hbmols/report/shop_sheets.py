"""A shop's sheets in the workbook: jobs, operations, and changes, and the work lists."""

from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len

from hbmols.io.schedule_tables import DURATIONS, MOMENTS, Column, Layout, Tables, Values, filled
from hbmols.problems.shop.schedule import Schedule
from hbmols.problems.shop.workshop import Workshop
from hbmols.report import change_tables, wording
from hbmols.report.changes import OTHER_TIME, Changes
from hbmols.report.lateness import Hopeless
from hbmols.report.reasons import reasons_for_delays
from hbmols.report.sheets import Book, Sheet
from hbmols.report.times import Times

# Past these numbers of cells a part is left out, so that a workbook is quick to write and to open.
_MOST_MACHINE_TIMES = 600_000  # on all sheets of jobs together
_MOST_OPERATION_CELLS = 600_000  # in the sheet "Operations", and as many in the work lists
_ROWS_OF_A_PAGE, _PRINTED_CHANGES = 25, 100
_WIDEST_TEXT = 26
_WIDEST = {"people": 36, "waits": 50, "change": 30, "was on": 32, "now on": 32}  # by key
# In characters. A table this wide prints in type of about 9 points, across or upright.
_PRINTED_WIDTH, _UPRIGHT_WIDTH = 168, 130
_NARROWEST_CARRIED = 13  # where its text wraps to make room
_WAITS = Column("waits", "Waits most", "Waits most", "text")


class ShopSheets:
    """Writes the sheets of one shop, of which `plans` schedules get a sheet of jobs."""

    def __init__(self, book: Book, shop: Workshop, times: Times, plans: int) -> None:
        self._book, self._shop, self._times = book, shop, times
        self._layout, steps = Layout(shop, times.clock), int(shop.first_step[-1])
        self._has_machine_times = 2 * steps * plans <= _MOST_MACHINE_TIMES
        self.has_operations = steps * len(self._layout.operations()) <= _MOST_OPERATION_CELLS

    def omissions(self) -> list[str]:
        """What the shop is too large for."""
        parts = ["each job's times on each machine"] * (
            self._shop.one_order and not self._has_machine_times
        )
        parts += ["the operations and the work lists"] * (not self.has_operations)
        return [
            f"At {self._shop.first_step[-1]:,} operations, this workbook leaves out {part}. "
            "For a file with every operation of a plan, use --operations FILE.csv."
            for part in parts
        ]

    def write_jobs(
        self, name: str, title: tuple[str, str], schedule: Schedule, whole: bool
    ) -> None:
        """Unless it is to print `whole`, one page of it does."""
        tables, columns = Tables(schedule), self._layout.jobs()
        values = tables.jobs()
        if not self._shop.named:
            values["job"] = (schedule.order + 1).tolist()
        if self._times.clock and self._shop.has_due_dates:
            late = next(column for column in columns if column.key == "late")
            columns.insert(columns.index(late) + 1, late._replace(key="delay", heading="Delay"))
            values["delay"] = self._in_words(late, values["late"])
        if reasons := reasons_for_delays(schedule, self._times):
            after = max(at for at, one in enumerate(columns) if one.key in ("late", "delay"))
            columns.insert(after + 1, _WAITS)
            values[_WAITS.key] = [reasons.get(job, "") for job in schedule.order.tolist()]
        further = self._layout.machine_times() if self._has_machine_times else []
        if further:
            values |= tables.machine_times()
        sheet = self._write_table(name, title, columns, values, further=further)
        if not whole:
            sheet.print_first(_ROWS_OF_A_PAGE, "The work lists are of another schedule.")

    def write_operations(self, schedule: Schedule) -> None:
        """With no title, so that the sheet reads back as a plan just as the CSV does."""
        tables = Tables(schedule)
        values = tables.operations(np.concatenate(schedule.operations.sequences()))
        sheet = self._write_table("Operations", None, self._layout.operations(), values)
        sheet.print_first(_ROWS_OF_A_PAGE, "The work lists have them all.")

    def write_work_lists(self, schedule: Schedule, plan: str) -> None:
        """Of the machines, and then of the workers."""
        tables, facts = Tables(schedule), self._shop.resources
        for machine, rows in zip(self._shop.machines, tables.work_lists(), strict=True):
            self._write_work_list(machine, self._layout.work_list(), tables.operations(rows), plan)
        for worker, name in enumerate(facts.names[: facts.workers]):
            values = tables.resource_list(worker)
            self._write_work_list(name, self._layout.resource_list(), values, plan)

    def _write_work_list(self, name: str, columns: list[Column], values: Values, plan: str) -> None:
        if not values["job"]:
            return
        columns = [
            column._replace(label="No.", heading="No.") if column.key == "position" else column
            for column in filled(columns, values)
        ]
        counts = wording.count(len(values["job"]), "step")
        if columns[1].key == "load":
            counts += f" in {wording.count(values['load'][-1], 'load')}"
        title = f"Work list: {name}", f"{counts} · {plan}"
        self._write_for_people(name, title, columns, values, is_users=True)

    def write_changes(self, changes: Changes, plan: str) -> None:
        """Steps that only have another time come last, and are not printed."""
        note = " ".join([f"{plan}.", *map(wording.capitalised, changes.in_words())])
        if (jobs := change_tables.of_jobs(changes, self._times)).values["job"]:
            self._write_for_people(
                "Changed jobs", ("Jobs that became late or on time", plan), *jobs
            )
        steps = change_tables.of_steps(changes, self._times)
        sheet = self._write_for_people("Changes", ("Against the plan in force", note), *steps)
        printed = len(changes.steps) - len(changes.of_kind(OTHER_TIME))
        sheet.print_first(min(printed, _PRINTED_CHANGES) or _ROWS_OF_A_PAGE, "")

    def write_hopeless(self, hopeless: Hopeless) -> None:
        title = "Jobs that cannot be on time", f"{hopeless.sentence}."
        self._write_for_people(
            "Never on time", title, self._layout.hopeless_jobs(), hopeless.values
        )

    def _write_for_people(
        self,
        name: str,
        title: tuple[str, str],
        columns: list[Column],
        values: Values,
        is_users: bool = False,
    ) -> Sheet:
        """With a clock, dates have their weekday, and durations are in days and hours."""
        if self._times.clock:
            # No date format can show the end of Friday as Friday, and most due dates are such.
            worded = (one for one in columns if one.kind in DURATIONS or one.key == "due")
            values = values | {one.key: self._in_words(one, values[one.key]) for one in worded}
            columns = [column._replace(heading=column.label) for column in columns]
        return self._write_table(name, title, columns, values, dates="weekday", is_users=is_users)

    def _in_words(self, column: Column, times: list[float | None]) -> list[str]:
        blank = None if column.kind in MOMENTS else 0
        return [
            "" if time is None or time == blank else self._times.spell(time, column.kind)
            for time in times
        ]

    def _write_table(
        self,
        name: str,
        title: tuple[str, str] | None,
        columns: list[Column],
        values: Values,
        further: Sequence[Column] = (),
        dates: str = "date",
        is_users: bool = False,
    ) -> Sheet:
        """Across a printed page go the carried columns that fit, and the `further` if all do."""
        every = [*columns, *further]
        moments = {at: dates for at, column in enumerate(every) if column.kind in MOMENTS}
        for at, column in enumerate(every):
            if dates == "weekday" and self._is_near_start(column, values):
                moments[at] = "day alone"
        widths = [
            self._width(column, values[column.key], moments.get(at))
            for at, column in enumerate(every)
        ]
        printed = len(every) if sum(widths) <= _PRINTED_WIDTH else _fit(columns, widths)
        sheet = self._book.sheet(name, widths, is_users, sum(widths[:printed]) <= _UPRIGHT_WIDTH)
        sheet.print_only(printed)
        if title:
            unprinted = wording.count(len(columns) - printed, "further column")
            sheet.title(
                title[0], title[1] + f" · {unprinted} not printed" * (printed < len(columns))
            )
        sheet.header(
            [column.heading for column in every],
            text={at for at, column in enumerate(every) if column.kind == "text"},
            filtered_rows=len(values["job"]),
            frozen_columns=1 + [column.key for column in columns].index("job"),
        )
        rows = zip(*(values[column.key] for column in every), strict=True)
        loads = values["load"] if "load" in (one.key for one in columns[:2]) else []
        for at, row in enumerate(rows):
            is_late = "late" in values and bool(values["late"][at])
            sheet.row(
                row, moments, is_late, joined=at + 1 < len(loads) and loads[at + 1] == loads[at]
            )
        return sheet

    def _is_near_start(self, column: Column, values: Values) -> bool:
        """Whether a weekday is enough to tell a step's other dates, beside that of its start."""
        if not self._times.clock or column.key not in ("end", "changeover_start"):
            return False
        pairs = zip(values[column.key], values["start"], strict=True)
        apart = max((abs(time - start) for time, start in pairs if time is not None), default=0)
        return apart * self._times.clock.unit < 6 * 86_400

    def _width(self, column: Column, values: list[object], look: str | None) -> int:
        heading = max(map(cell_len, column.heading.split()), default=0)
        if self._times.clock and column.kind in MOMENTS:
            longest = max((len(value) + 2 for value in values if isinstance(value, str)), default=0)
            date = 11 if look == "day alone" else 17
            return max(heading + 2, longest, date + 3 * self._book.shows_seconds)
        longest = max(cell_len(str(value)) for value in set(values))
        if column.kind != "text":
            longest = min(longest, 16)
        widest = _WIDEST.get(column.key, _WIDEST_TEXT)
        return min(max(heading, longest, 3) + (3 if column.kind == "text" else 2), widest)


def _fit(columns: list[Column], widths: list[int]) -> int:
    """How many columns print. The carried ones are narrowed in `widths` before any is left out."""
    printed = len(columns)
    carried = [at for at, column in enumerate(columns) if column.key.startswith("carried")]
    while sum(widths[:printed]) > _PRINTED_WIDTH and carried:
        widest = max(carried, key=widths.__getitem__)
        if widths[widest] > _NARROWEST_CARRIED:
            widths[widest] -= 1
        else:
            printed = carried.pop()
    return printed
