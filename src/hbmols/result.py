"""What `solve` and `load` return."""

import dataclasses
import operator
from pathlib import Path

from hbmols.errors import InputError
from hbmols.io.atomic import check_writable, write_atomically
from hbmols.io.front_csv import dump_front
from hbmols.io.operations_csv import dump_operations
from hbmols.io.run_json import dump_run, load_run
from hbmols.io.text import PathLike
from hbmols.io.wall_clock import wall_clock
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import summary, wording
from hbmols.report.picks import Pick, recommend
from hbmols.report.terms import terms_of
from hbmols.report.weights import Weights
from hbmols.run import Run
from hbmols.suggestion import default_point

SUFFIXES = (".json", ".csv", ".html", ".xlsx")
_ENDINGS = {
    "callback": ", stopped by the callback",
    "interrupt": ", stopped by Ctrl-C",
    "error": ", stopped by an error",
    "bound": ", stopped at the best possible value",
    "exhausted": ". Every solution was tried, so the result is exact",
}


class Result(Run):
    """A front, and how it was found.

    Attributes:
        objectives: A row a point, in the user's units and signs.
        solutions: A row a point, 0-based.
        bounds: For each objective a value that no solution can beat, or None if none is known.
        problem: What was solved.
        settings: The algorithm, budget, seed and threads.
        seconds: The time of the search alone.
        evaluations: The candidates whose objectives were computed.
        stopped: What ended the search, such as "time" or "interrupt".
        least_violating: The solution nearest to feasible, where the front is empty.
    """

    def save(self, path: PathLike, point: int | Pick | None = None) -> None:
        """Write a .json, .csv, .html or .xlsx file, whole or not at all.

        `point` is a pick or a 0-based row of the front. A page opens on it, a workbook holds its
        work lists, and a CSV has only its row. The JSON is always the whole run.
        """
        point = None if point is None else self._row(point)
        check_output(path)
        write_atomically(path, self._render(Path(path).suffix.lower(), point))

    def save_operations(
        self, path: PathLike, point: int | Pick | None = None, shop: int = 0
    ) -> None:
        """Write a plan's operations to a .csv file, whole or not at all.

        `point` is a pick or a 0-based row of a shop's front. The default is the balanced pick.
        """
        check_operations_output(path)
        if not len(self):
            raise InputError(f"{path}: the run found no plan, so there are no operations.")
        schedule = self.schedule(default_point(self) if point is None else point, shop)
        write_atomically(path, dump_operations(schedule, wall_clock(self.problem.workshops)))

    def schedule(self, point: int | Pick, shop: int = 0) -> Schedule:
        """The timetable of a pick, or of a 0-based row of a shop's front.

        `shop` chooses among several flow shops that share the order.
        """
        shops = len(self.problem.workshops)
        if not shops:
            raise InputError(f"only a shop has schedules, and {self.problem.name} is none.")
        if shop not in range(shops):
            raise InputError(f"shop must be from 0 to {shops - 1}.")
        return self.problem.schedule(self.solutions[self._row(point)], shop)

    def picks(self, weights: Weights | None = None) -> list[Pick]:
        """A few recommended points: the best in each objective, and a balanced one.

        With `weights`, a list in the objectives' order or a dict by their names, the point that
        suits them comes first. Each objective is scaled from 0 at the front's best to 1 at its
        worst, and that point's largest weighted value is the least.
        """
        return recommend(self, weights)

    def __repr__(self) -> str:
        lines = describe(self)
        if len(self):
            width = max(map(len, self.problem.objectives))
            for term, values in zip(terms_of(self.problem), self.objectives.T, strict=True):
                ends = sorted({values.min().item(), values.max().item()}, reverse=term.maximized)
                try:
                    spelt = " to ".join(map(term.column[1], ends))
                except InputError:  # a finish past the year 9999 has no date
                    spelt = " to ".join(map(wording.number, ends))
                lines.append(f"  {term.name:<{width}}  {spelt}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        from hbmols.report.notebook import notebook_html

        return notebook_html(self)

    def _row(self, point: int | Pick) -> int:
        try:
            row = operator.index(point.point if isinstance(point, Pick) else point)
        except TypeError:
            raise InputError(f"a point is a row number or a pick, not {point!r}.") from None
        if not -len(self) <= row < len(self):
            rows = f"its rows are 0 to {len(self) - 1}" if len(self) else "it is empty"
            raise InputError(f"the front has no point {row}: {rows}.")
        return row % len(self)

    def _render(self, suffix: str, point: int | None) -> bytes:
        # The page and the workbook need libraries that a plain run should not wait for.
        if suffix == ".html":
            from hbmols.report.page import render_page

            return render_page(self, point)
        if suffix == ".xlsx":
            from hbmols.report.workbook import render_workbook

            return render_workbook(self, point)
        if suffix == ".json":
            return dump_run(self)
        rows = slice(None) if point is None else slice(point, point + 1)
        return dump_front(
            dataclasses.replace(
                self, objectives=self.objectives[rows], solutions=self.solutions[rows]
            )
        )


def load(path: PathLike) -> Result:
    """The run that `save` or `--out` wrote to a .json file.

    A user's own problem comes back without its function.
    """
    return Result(**vars(load_run(path)))


def check_output(path: PathLike) -> None:
    """Raise InputError unless a result can be saved there."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name of an output must end in .csv, .json, .html or .xlsx.")
    check_writable(path)


def check_operations_output(path: PathLike) -> None:
    """Raise InputError unless a plan's operations can be saved there."""
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"{path}: the operations are a CSV file, so its name must end in .csv.")
    check_writable(path)


def describe(run: Run) -> list[str]:
    """The problem, the search and what it found, in a line each."""
    settings, title = run.settings, f"{run.problem.name}: {run.problem.size_in_words()}"
    if summary.is_given(run):
        return [title, f"The {run.problem.solution_noun} as given, with no search."]
    found = f"The front has {wording.count(len(run), 'point')}."
    if run.least_violating is not None:
        found = (
            "No feasible solution was found. The nearest is least_violating, "
            f"with a violation of {wording.number(run.least_violation or 0)}."
        )
    elif not len(run):
        found = "No solution was found."
    return [
        title,
        f"{settings.algorithm}, seed {settings.seed}, {wording.count(settings.threads, 'thread')}: "
        f"{wording.count(run.evaluations, 'evaluation')} in {run.seconds:.2f} s"
        f"{_ENDINGS.get(run.stopped, '')}.",
        found,
    ]
