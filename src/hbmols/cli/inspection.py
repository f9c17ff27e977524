"""A reading in the terminal, for people and for programs."""

import json
from typing import Any

from hbmols.cli.flags import as_flags
from hbmols.cli.terminal import out, say, table
from hbmols.io.table.reading import Reading, TableReading
from hbmols.messages import Question, worded
from hbmols.report.understood import jobs_in_words, totals_in_words, totals_of

_SHOWN_COLUMNS = 60
_SAMPLES_WIDTH = 36


def show_reading(reading: Reading) -> None:
    for one in reading.tables:
        _show_table(one, is_read=reading.draft is not None)
    if problem := reading.draft:
        lead = "With the first choice of each question below, " * bool(reading.questions)
        say(f"{lead}{'it holds' if lead else 'It holds'} {problem.size_in_words()}.", "bold")
        if totals := totals_of(problem):
            say(totals_in_words(problem, totals))
        for job in jobs_in_words(problem):
            say(f"  {job}")
    # The notice that lists the columns says what the tables above do.
    for notice in _notices(reading):
        if "\n" not in notice:
            say(f"Note: {notice}")
    if reading.draft or reading.questions:
        say()
        count = len(reading.questions)
        say(
            f"{count} open question{'s' * (count > 1)}:" if count else "No question is open.",
            "bold",
        )
    for number, question in enumerate(reading.questions, start=1):
        first, *choices = worded(question.message, as_flags).split("\n")
        say(f"{number}. {first}")
        for choice in choices:
            say(f"   {choice}")


def _show_table(one: TableReading, *, is_read: bool) -> None:
    say(f"{one.label}: {one.part or ('not used' if is_read else 'not read yet')}", "bold")
    if one.columns and (one.part or not is_read):
        rows = [
            (c.header or f"({c.letter})", c.role or "-", c.evidence, _cut(", ".join(c.samples)))
            for c in one.columns[:_SHOWN_COLUMNS]
        ]
        out.print(table(["column", "role", "why", "such as"], rows, left=range(4)))
        if (more := len(one.columns) - _SHOWN_COLUMNS) > 0:
            say(f"And {more:,} more columns, which --json lists.")
    say()


def _cut(text: str) -> str:
    return text if len(text) <= _SAMPLES_WIDTH else f"{text[: _SAMPLES_WIDTH - 3]}..."


def _notices(reading: Reading) -> list[str]:
    return [worded(notice, as_flags) for notice in dict.fromkeys(reading.notices)]


def show_json(reading: Reading) -> None:
    problem = reading.draft
    totals = totals_of(problem) if problem else None
    data = {
        "tables": [
            {"label": one.label, "part": one.part, "columns": [c._asdict() for c in one.columns]}
            for one in reading.tables
        ],
        "size": problem and problem.size_in_words(),
        "totals": totals and totals._asdict(),
        "jobs": jobs_in_words(problem) if problem else [],
        "notices": _notices(reading),
        "questions": list(map(_question, reading.questions)),
        "error": reading.error and worded(reading.error.message, as_flags),
    }
    out.file.write(json.dumps(data, indent=1) + "\n")


def _question(question: Question) -> dict[str, Any]:
    choices = [
        {"label": c.label, "samples": c.samples, "options": c.options, "flags": as_flags(c.options)}
        for c in question.choices
    ]
    return vars(question) | {"choices": choices}
