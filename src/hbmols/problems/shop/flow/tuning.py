"""The tuned numbers of the flow shop's beam search.

They were fitted together, on twelve shops with uniformly random times, of 50 to 200 jobs and 5 to
20 machines. Times are in units of the mean time of an operation.
"""

from typing import NamedTuple


class BeamTuning(NamedTuple):
    # The share of the budget, by the number of jobs. Annealing is the better for small shops.
    sizes: tuple[int, ...] = (30, 50, 75)
    shares: tuple[float, ...] = (0.04, 0.18, 0.58)
    many_objectives: float = 0.6  # the factor on it, since a few directions cover less of those
    reach: float = 3.0  # jobs are tried up to this many times the mean rank of those lately chosen
    early: float = 1.5  # how many times an even share of the budget that is left a level takes
    # The prices of jobs.
    softness: float = 0.3  # of the least among those of its later places
    blur: float = 1.4  # a job turns late gradually, from this long before its due date to after it
    delay: float = 0.19  # the share of its work above the mean that delays later jobs
    slowness: float = 1.03  # at a later place, it takes this many mean times between two ends
    # The prices of idle time are higher for these machines:
    tilt: float = 0.4  # early ones
    path_tilt: float = 0.55  # those that the critical paths still run through
    bow: float = 0.7  # the line's ends
    load: float = 0.65  # those with much work left
    makespan_load: float = 0.4  # the more so for the makespan
    tail: float = 1.55  # how much the machines after one add to its work
    waiting: float = 1.0  # idle time weighs as if this many more jobs a machine were waiting
    buffer: float = 2.0  # a machine that is free fewer operations after the one before may idle
    buffer_price: float = 0.15


BEAM = BeamTuning()
