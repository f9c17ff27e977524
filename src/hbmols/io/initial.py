"""Reads the solutions that a search goes on from. `solving/start.py` fits them."""

import re
from typing import NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import tell
from hbmols.io.front_csv import read_orders
from hbmols.io.run_json import parse_run
from hbmols.io.text import PathLike, decode, read_bytes
from hbmols.problems.base import BaseProblem
from hbmols.problems.numbers import Integers
from hbmols.run import Run


class Earlier(NamedTuple):
    """Solutions as they were found, which may be for another version of the problem."""

    problem: BaseProblem
    solutions: Integers
    run: Run | None = None


def read_earlier(path: PathLike, problem: BaseProblem) -> Earlier:
    """A saved run, or the CSV of a front, which is read as that problem's if it can be."""
    text, notices = decode(read_bytes(path, limits.RUN_BYTES), str(path))
    for notice in notices:
        tell(notice)
    if re.match(r"\s*[{\[]", text):
        return of_run(parse_run(text, str(path)))
    return Earlier(*read_orders(text, str(path), problem))


def of_run(run: Run) -> Earlier:
    """Its front, or else its least violating solution."""
    solutions = run.solutions if run.least_violating is None else run.least_violating[np.newaxis]
    return Earlier(run.problem, solutions, run)
