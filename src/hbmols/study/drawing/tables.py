"""Tables of results, laid out once for the page, the terminal and LaTeX, and their CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hbmols.io.text import as_spreadsheet_text
from hbmols.study.assessing.findings import HYPERVOLUME, INDICATORS, Findings
from hbmols.study.assessing.indicators import Scores

BOLD_RULE = (
    "Less is better. Bold: not outperformed by the best mean at 95 % confidence "
    "(one-sided Mann-Whitney test)."
)
SCORE_COLUMNS = ("runs", "mean", "sd", "p_value", "best", "bold")
# With three runs each, the least p-value that the test can give is 0.05.
FEWEST_RUNS = 4

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[*"}  # after \\ they would be its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "†": r"\dag{}",
        "ε": r"$\varepsilon$",
        "–": "--",
    }
    | {chr(code): " " for code in range(32)}
)


class Cell(NamedTuple):
    text: str
    bold: bool = False
    best: bool = False
    p_value: float | None = None  # where the best outperforms it


@dataclass(frozen=True)
class Table:
    """Text in rows, of which the first cell is the row's name."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    # Headings above the columns, each with the number of columns that it spans.
    groups: Sequence[tuple[str, int]] = ()


def mean_cell(scores: Scores | None) -> Cell:
    if scores is None:
        return Cell("–")
    p_value = None if scores.bold else scores.p_value
    return Cell(f"{scores.mean:.6f}", scores.bold, scores.best, p_value)


def means_table(findings: Findings) -> Table:
    """A row for each solver on one problem, and a column for each indicator."""
    scores = findings.scores
    rows = [
        [Cell(solver), Cell(str(len(own.values)))]
        + [mean_cell(table[solver]) for table in scores.values()]
        for solver, own in scores[HYPERVOLUME].items()
    ]
    columns = ["Solver", "Runs", *(INDICATORS[indicator][0] for indicator in scores)]
    return Table("Means over the runs", columns, rows, BOLD_RULE)


def score_values(scores: Scores) -> list[object]:
    """The values under SCORE_COLUMNS."""
    runs = len(scores.values)
    deviation = round(float(scores.values.std(ddof=1)), 12) if runs > 1 else None
    return [runs, scores.mean, deviation, scores.p_value, scores.best, scores.bold]


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_csv_value, row) for row in rows)
    return text.getvalue().encode("utf-8", "replace")


def _csv_value(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return as_spreadsheet_text(value) if isinstance(value, str) else value


def latex_bytes(tables: Iterable[Table]) -> bytes:
    """A `table` environment for each, which needs no package."""
    return "\n".join(map(_latex, tables)).encode("utf-8", "replace")


def _latex(table: Table) -> str:
    groups = [rf"\multicolumn{{{span}}}{{c}}{{{_escaped(name)}}}" for name, span in table.groups]
    head = [groups] * bool(groups) + [list(map(_escaped, table.columns))]
    body = [
        [rf"\textbf{{{_escaped(text)}}}" if bold else _escaped(text) for text, bold, *_ in row]
        for row in table.rows
    ]
    lines = [
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{_escaped(f'{table.title}. {table.note}'.strip())}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
    ]
    for rows in (head, body):
        lines += [r"\hline", *(" & ".join(row) + r" \\" for row in rows)]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", r"\end{table}", ""])


def _escaped(text: str) -> str:
    return text.translate(_LATEX)
