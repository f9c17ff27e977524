"""What a reading has found, as data for a terminal, a program or a page."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hbmols.errors import InputError, asking
from hbmols.messages import Question
from hbmols.problems.base import BaseProblem


class ColumnReading(NamedTuple):
    header: str
    letter: str  # as a spreadsheet shows it
    role: str | None
    evidence: str  # why it has that role, or none
    samples: tuple[str, ...]


class TableReading(NamedTuple):
    label: str
    part: str | None  # such as "operations" or "closures"
    columns: list[ColumnReading]


@dataclass
class Reading:
    """While questions are open, all else is what their first choices would give."""

    tables: list[TableReading] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    draft: BaseProblem | None = None
    shown: dict[str, str] = field(default_factory=dict)  # options that the cells have settled
    error: InputError | None = None  # a fault that no answer mends

    @property
    def notices(self) -> tuple[str, ...]:
        return self.draft.notices if self.draft else ()

    def problem(self) -> BaseProblem:
        """The problem, or else an error with the open questions or the fault."""
        if self.questions or self.draft is None:
            raise self.error or asking(*self.questions)
        return self.draft
