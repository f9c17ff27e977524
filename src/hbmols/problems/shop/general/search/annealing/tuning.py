"""The tuned numbers of annealing."""

from typing import NamedTuple


class AnnealingTuning(NamedTuple):
    """Tuned on job shops and factories of 100 to 6,000 steps."""

    # The rates are found anew after so much work, or so many changed ends, for each step.
    refresh: int = 800
    stale_after: int = 2
    # The share of moves that begin at a critical arc; of those, the share that take the arc with
    # the higher rate of two, and that go across it.
    critical: float = 0.7
    by_rate: float = 0.5
    across: float = 0.8
    untimed: float = 0.7  # the first share falls by so much where only loads and changeovers count
    mean_distance: float = 2.0  # of the extra places that a step goes
    farthest: int = 30
    # In this last share of a run, the logarithm of the temperature falls by so much more.
    quench_share: float = 0.07
    quench: float = 1.4
    swaps: float = 0.27  # the share of moves that swap two steps of one machine
    # The chances to draw a machine, to go far in time, to move a batch of one family, and to go on
    # until the step adds no changeover.
    any_machine: float = 0.5
    far: float = 0.2
    batch: float = 0.2
    joining: float = 0.2
    batch_reach: int = 15  # the most steps of a batch on either side
    # On another machine: to aim at when the step is ready, to exchange, to add a step to that, and
    # to exchange with one that runs at another time.
    when_ready: float = 0.3
    exchange: float = 0.8
    longer_exchange: float = 0.5
    far_exchange: float = 0.5
    half_late: int = 3  # a job that is late by so many usual steps counts as half late
    # A tick past a milestone costs this share of one past the due date, or of the makespan.
    for_due: float = 0.12
    for_finish: float = 0.1
    finish_lead: float = 2.0  # the usual steps by which the makespan is to fall
    # The logarithm of those prices falls by so much in a run, and so many times the quench.
    fading: float = 0.5
    quench_fading: float = 3.0


TUNING = AnnealingTuning()
