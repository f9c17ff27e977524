"""The tuned numbers of annealing."""

from typing import NamedTuple


class AnnealingTuning(NamedTuple):
    """Tuned on job shops and factories of 100 to 6,000 steps."""

    refresh: int = 800  # the work between two searches for the critical steps, for each step
    critical: float = 0.5  # the share of moves that begin at a critical step
    mean_distance: float = 1.5  # of the extra places that a step goes
    farthest: int = 30
    # In this last share of a run, the logarithm of the temperature falls by so much more.
    quench_share: float = 0.07
    quench: float = 1.4
    # The chances to draw a machine, to move a batch of one family, and to go on until the step adds
    # no changeover; and on another machine, to aim at when it is ready, and to exchange two steps.
    any_machine: float = 0.5
    batch: float = 0.2
    joining: float = 0.2
    when_ready: float = 0.3
    exchange: float = 0.7
    half_late: int = 3  # a job that is late by so many usual steps counts as half late
    late_rate: float = 0.05  # the part of a late job that a usual step's delay stands for


TUNING = AnnealingTuning()
