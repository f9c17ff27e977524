"""The problem that a command's arguments name."""

import os
import re

from hbmols.cli import terminal
from hbmols.cli.flags import as_flags
from hbmols.cli.progress import activity
from hbmols.errors import InputError
from hbmols.io.sources import read_sources
from hbmols.io.table.options import TableOptions
from hbmols.messages import worded
from hbmols.problems.base import BaseProblem

# What is left over of `--start 2027-03-01 06:00` or `--shifts Mon-Fri 6-22`.
_TIME_OF_DAY = re.compile(r"\d\d?(:\d\d|-\d)[\d:,;-]*")


def read_problem(
    sources: list[str], objectives: list[str] | None, table: TableOptions
) -> BaseProblem:
    for source in sources:
        if _TIME_OF_DAY.fullmatch(source) and not os.path.lexists(source):
            raise InputError(
                f"{source}: there is no such file. Put a value with spaces in quotes, as in "
                '--start "2027-03-01 06:00" or --shifts "Mon-Fri 06:00-22:00".'
            )
    with activity(f"Reading {', '.join(sources)}"):
        problem = read_sources(sources, ",".join(objectives or ()) or None, table).problem()
    problem.notices = tuple(worded(notice, as_flags) for notice in problem.notices)
    for notice in dict.fromkeys(problem.notices):
        terminal.notice(notice)
    return problem
