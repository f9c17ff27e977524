"""The solutions that a search goes on from."""

import re

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, tell
from hbmols.io.front_csv import read_orders
from hbmols.io.orders import job_names
from hbmols.io.run_json import parse_run
from hbmols.io.text import PathLike, decode, located, quoted, read_bytes
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.problems.spaces import Permutation
from hbmols.run import Run


def read_initial(path: PathLike, problem: BaseProblem) -> Integers:
    """The checked, 0-based solutions in a saved run or a front's CSV."""
    text, notices = decode(read_bytes(path, limits.RUN_BYTES), str(path))
    for notice in notices:
        tell(notice)
    if not re.match(r"\s*[{\[]", text):
        return read_orders(text, str(path), problem)
    run = parse_run(text, str(path))
    with located(path):
        return solutions_for(run, problem)


def solutions_for(run: Run, problem: BaseProblem) -> Integers:
    """A run's solutions for another problem. Named jobs are matched by name, not by row."""
    old, new = run.problem.space, problem.space
    if old.size != new.size or isinstance(old, Permutation) != isinstance(new, Permutation):
        raise InputError(
            f"the run is of another problem ({run.problem._size_in_words()}), "
            f"and does not fit this one ({problem._size_in_words()})."
        )
    solutions = run.solutions if run.least_violating is None else run.least_violating[np.newaxis]
    old_names, new_names = job_names(run.problem), job_names(problem)
    if old_names and new_names:
        jobs = {name: job for job, name in enumerate(new_names)}
        for name in old_names:
            if name not in jobs:
                raise InputError(f"the run has the job {quoted(name)}, and this problem has not.")
        solutions = np.array([jobs[name] for name in old_names], np.int64)[solutions]
    return new.checked(solutions)
