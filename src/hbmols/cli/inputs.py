"""The problem that a command's arguments name."""

import os
import re

from hbmols.cli.progress import activity
from hbmols.errors import InputError
from hbmols.io.sources import read
from hbmols.io.table.options import TableOptions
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
        return read(*sources, objectives=",".join(objectives) if objectives else None, **table)
