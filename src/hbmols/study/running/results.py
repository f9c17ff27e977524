"""What comes back from a run."""

from collections.abc import Generator
from typing import NamedTuple

from hbmols.study.planning.plan import Task


class Failure(NamedTuple):
    """Why a run has no result."""

    reason: str


# Each task with the contents of its file, as the runs end.
Results = Generator[tuple[Task, bytes | Failure], None, None]
