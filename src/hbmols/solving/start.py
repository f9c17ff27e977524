"""What a search begins with: solutions to evaluate, or a run whose values may still hold."""

import os
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hbmols.errors import InputError, located
from hbmols.io.initial import Earlier, of_run, read_earlier
from hbmols.native.state import Array
from hbmols.problems.base import BaseProblem
from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.numbers import Floats, Integers
from hbmols.run import Run, Settings, minimised
from hbmols.search.archive_view import Points
from hbmols.search.spread import spread

# Of an earlier run's points, so many are evaluated again, or as many as this share of the budget.
_SPOT_CHECKS, _CHECKING_SHARE = 3, 0.02


class Initial(NamedTuple):
    solutions: Integers
    run: Run | None  # the one that they come from


class Start(NamedTuple):
    points: Points  # with outcomes for costs, the oldest first
    evaluations: int = 0  # those that count against the budget
    notices: tuple[str, ...] = ()


def checked_initial(problem: BaseProblem, initial: Any) -> Initial:
    """What `solve` takes as `initial`, fitted to the problem."""
    if initial is None:
        return Initial(np.empty((0, problem.space.size), problem.space.dtype), None)
    if isinstance(initial, str | os.PathLike):
        earlier = read_earlier(Path(initial), problem)
        with located(Path(initial)):
            return _fitted(problem, earlier)
    with located("initial does not fit the problem"):
        if isinstance(initial, Run):
            return _fitted(problem, of_run(initial))
        return Initial(problem.space.checked(initial), None)


def _fitted(problem: BaseProblem, earlier: Earlier) -> Initial:
    return Initial(problem.solutions_from(earlier.problem, earlier.solutions), earlier.run)


def start_from(problem: BaseProblem, initial: Initial, settings: Settings) -> Start:
    """A plain function is not asked again for what a run knows, once a few of its values hold."""
    calls, (solutions, run) = problem.calls, initial
    if calls is None or calls.compiled or run is None or not len(run) or not is_alike(run, problem):
        return Start(evaluated(problem, solutions))
    affordable = _SPOT_CHECKS if settings.evaluations is None else settings.evaluations // 3
    checked = _check(calls, run, int(np.clip(affordable, 1, _SPOT_CHECKS)))
    if checked.holds:
        each = max(calls.timing.per_solution(), 1e-6)
        share = _CHECKING_SHARE * (settings.evaluations or (settings.time or 0) / each)
        checked = _check(calls, run, int(share), checked)
    if not checked.holds or not calls.function.allows(solutions):
        notice = (
            "The values of the initial run no longer hold, so its solutions were evaluated again."
        )
        return Start(evaluated(problem, solutions), notices=(notice,))
    taken = len(run) - len(checked.rows)
    notice = (
        f"The values of {taken:,} initial points were taken from their run, since "
        f"{len(checked.rows)} others still held. If the function has changed, pass the run's "
        "solutions instead."
    )
    return Start(trusted(calls, run), len(checked.rows), (notice,) if taken else ())


def resume(problem: BaseProblem, run: Run) -> Start:
    """From a checkpoint. Raises InputError if that is of another problem."""
    if not is_alike(run, problem) or run.problem.fingerprint() != problem.fingerprint():
        raise InputError(
            f"it is of another problem ({run.problem.name}: {run.problem.size_in_words()}; "
            f"{', '.join(run.problem.objectives)}), or of other data."
        )
    calls, solutions = problem.calls, _fitted(problem, of_run(run)).solutions
    if calls is None:
        return Start(evaluated(problem, solutions))
    if run.tried and not len(run):  # with no front to check, its latest call must do
        was, count = run.tried.outcomes[-1:], len(problem.objectives) + 1
        if not _same(calls.evaluate(run.tried.solutions[-1:])[:, :count], was[:, :count]):
            return Start(evaluated(problem, solutions))
    checked = _check(calls, run, _SPOT_CHECKS)
    if not checked.holds:
        # A simulation with noise does not repeat its own values either.
        rows = run.solutions[checked.rows]
        first = np.array([calls.memo.get(key) for key in keys_of(rows)])
        if _same(first, calls.evaluate(rows)) or run.problem.name != problem.name:
            raise InputError("it is of another problem: the function gives other values now.")
    elif not calls.function.allows(run.solutions):
        raise InputError("it is of another problem: its points break the constraints now.")
    believed = not calls.compiled and (len(run) or run.tried)
    return Start(trusted(calls, run) if believed else evaluated(problem, solutions))


def is_alike(run: Run, problem: BaseProblem) -> bool:
    """Whether its objectives have the same names and directions."""
    traits = attrgetter("kind", "objectives", "maximize")
    return bool(traits(run.problem) == traits(problem))


def evaluated(problem: BaseProblem, solutions: Integers) -> Points:
    calls = problem.calls
    if calls is None:
        columns = problem.compute_costs(solutions), problem.compute_violations(solutions)
        return Points(np.column_stack(columns), solutions)
    if calls.compiled and not calls.compiled.tolerance:
        answer = calls.compiled.answer(solutions)
        calls.heed_failures(answer)
        return Points(answer.outcomes, solutions)
    rows = {key: row for row, key in enumerate(keys_of(solutions))}
    known = {row: found for key, row in rows.items() if (found := calls.memo.get(key)) is not None}
    others = [row for row in rows.values() if row not in known]
    outcomes = np.vstack([*known.values(), calls.evaluate(solutions[others])])
    return Points(outcomes, solutions[[*known, *others]])


def trusted(calls: Calls, run: Run) -> Points:
    """The run's points and its latest calls, which go into the memo as they are."""
    outcomes, solutions = _outcomes(calls, run), run.solutions
    tried = run.tried
    if (
        tried
        and tried.outcomes.shape[1] == calls.function.width
        and run.problem.to_data()["space"] == calls.space.to_data()
    ):
        listed = set(keys_of(tried.solutions))
        others = [key not in listed for key in keys_of(solutions)]
        outcomes = np.vstack([outcomes[others], tried.outcomes])
        solutions = np.vstack([solutions[others], tried.solutions])
    calls.memo.put_all(solutions, outcomes)
    calls.function.whole &= run.objectives.dtype.kind != "f"
    calls.worked |= len(run) > 0
    return Points(outcomes, solutions)


def _outcomes(calls: Calls, run: Run) -> Floats:
    count = len(calls.function.names)
    outcomes = np.full((len(run), calls.function.width), np.nan)
    outcomes[:, :count], outcomes[:, count] = minimised(run.problem, run.objectives), 0
    return outcomes


class _Checked(NamedTuple):
    rows: Array
    holds: bool


def _check(calls: Calls, run: Run, count: int, done: _Checked | None = None) -> _Checked:
    """Evaluate a spread of the run's points again."""
    before = np.empty(0, np.intp) if done is None else done.rows
    if count <= len(before) or not len(run):
        return _Checked(before, True)
    outcomes, objectives = _outcomes(calls, run), len(calls.function.names)
    rows = np.setdiff1d(spread(outcomes[:, :objectives], count), before)[: count - len(before)]
    now = calls.evaluate(run.solutions[rows])
    return _Checked(
        np.union1d(before, rows), _same(now[:, : objectives + 1], outcomes[rows, : objectives + 1])
    )


def _same(first: Floats, second: Floats) -> bool:
    """Up to rounding, which in a batch can depend on the other rows."""
    return np.allclose(first, second, rtol=1e-12, atol=0, equal_nan=True)
