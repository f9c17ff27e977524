"""A run, cut down to what an assessment needs. Its objectives are minimised."""

from dataclasses import dataclass

from hbmols.problems.numbers import Floats
from hbmols.run import Run, minimised


@dataclass(frozen=True, eq=False)
class Outcome:
    """A front, and for the runs of this package also how it came about."""

    front: Floats
    history: tuple[tuple[float, Floats], ...] = ()  # the seconds, and the front then
    thinned: bool = False  # whether a front of the history is only a spread
    seconds: float | None = None
    evaluations: int | None = None
    version: str | None = None
    processor: str | None = None

    @staticmethod
    def of(run: Run, processor: str | None = None) -> "Outcome":
        return Outcome(
            minimised(run.problem, run.objectives),
            tuple((then.seconds, minimised(run.problem, then.objectives)) for then in run.history),
            any(then.points > len(then.objectives) for then in run.history),
            run.seconds,
            run.evaluations,
            run.version,
            processor,
        )
