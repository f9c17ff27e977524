"""The tuned numbers of the searches of a flow shop."""

from typing import NamedTuple


class Scans(NamedTuple):
    """The shares of the scans in a walk, until it learns better ones, and what runs they move."""

    jobs: tuple[float, ...] = (0.03, 0, 1, 0.5, 0.5)  # in the order of `job_moves`
    by_machine: tuple[float, ...] = (0.3, 0, 1, 0, 0)  # the same, where there are no swaps
    runs: tuple[float, float] = (0.5, 0.3)  # to places nearby, and far away
    farthest: int = 256  # the most places that a run tries at once
    cut: float = 0.25  # the chance that a run is cut at the anchor, on either side
    longer: float = 0.4  # the chance that the next run moves with it, again and again


class BeamTuning(NamedTuple):
    """Fitted together on shops of 50 to 400 jobs and 5 to 20 machines, with uniformly random times.

    Times are in units of the mean time of an operation.
    """

    # The share of the budget, by the number of jobs. Annealing is the better for small shops.
    sizes: tuple[int, ...] = (30, 50, 75)
    shares: tuple[float, ...] = (0.04, 0.18, 0.58)
    many_objectives: float = 0.6  # the factor on it, since a few directions cover less of those
    reach: float = 3.0  # jobs are tried up to this many times the mean rank of those lately chosen
    early: float = 1.5  # how many times an even share of the budget that is left a level takes
    # The prices of jobs.
    softness: float = 0.35  # of the least among those of its later places
    blur: float = 1.4  # a job turns late gradually, from this long before its due date to after it
    delay: float = 0.19  # the share of its work above the mean that delays later jobs
    slowness: float = 0.99  # at a later place, it takes this many mean times between two ends
    skew: tuple[float, float] = (-0.2, 0.3)  # of its work on early machines: always, and by paths
    optimism: float = 0.012  # by what share the beam will be quicker than its reference
    # The prices of idle time are higher for these machines:
    tilt: float = 0.25  # early ones
    path_tilt: float = 0.55  # those that the critical paths still run through
    bow: float = 0.5  # the line's ends
    load: float = 0.65  # those with much work left
    makespan_load: float = 0.35  # the more so for the makespan
    tail: float = 1.55  # how much the machines after one add to its work
    waiting: float = 0.65  # idle time weighs as if this many more jobs a machine were waiting
    buffer: float = 2.4  # a machine that is free fewer operations after the one before may idle
    buffer_tilt: float = 0.2  # that margin is wider for early machines
    buffer_price: float = 0.052  # over the root of the number of machines


SCANS, BEAM = Scans(), BeamTuning()
