"""The progress bar of a search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from hbmols.cli.terminal import err, safe
from hbmols.problems.base import BaseProblem
from hbmols.report import wording
from hbmols.run import Progress

_SECONDS_BETWEEN_FRAMES = 0.1


@contextmanager
def progress_bar(
    problem: BaseProblem, time: float | None, evaluations: int | None
) -> Iterator[Callable[[Progress], None] | None]:
    """A callback that draws the bar, or None where stderr is no terminal."""
    if not (err.file.isatty() and err.is_interactive):
        yield None
        return
    # The consoles write to sys.stdout and sys.stderr, so redirecting those to one would never end.
    live = Live(
        console=err,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    next_frame = 0.0

    def draw(progress: Progress) -> None:
        nonlocal next_frame
        if progress.seconds >= next_frame:
            next_frame = progress.seconds + _SECONDS_BETWEEN_FRAMES
            done = max(
                progress.seconds / time if time else 0,
                progress.evaluations / evaluations if evaluations else 0,
            )
            live.start()
            live.update(_frame(problem, progress, done), refresh=True)

    try:
        yield draw
    finally:
        live.stop()


def _frame(problem: BaseProblem, progress: Progress, done: float) -> Table:
    status = f"{progress.seconds:.1f} s, {wording.count(progress.points, 'point')}"
    if len(progress.objectives):
        best = zip(problem.objectives, progress.objectives.min(axis=0), strict=True)
        status += ", best " + ", ".join(f"{name} {wording.number(value)}" for name, value in best)
    frame = Table.grid(padding=(0, 1))
    frame.add_row(ProgressBar(total=1, completed=min(done, 1), width=16), Text(safe(status)))
    return frame
