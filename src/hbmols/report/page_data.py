"""The data that a run's page hands to its scripts."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hbmols.problems.base import BaseProblem
from hbmols.problems.baselines import baselines_of
from hbmols.problems.numbers import Integers
from hbmols.report import picks, summary
from hbmols.report.lateness import has_outcomes
from hbmols.report.packing import pack_floats, pack_json
from hbmols.report.plan_packer import PlanPacker
from hbmols.report.progress import curves
from hbmols.report.terms import Term, term_of
from hbmols.report.times import Times
from hbmols.run import Run

MOST_POINTS = 2_000
# The numbers in all shown solutions together. Very long solutions leave room for fewer points.
_MOST_NUMBERS = 4_000_000


def shown_terms(run: Run) -> tuple[Term, ...]:
    """Those by which a reader chooses: the objectives, and then a planner's late jobs."""
    problem = run.problem
    is_wanted = len(run) > 1 and has_outcomes(problem) and problem.workshops[0].has_due_dates
    names = dict.fromkeys([*problem.objectives, *["late-jobs"] * is_wanted])
    return tuple(term_of(problem, name) for name in names)


def page_data(run: Run, recommended: list[picks.Pick], chosen: int | None) -> dict[str, Any]:
    """What the scripts read as RUN. There, a point is known by its index among those shown."""
    problem, terms = run.problem, shown_terms(run)
    always = [pick.point for pick in recommended] + ([] if chosen is None else [chosen])
    packer = PlanPacker(run, always) if problem.workshops and len(run) else None
    most = packer.room() if packer else _MOST_NUMBERS // problem.space.size
    shown = summary.shown_points(run, min(MOST_POINTS, most), always)
    index = {point: place for place, point in enumerate(shown.tolist())}
    solutions = run.solutions[shown]
    if not len(run) and run.least_violating is not None:
        solutions = run.least_violating[np.newaxis]
    schedules, values = packer and packer.data(shown.tolist()), run.objectives[shown]
    if packer and len(terms) > len(problem.objectives):
        values = np.column_stack([values, [packer.late_jobs[point] for point in shown.tolist()]])
    titles = {index[pick.point]: pick.title for pick in recommended}
    front = front_data(problem, terms, values, titles, baselines_data(problem)) | {
        "total": len(run),
        "numbers": (shown + 1).tolist(),
        "chosen": index[always[-1]] if always else None,
    }
    return {
        "front": front,
        "schedules": schedules,
        "solutions": None if packer else _tables(problem, solutions),
        "curves": [curve._asdict() for curve in curves(run)],
    }


def front_data(
    problem: BaseProblem,
    terms: Sequence[Term],
    values: NDArray,
    titles: Mapping[int, str],
    baselines: list[dict[str, Any]],
) -> dict[str, Any]:
    """What `unpackFront` reads, if all points are shown. `titles` are those of the picks."""
    return {
        "name": problem.name,
        "times": times_data(problem),
        "noun": problem.solution_noun,
        "terms": [
            {"name": term.name, "label": term.label, "heading": term.column[0], "kind": term.kind}
            | {"maximized": term.maximized, "dated": term.is_dated}
            for term in terms
        ],
        "objectives": len(problem.objectives),
        "total": len(values),
        "numbers": list(range(1, len(values) + 1)),
        "values": pack_floats(values),
        "baselines": baselines,
        "picks": [
            {"index": index, "letter": letter, "title": title}
            for letter, (index, title) in zip(picks.LETTERS, titles.items(), strict=False)
        ],
    }


def times_data(problem: BaseProblem) -> dict[str, Any]:
    unit, clock, to_minutes = Times.of(problem)
    start = clock and (clock.start - datetime(1970, 1, 1)).total_seconds()
    return {
        "unit": unit,
        "clock": clock and {"start": start, "unit": clock.unit, "toMinutes": to_minutes},
    }


def baselines_data(problem: BaseProblem) -> list[dict[str, Any]]:
    return [
        {"label": one.label, "rule": one.rule, "values": [*one.objectives.tolist(), one.late_jobs]}
        for one in baselines_of(problem)
    ]


def _tables(problem: BaseProblem, solutions: Integers) -> dict[str, Any] | None:
    """Each solution's table by columns. A column that is the first table's too is left out."""
    if not len(solutions):
        return None
    headings, rows = problem.tabulate(solutions[0])
    first, tables = list(zip(*rows, strict=True)), []
    for solution in solutions:
        columns = enumerate(zip(*problem.tabulate(solution).rows, strict=True))
        tables.append(pack_json([None if [c] == first[at : at + 1] else c for at, c in columns]))
    parts = {name: part for name, (part, _) in problem.space.named().items()} or {"": problem.space}
    sets = [name for name, part in parts.items() if part.is_set]
    return {"headings": headings, "first": pack_json(first), "tables": tables, "sets": sets}
