"""The tuned numbers by which a general shop shares its budget, and those of dispatching."""

from typing import NamedTuple


class ShopTuning(NamedTuple):
    """Tuned on factories of 30 to 1,000 jobs. Heat counts in `goal.usual_change`."""

    # With so many moves of annealing for each step, the rules get this share of the work, and
    # annealing starts at up to this heat. With fewer, the rules get more, and it is colder.
    ample_moves: int = 3000
    ample_power: float = 0.7
    rules_share: float = 0.05
    heat: float = 4.0
    most_for_rules: float = 0.6
    most_heat: float = 6.0
    heat_range: float = 3.4  # the best heat differs by shop, so its logarithm varies by so much
    last_heat: float = 0.1
    least_cooling: float = 0.5
    held_heat: float = 0.3  # the most, while an objective is held
    # The shares of the cost from which the methods for the makespan, and for sums over the jobs,
    # take over. The latter also needs so much work for each pair of steps.
    mostly: float = 0.9
    mostly_sums: float = 0.7
    work_for_lateness: int = 12_000
    # With a special method: the shares for the rules, and for the method with one objective and
    # with more. Of that, orders of jobs or annealing get a first part. Annealing then polishes.
    rules_before_own: float = 0.01
    own_share_alone: float = 0.97
    own_share: float = 0.7
    orders_share: float = 0.75
    annealing_first: float = 0.15
    polishing_heat: float = 0.03
    # What a job's delay by a usual step adds to a maximum or a load, and to the late jobs.
    peak_change: float = 0.3
    late_change: float = 0.4
    late_rate: float = 0.05  # the part of a late job that a delay by a usual step stands for
    violation_change: float = 10.0  # a tick of violation costs as much as so many of a job's delay
    # Dispatching. After so many tries, only this share varies the rule, by a factor whose logarithm
    # has this range. The others change the biases of a few jobs.
    rule_tries: int = 100
    rule_share: float = 0.1
    rule_range: float = 2.4
    bias_step: float = 0.5
    trial_share: float = 0.5  # of the work, by which the rules must lead


TUNING = ShopTuning()
