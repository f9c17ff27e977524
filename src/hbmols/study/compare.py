"""Compares the fronts of any solvers on one problem, by the paper's protocol."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hbmols.errors import InputError, tell
from hbmols.problems.base import objective_names
from hbmols.problems.numbers import Floats

if TYPE_CHECKING:
    from hbmols.io.fronts import Front
    from hbmols.study.assessing.findings import Findings

SUFFIXES = (".html", ".csv", ".tex")


class Comparison:
    """What `compare` found. It prints as a table.

    `scores`, `means`, `p_values` and `bold` are read as `[indicator][solver]`. The indicators are
    "hypervolume_difference", "igd_plus" and "epsilon", and less is better in each.

    Attributes:
        objectives: Their names.
        maximize: Those in which more is better.
        scores: An array with the score of each run.
        means: The mean score.
        p_values: Of the test that the solver is worse than the best. None for the best.
        bold: Whether the best does not outperform the solver at 95 % confidence.
    """

    def __init__(
        self, findings: "Findings", objectives: tuple[str, ...], maximize: tuple[str, ...]
    ) -> None:
        def each(field: str) -> dict[str, dict[str, Any]]:
            return {
                indicator: {solver: getattr(own, field) for solver, own in table.items()}
                for indicator, table in findings.scores.items()
            }

        self._findings, self.objectives, self.maximize = findings, objectives, maximize
        self.scores: dict[str, dict[str, Floats]] = each("values")
        self.means: dict[str, dict[str, float]] = each("mean")
        self.p_values: dict[str, dict[str, float | None]] = each("p_value")
        self.bold: dict[str, dict[str, bool]] = each("bold")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report (.html) or the table (.csv, .tex)."""
        from hbmols.io.atomic import write_atomically
        from hbmols.study.drawing.page import cautions, render_report
        from hbmols.study.drawing.tables import (
            SCORE_COLUMNS,
            csv_bytes,
            latex_bytes,
            means_table,
            score_values,
        )

        suffix, findings = check_suffix(Path(path)), self._findings
        table = means_table(findings)
        if suffix == ".html":
            solvers = [row[0].text for row in table.rows]
            title, notices = "Comparison of fronts", cautions([findings])
            data = render_report(title, ", ".join(solvers), solvers, [table], [findings], notices)
        elif suffix == ".tex":
            data = latex_bytes([table])
        else:
            rows = (
                [indicator, solver, *score_values(own)]
                for indicator, scores in findings.scores.items()
                for solver, own in scores.items()
            )
            data = csv_bytes(["indicator", "solver", *SCORE_COLUMNS], rows)
        write_atomically(path, data)

    def __repr__(self) -> str:
        from hbmols.study.drawing.tables import means_table

        table = means_table(self._findings)
        rows = [
            table.columns,
            *(["*" * bold + text for text, bold, *_ in row] for row in table.rows),
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = (
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
            for row in rows
        )
        return "\n".join([*lines, table.note.replace("Bold:", "*:")])


def compare(
    fronts: Mapping[str, Any],
    *,
    objectives: str | Iterable[str] | None = None,
    maximize: str | Iterable[str] | bool = (),
) -> Comparison:
    """Score each solver's runs by hypervolume difference, IGD+ and the additive ε indicator.

    The objectives are scaled to [0, 1] over all the runs, and each run is measured against the
    non-dominated union of them all, as in Basseur, Zeng and Hao (2011).

    Args:
        fronts: The runs of each solver, by its name. They are a result, an array with a row a
            point, a path (a file, a folder or a pattern), or a list of these.
        objectives: Their names. They pick columns where a front has names, and name the columns
            of the others. The default is the fronts' own names, or "f1", "f2" and so on.
        maximize: The names of the objectives in which more is better, or True for all. A result
            of this package knows its own.

    Example:
        >>> found = compare({"a": [[0, 2], [1, 1], [2, 0]], "b": [[0, 2], [2, 0]]})
        >>> found.means["hypervolume_difference"]
        {'a': 0.0, 'b': 0.25}
    """
    from hbmols.io.fronts import read_fronts

    if not isinstance(fronts, Mapping) or not fronts:
        raise InputError('fronts must give the runs of each solver, as {"name": runs, ...}.')
    wanted = None if objectives is None else objective_names(objectives)
    runs = {str(name): read_fronts(source, str(name), wanted) for name, source in fronts.items()}
    return compare_fronts(runs, wanted, maximize)[0]


def compare_fronts(
    runs: Mapping[str, "list[Front]"],
    wanted: tuple[str, ...] | None,
    maximize: str | Iterable[str] | bool,
) -> "tuple[Comparison, Findings]":
    """`compare` for fronts that have been read, with the findings that it rests on."""
    from hbmols.study.assessing.findings import INDICATORS, examine
    from hbmols.study.assessing.objectives import by_position, common_objectives, maximised, outcome
    from hbmols.study.assessing.signs import sign_warnings

    fronts = [front for own in runs.values() for front in own]
    names = common_objectives(fronts, wanted)
    upward = maximised(fronts, names, maximize)
    outcomes = {name: [outcome(one, names, upward) for one in own] for name, own in runs.items()}
    for own, label in {f.names: f.label for f in fronts if by_position(f, names)}.items():
        tell(f"{label}: {', '.join(own or ())} were taken as {', '.join(names)}, in that order.")
    for warning in sign_warnings(
        {n: [one.front for one in own] for n, own in outcomes.items()}, names
    ):
        tell(warning)
    findings = examine("these fronts", names, upward, outcomes, tuple(INDICATORS))
    return Comparison(findings, names, upward), findings


def check_suffix(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name of an output must end in {', '.join(SUFFIXES)}.")
    return path.suffix.lower()
