"""The problem that a command's arguments name."""

import os
import re

from hbmols.cli import terminal
from hbmols.cli.flags import as_flags
from hbmols.cli.progress import activity
from hbmols.cli.questions import can_ask, put
from hbmols.errors import InputError
from hbmols.io.sources import keep_recipe, read_sources
from hbmols.io.table.columns.chosen import with_answer
from hbmols.io.table.options import TableOptions
from hbmols.io.table.reading import Reading
from hbmols.messages import worded
from hbmols.problems.base import BaseProblem

# What is left over of `--start 2027-03-01 06:00` or `--shifts Mon-Fri 6-22`.
_TIME_OF_DAY = re.compile(r"\d\d?(:\d\d|-\d)[\d:,;-]*")


def read_problem(
    sources: list[str], objectives: list[str] | None, table: TableOptions
) -> BaseProblem:
    """At a terminal, the open questions are asked."""
    reading, answers = reading_of(sources, objectives, table), TableOptions()
    while reading.questions and can_ask():
        answer = put(reading.questions[0], len(reading.questions) - 1)
        again = reading_of(sources, objectives, with_answer(table, answer))
        if again.error and reading.questions[0].free:  # a slip in what was typed
            terminal.error(again.error.message)
            continue
        reading, table, answers = again, with_answer(table, answer), with_answer(answers, answer)
    problem = reading.problem()
    keep_recipe(table, reading)
    problem.notices = tuple(worded(notice, as_flags) for notice in problem.notices)
    for notice in dict.fromkeys(problem.notices):
        terminal.notice(notice)
    if answers and table.get("recipe") is None:
        terminal.notice(
            f"Next time, add {as_flags(answers)}, or keep answers with --recipe FILE.toml."
        )
    return problem


def reading_of(sources: list[str], objectives: list[str] | None, table: TableOptions) -> Reading:
    for source in sources:
        if _TIME_OF_DAY.fullmatch(source) and not os.path.lexists(source):
            raise InputError(
                f"{source}: there is no such file. Put a value with spaces in quotes, as in "
                '--start "2027-03-01 06:00" or --shifts "Mon-Fri 06:00-22:00".'
            )
    with activity(f"Reading {', '.join(sources)}"):
        return read_sources(sources, ",".join(objectives or ()) or None, table)
