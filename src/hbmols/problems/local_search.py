"""An optional part of the kernel contract: a local search that knows the problem.

`auto` then only chooses weights, starts and shares of the budget, and keeps the archive.
"""

from hbmols.native import lanes
from hbmols.native.state import Array, Callback, State, inlined, zeros
from hbmols.problems.meter import Meter

# What an evaluation stands for, in work, when a budget of evaluations is planned.
WORK_OF_A_MOVE = 500.0


class LocalSearch(State):
    """What the kernel's routine `improve` is told. It counts evaluations, and heeds the meter."""

    offered: bool  # whether the kernel has that routine
    # What the search sets for a run.
    weights: Array  # [objective]: of the sum to minimise
    held: int  # an objective whose great weight only holds it, while the others improve; or −1
    warm: bool  # whether the start is the user's, and so may hold more search than the budget has
    until: float  # the share of the budget at which to return
    threshold: float  # a weighted sum above this is not worth offering
    # The way to the archive. Both read the fields of `Current`.
    covered: Callback
    keep: Callback


def new_local_search(objectives: int) -> LocalSearch:
    return LocalSearch(weights=zeros(objectives), held=-1, covered=Callback(), keep=Callback())


@inlined
def work_in_budget(meter: Meter) -> float:
    """About how much work the whole run has."""
    return 1 / meter.pace if meter.pace else WORK_OF_A_MOVE * meter.quota


@inlined
def is_new(local: LocalSearch) -> bool:
    """For kernels: whether the archive would take the current costs."""
    return not lanes.call(local.covered, 0, 0, 0)


@inlined
def keep(local: LocalSearch) -> None:
    """For kernels: give the archive the current solution, whose costs are new."""
    lanes.call(local.keep, 0, 0, 0)
