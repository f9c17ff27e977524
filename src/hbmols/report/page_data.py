"""The data that a run's page hands to its scripts.

The page works out a timetable when a point is chosen, so it holds the shop's times once, and an
order for each point.
"""

import base64
from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hbmols.io.text import as_spreadsheet_text
from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.flowshop.shop import Shop
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import NEVER
from hbmols.problems.spaces import Binary
from hbmols.report import columns, picks, wording
from hbmols.report.progress import curves
from hbmols.run import Run


def page_data(
    run: Run, shown: Integers, recommended: list[picks.Pick], chosen: int | None
) -> dict[str, Any]:
    """What the scripts read as RUN. There, a point is known by its index in `shown`."""
    problem, typed = run.problem, picks.as_typed(run.problem)
    index = {point: place for place, point in enumerate(shown.tolist())}
    solutions = run.solutions[shown]
    if not len(run) and run.least_violating is not None:
        solutions = run.least_violating
    return {
        "name": problem.name,
        "noun": wording.solution_noun(problem),
        "bits": isinstance(problem.space, Binary),
        "size": problem.space.size,
        "terms": [asdict(term) | {"heading": term.heading} for term in wording.terms(problem)],
        "total": len(run),
        "numbers": (shown + 1).tolist(),
        "values": _packed(run.objectives[shown]),
        "solutions": _packed(solutions),
        "typed": None if typed is None else typed.tolist(),
        "picks": [
            {"index": index[pick.point], "letter": letter, "title": pick.title}
            for letter, pick in zip(picks.LETTERS, recommended, strict=False)
        ],
        "chosen": None if chosen is None else index[chosen],
        "plant": _plant(problem) if isinstance(problem, FlowShop) else None,
        "curves": [curve._asdict() for curve in curves(run)],
    }


def _plant(problem: FlowShop) -> dict[str, Any]:
    jobs, calendar = wording.job_names(problem), None
    if dated := wording.calendar(problem):
        start = (dated.start - datetime(1970, 1, 1)).total_seconds()
        calendar = {"start": start, "unit": dated.unit}
    late_jobs = picks.late_jobs_term(problem)
    return {
        "jobs": jobs,
        "named": problem.jobs is not None,
        "machines": wording.machine_names(problem),
        "unit": wording.unit_symbol(problem),
        "calendar": calendar,
        "lateJobs": late_jobs and asdict(late_jobs),
        "shops": [_shop(problem, shop) for shop in problem._shops],
    }


def _shop(problem: FlowShop, shop: Shop) -> dict[str, Any]:
    own = columns.job_columns(problem, shop)
    headings = [column.heading for column in own] + columns.operation_headings(problem)
    return {
        "scale": shop.time_scale,
        "times": _packed(shop.times),
        "due": [None if due == NEVER else due for due in shop.due.tolist()],
        "release": shop.release.tolist(),
        "weight": (shop.weight / shop.weight_scale).tolist(),
        "family": shop.family.tolist(),
        "families": shop.families,
        "changeovers": _packed(shop.changeovers),
        "columns": [column._asdict() for column in own],
        # The same words, as a spreadsheet must get them so as to take none for a formula.
        "csv": {
            "headings": list(map(as_spreadsheet_text, headings)),
            "jobs": list(map(as_spreadsheet_text, wording.job_names(problem))),
            "families": list(map(as_spreadsheet_text, shop.families)),
        },
    }


def _packed(values: NDArray) -> dict[str, str]:
    """An array as the bytes of the narrowest JavaScript array that holds it exactly."""
    kind = "Float64"
    if values.dtype.kind in "iu" and values.size:
        low, high = values.min(), values.max()
        for narrower in ("Int32", "Uint16", "Uint8"):
            bounds = np.iinfo(narrower.lower())
            if bounds.min <= low and high <= bounds.max:
                kind = narrower
    data = values.astype(np.dtype(kind.lower()).newbyteorder("<")).tobytes()
    return {"type": f"{kind}Array", "base64": base64.b64encode(data).decode("ascii")}
