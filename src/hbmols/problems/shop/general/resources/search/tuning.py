"""The tuned numbers of the search."""

from typing import Any, NamedTuple

from hbmols.native.state import State
from hbmols.problems.shop.general.resources.plans import Listing


class Tuning(NamedTuple):
    """A temperature is in what it costs if one job ends a usual step's time later.

    Tuned on factories of 80 jobs, job shops with people, and projects of up to 120 tasks.
    """

    # The shares of a run. Annealing of steps takes the rest.
    rules: float = 0.4  # at most
    jobs: float = 0.1  # annealing of the jobs' order
    # Annealing.
    jobs_heat: float = 2.0
    jobs_last_heat: float = 0.5
    heat: float = 1.0
    last_heat: float = 0.1
    keeping_heat: float = 1.0  # the most, from a start that is worth keeping
    peak_change: float = 1.0  # what an objective that is no sum over jobs counts in a temperature
    late_change: float = 0.2  # likewise for a late job
    one_change: float = 0.5  # and for a change of the plan in force
    pin_change: float = 30.0  # a missed pin, beside a job that is as late
    mean_time: float = 0.0  # what the steps' times count beside the makespan, to cross plateaus
    patience: float = 5.0  # temperatures by which a trial may fall behind before it is dropped
    reach: float = 0.15  # the longest shift of a step, as a share of the list
    job_reach: float = 0.5
    sorting: float = 0.01  # how often the list is sorted by time, or reversed
    behind: float = 0.1  # how often sorting also keeps all steps out of gaps, which is quicker
    critical: float = 0.0  # how often the step is one of a longest path
    # The shares of the moves, where a step has them. Shifts take the rest.
    job_moves: float = 0.35
    mode_moves: float = 0.3
    crew_moves: float = 0.2
    load_moves: float = 0.5
    oven_steps: float = 0.15  # how often the step is one that an oven can take
    # With a plan in force: how often a move is one of `replanning.py`, and the shares of two kinds.
    replanning: float = 0.3
    new_jobs: float = 0.15
    restoring: float = 0.3
    # How often the steps after a move choose their crews anew, and their modes too.
    free_crews: float = 0.1
    free_modes: float = 0.05
    thrift: float = 1.5  # see `Chooser`
    noise: float = 0.5  # in usual times


# The same fields for compiled code.
Tuned: Any = type("Tuned", (State,), {"__annotations__": dict.fromkeys(Tuning._fields, float)})

IN_FORCE = Tuning()
# With no plan to keep to, it pays to move whole routes, and so to be much hotter.
SHOPS = Tuning(
    heat=6.0,
    last_heat=0.35,
    patience=2.0,
    sorting=0.025,
    job_moves=0.8,
    mode_moves=0.15,
    crew_moves=0.1,
    oven_steps=0.25,
    thrift=0.6,
)
MAKESPAN = Tuning(
    thrift=0.5,
    jobs=0.0,
    heat=0.2,
    last_heat=0.025,
    mean_time=0.05,
    job_moves=0.0,
    critical=0.7,
    free_modes=0.0,
    free_crews=0.0,
)
PROJECTS = MAKESPAN._replace(
    mean_time=0.0,
    heat=0.09,
    last_heat=0.03,
    critical=0.15,
    sorting=0.1,
    reach=0.3,
    free_crews=1.0,
    free_modes=1.0,
)


def tunings_of(listing: Listing) -> tuple[Tuning, Tuning]:
    """For any weighted sum, and for the makespan where time can be reversed."""
    shop = listing.shop
    is_project = 2 * (shop.machine == listing.resources.no_machine).sum() > shop.steps
    usual = IN_FORCE if listing.resources.in_force else SHOPS
    return usual, PROJECTS if is_project else MAKESPAN
