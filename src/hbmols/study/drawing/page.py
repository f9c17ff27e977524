"""The report of a study or a comparison: one page that opens offline."""

from collections.abc import Sequence
from importlib.metadata import version

from hbmols.report.html import render
from hbmols.study.assessing.findings import Findings
from hbmols.study.drawing.tables import FEWEST_RUNS, Table
from hbmols.study.planning.published import CREDIT


def cautions(findings: Sequence[Findings]) -> list[str]:
    """What a reader must know before trusting the tables."""
    samples = [own for one in findings for table in one.scores.values() for own in table.values()]
    notes = []
    if any(len(own.values) < FEWEST_RUNS and not own.best for own in samples):
        notes.append(
            f"With fewer than {FEWEST_RUNS} runs each the test can seldom tell algorithms apart, "
            "so bold means little. The paper takes 20."
        )
    if estimated := [one.name for one in findings if not one.exact]:
        notes.append(
            f"The hypervolumes of {', '.join(estimated)} are estimates: there are too many "
            "objectives and points for the exact value."
        )
    for what, found in (
        ("versions of hbmols", _versions(findings)),
        ("kinds of processor", _processors(findings)),
    ):
        if len(found) > 1:
            notes.append(f"The runs come from {len(found)} {what}: {'; '.join(found)}.")
    return notes


def render_report(
    title: str,
    subtitle: str,
    algorithms: Sequence[str],
    tables: Sequence[Table],
    findings: Sequence[Findings],
    notices: Sequence[str],
    facts: Sequence[tuple[str, str]] = (),
) -> bytes:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("moocore", "SciPy", "NumPy"))
    facts = [
        *facts,
        ("Runs made by", ", ".join(f"hbmols {number}" for number in _versions(findings))),
        ("Processor", "; ".join(_processors(findings))),
        ("Assessed with", libraries),
        ("The paper", CREDIT),
    ]
    return render(
        "study.html",
        "hbmols.study.drawing",
        title=title,
        subtitle=subtitle,
        tables=tables,
        notices=notices,
        facts=[(name, text) for name, text in facts if text],
        names=[one.name for one in findings],
        more_indicators=len(findings[0].scores) > 1,
        data={
            "title": title,
            "algorithms": list(algorithms),
            "instances": [one.charts for one in findings],
        },
    )


def _versions(findings: Sequence[Findings]) -> list[str]:
    return sorted({number for one in findings for number in one.versions})


def _processors(findings: Sequence[Findings]) -> list[str]:
    return sorted({name for one in findings for name in one.processors})
