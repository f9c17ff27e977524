"""What a terminal shows of long work: the bar of a search, and the file being read or written."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any

from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from hbmols.cli.terminal import err, safe
from hbmols.problems.base import BaseProblem
from hbmols.report import wording
from hbmols.run import Progress

_SECONDS_BETWEEN_FRAMES = 0.1
_SECONDS_UNSHOWN = 1.0  # quick work would only flicker


def _is_watched() -> bool:
    return err.file.isatty() and err.is_interactive


def _live(**options: Any) -> Live:
    # The consoles write to sys.stdout and sys.stderr, so redirecting those to one would never end.
    return Live(
        console=err, transient=True, redirect_stdout=False, redirect_stderr=False, **options
    )


@contextmanager
def activity(text: str) -> Iterator[None]:
    """Say on a terminal what is being done, and for how long, if it takes a while."""
    if not _is_watched():
        yield
        return
    began, spinner = monotonic(), Spinner("line")

    def frame() -> Spinner:
        spinner.update(text=Text(f"{safe(text)}, {monotonic() - began:.0f} s"))
        return spinner

    live = _live(get_renderable=frame)
    timer = threading.Timer(_SECONDS_UNSHOWN, live.start, [True])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        live.stop()


@contextmanager
def progress_bar(
    problem: BaseProblem, time: float | None, evaluations: int | None
) -> Iterator[Callable[[Progress], None] | None]:
    """A callback that draws the bar, or None where stderr is no terminal."""
    if not _is_watched():
        yield None
        return
    live, next_frame, preparing = _live(auto_refresh=False), 0.0, ExitStack()

    def draw(progress: Progress) -> None:
        nonlocal next_frame
        if progress.seconds >= next_frame:
            next_frame = progress.seconds + _SECONDS_BETWEEN_FRAMES
            done = max(
                progress.seconds / time if time else 0,
                progress.evaluations / evaluations if evaluations else 0,
            )
            preparing.close()
            live.start()
            live.update(_frame(problem, progress, done), refresh=True)

    try:
        with preparing:
            # Such as reading a checkpoint, and timing the plans to go on from.
            preparing.enter_context(activity("Preparing the search"))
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
