"""The solutions that a search goes on from."""

import re

import numpy as np

from hbmols import limits
from hbmols.errors import located, tell
from hbmols.io.front_csv import read_orders
from hbmols.io.run_json import parse_run
from hbmols.io.text import PathLike, decode, read_bytes
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.run import Run


def read_initial(path: PathLike, problem: BaseProblem) -> Integers:
    """The checked, 0-based solutions in a saved run or a front's CSV."""
    return read_initial_run(path, problem)[0]


def read_initial_run(path: PathLike, problem: BaseProblem) -> tuple[Integers, Run | None]:
    """The same, with the run if the file is one."""
    text, notices = decode(read_bytes(path, limits.RUN_BYTES), str(path))
    for notice in notices:
        tell(notice)
    if not re.match(r"\s*[{\[]", text):
        return read_orders(text, str(path), problem), None
    run = parse_run(text, str(path))
    with located(path):
        return solutions_for(run, problem), run


def solutions_for(run: Run, problem: BaseProblem) -> Integers:
    """A run's solutions, or else its least violating one, for another problem."""
    solutions = run.solutions if run.least_violating is None else run.least_violating[np.newaxis]
    return problem.solutions_from(run.problem, solutions)
