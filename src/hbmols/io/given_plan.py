"""A list of operations as a solution, for `evaluate --plan`."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located, tell
from hbmols.io.garbage import collector_paused
from hbmols.io.given_timetable import keep_timetable
from hbmols.io.plan_file import PlanColumns, by_start, find_plan, rows_of
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed, quoted
from hbmols.io.table.options import TableOptions
from hbmols.io.text import PathLike, from_spreadsheet_text
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.base import BaseShop
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.resources.data import NO_MACHINE
from hbmols.problems.shop.sequences import step_in_words


@collector_paused()
def read_plan(
    source: PathLike, problem: BaseProblem, options: TableOptions
) -> tuple[BaseProblem, Integers]:
    """A problem and its solution. Of machines alone, the file gives only their sequences.

    With more than machines it gives every start, and the problem can come back with more pins.
    """
    if not isinstance(problem, BaseShop):
        raise InputError(f"--plan: only a shop has operations, and {problem.name} is none.")
    plan, shop = find_plan(source), problem.workshops[0]
    with located(plan.job.sheet.label):
        most = max(int(shop.first_step[-1]), limits.OPERATIONS)
        limits.check_most("operations", len(plan.job.cells), most)
    for notice in plan.job.sheet.notices:
        tell(notice)
    order = by_start(plan, options)
    if isinstance(problem, JobShop) and (shop.has_resources or shop.resources.names):
        places = _places(plan, problem, order, any_machine=True)
        rows = rows_of(plan, options, shop.unit)
        # A shop without people or tools can carry the planner's own columns of these names.
        known = _Names(shop.resources.needs)
        for row in rows:
            uses = row.uses if shop.resources.names else ()
            row.uses[:] = [(known.spelt(need), known.spelt(one), n) for need, one, n in uses]
        return keep_timetable(
            problem, plan.job.sheet.label, [(*places[at], rows[at]) for at in order]
        )
    sequences: list[list[int]] = [[] for _ in shop.machines]
    for step, machine in _places(plan, problem, order, any_machine=False).values():
        sequences[machine].append(step)
    with located(plan.job.sheet.label):
        return problem, problem.solution_of(sequences)


def _places(
    plan: PlanColumns, problem: BaseShop, rows: list[int], any_machine: bool
) -> dict[int, tuple[int, int]]:
    """The step and the machine of each of the `rows`. Each step is in one of them."""
    shop = problem.workshops[0]
    jobs = _numbers(plan.job, shop.jobs, "job", "Delete its rows, or add it to the source")
    if shop.no_machine >= 0:
        plan.machine.cells = [NO_MACHINE if cell == "" else cell for cell in plan.machine.cells]
    machines = _numbers(plan.machine, shop.machines, "machine", f"Use {listed(shop.machines)}")
    found: dict[int, tuple[int, int]] = {}
    routes: dict[int, _Names] = {}
    row_of: dict[int, int] = {}
    for at in rows:
        job, machine = jobs[at], machines[at]
        steps: Sequence[int] = range(shop.first_step[job], shop.first_step[job + 1])
        if plan.step:
            if job not in routes:
                routes[job] = _Names([shop.job_and_step(step)[1] for step in steps])
            places = routes[job].find(plan.step.cells[at])
            if not places:
                raise plan.step.error(
                    at,
                    f"job {quoted(shop.jobs[job])} has no step {quoted(plan.step.cells[at])}. Its "
                    f"steps are {listed(routes[job].names)}. Delete the row if it is done.",
                )
            steps = [steps[place] for place in places]
        able = [step for step in steps if machine in problem.machines_of(step)]
        if not able and any_machine and len(steps) == 1:
            able = [steps[0]]
        if not able:
            eligible = (shop.machines[k] for step in steps for k in problem.machines_of(step))
            what = step_in_words(shop, steps[0]) if plan.step else f"job {quoted(shop.jobs[job])}"
            cure = f"Use {listed(map(quoted, dict.fromkeys(eligible)))}, or change the source."
            raise plan.machine.error(at, f"{what} cannot run on this machine. {cure}")
        step = next((step for step in able if step not in row_of), able[0])
        if step in row_of:
            twice = f"{step_in_words(shop, step)} is in row {row_of[step]} too. Delete one of them."
            raise (plan.step or plan.job).error(at, twice)
        row_of[step] = plan.job.rows[at]
        found[at] = step, machine
    if len(missing := np.setdiff1d(np.arange(shop.first_step[-1]), list(row_of))):
        others = f", nor for {len(missing) - 1:,} more" * (len(missing) > 1)
        raise InputError(
            f"{plan.job.sheet.label}: there is no row for {step_in_words(shop, missing[0])}"
            f"{others}. Add a row for each step, or take those that are done out of the source."
        )
    return found


class _Names:
    """Finds names, also as a spreadsheet or a typist leaves them: 12 for 0012, saw for Saw."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._loosely: dict[str, list[int]] = {}
        for number, name in enumerate(names):
            self._loosely.setdefault(self._key(name), []).append(number)

    def find(self, cell: Cell) -> list[int]:
        for text in (from_spreadsheet_text(as_text(cell)), as_text(cell)):
            if alike := self._loosely.get(self._key(text)):
                return [number for number in alike if self.names[number] == text] or alike
        return []

    def spelt(self, name: str) -> str:
        """As it is known, if it is."""
        return name if len(found := self.find(name)) != 1 else self.names[found[0]]

    @staticmethod
    def _key(name: str) -> str:
        plain = " ".join(unicodedata.normalize("NFKC", name).split()).casefold()
        number = re.fullmatch(r"0*([0-9]+?)(?:[.,]0+)?", plain[:50])
        return number[1] if number and len(plain) <= 50 else plain


def _numbers(column: Column, names: Sequence[str], what: str, cure: str) -> list[int]:
    known, numbers = _Names(names), {}
    for cell in dict.fromkeys(column.cells):
        found = known.find(cell)
        if len(found) > 1:
            either = " or ".join(quoted(names[number]) for number in found[:2])
            raise column.error_at(cell, f"could be {either}. Type the name exactly.")
        if not found:
            raise column.error_at(cell, f"is no {what} of the source. {cure}.")
        numbers[cell] = found[0]
    return [numbers[cell] for cell in column.cells]
