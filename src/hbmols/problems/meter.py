"""What a search has spent, and the place where it hands control back to Python."""

from hbmols.native import lanes
from hbmols.native.state import Routine, State, inlined


class Meter(State):
    """Work is a count that stands for time, about a nanosecond a unit, and is the same on every
    machine. A search steers by it, and never reads the clock.
    """

    evaluations: int
    work: int
    quota: int  # the most evaluations
    # The share of the time that was gone at the last pause, the work by then, and the share that a
    # unit of work has lately taken. With a quota of evaluations, the pace is 0.
    share: float
    work_by_then: int
    pace: float
    pause_at_work: int
    pause_at_evaluations: int
    stopped: bool
    # Reports progress, trades points with other threads, and sets the fields from `share` on.
    pause: Routine

    def fail(self, error: BaseException) -> None:
        """For kernels that call Python: end the search with this error at the next pause."""
        vars(self).setdefault("error", error)
        self.pause_at_work = 0


@inlined
def spent(meter: Meter) -> bool:
    """Whether the search must end. The archive can change during the call."""
    if meter.work >= meter.pause_at_work or meter.evaluations >= meter.pause_at_evaluations:
        if not meter.stopped:
            lanes.call(meter.pause, 0, 0, 0)
        return meter.stopped
    return False


@inlined
def elapsed(meter: Meter) -> float:
    """The share of the budget that is gone."""
    if meter.pace:
        return meter.share + (meter.work - meter.work_by_then) * meter.pace
    return meter.evaluations / meter.quota


@inlined
def capacity(meter: Meter) -> float:
    """An estimate of the evaluations of the whole run."""
    return meter.evaluations / max(elapsed(meter), 1e-12)
