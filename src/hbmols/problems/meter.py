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
    # The work that the clock is expected to allow in all, or 0 where the quota is the budget.
    planned_work: int
    pause_at_work: int
    pause_at_evaluations: int
    stopped: bool
    # Reports progress, trades points with other threads, and sets the last four fields.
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
def total_work(meter: Meter) -> float:
    """An estimate of the work of the whole run."""
    if meter.planned_work:
        return float(meter.planned_work)
    return (meter.work + 1.0) * meter.quota / (meter.evaluations + 1.0)
