"""A plan as the files that are handed out."""

import re
from typing import NamedTuple

from hbmols.io.operations_csv import dump_operations
from hbmols.io.run_json import dump_run
from hbmols.io.wall_clock import wall_clock
from hbmols.planning.board import Board, NotFound
from hbmols.planning.state import MAIN

_LONGEST_NAME = 60


class Download(NamedTuple):
    name: str
    content: bytes


def download(board: Board, ref: str, kind: str) -> Download:
    """The workbook, the operations, the page or the run, such as "plan-2027-03-01.xlsx"."""
    if kind not in ("xlsx", "csv", "html", "json"):
        raise NotFound("a plan comes as xlsx, csv, html or json.")
    plan = board.plan(ref)
    own = "" if ref == MAIN else re.sub(r"\W+", "-", board.name(ref).lower())[:_LONGEST_NAME]
    day = f"{plan.shop.start:%Y-%m-%d}" if plan.shop.start else ""
    parts = "operations" if kind == "csv" else "plan", day, own.strip("-")
    name = f"{'-'.join(filter(None, parts))}.{kind}"
    if kind == "csv":
        return Download(name, dump_operations(plan.schedule, wall_clock(plan.shop.workshops)))
    if kind == "json":
        return Download(name, dump_run(plan.as_result()))
    # These need libraries that the board's start should not wait for.
    from hbmols.report.page import render_page
    from hbmols.report.workbook import render_workbook

    render = render_page if kind == "html" else render_workbook
    return Download(name, render(plan.as_result(), None))
