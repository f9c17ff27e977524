"""The tuned numbers by which a general shop shares its budget, and those of dispatching."""

from typing import NamedTuple


class ShopTuning(NamedTuple):
    """Tuned on factories of 30 to 1,000 jobs. Heat counts in `goal.usual_change`."""

    # With so many moves of annealing for each step, the rules get this share of the work, and
    # annealing starts at up to this heat. With fewer, the rules get more, and it is colder.
    ample_moves: int = 3000
    ample_power: float = 0.7
    rules_share: float = 0.2
    heat: float = 2.0
    most_for_rules: float = 0.6
    most_heat: float = 5.0
    heat_range: float = 3.4  # the best heat differs by shop, so its logarithm varies by so much
    last_heat: float = 0.1
    least_cooling: float = 0.5
    # Where the makespan is this share of the cost, its searches take over: with these shares for
    # the rules, for orders of jobs, and for both searches if other objectives count too.
    mostly_makespan: float = 0.9
    rules_before_tabu: float = 0.01
    orders_share: float = 0.75
    makespan_share: float = 0.7
    polishing_heat: float = 0.03
    # What a job's delay by a usual step adds to a maximum or a load, and to the late jobs.
    peak_change: float = 0.3
    late_change: float = 0.4
    violation_change: float = 10.0  # a tick of violation costs as much as so many of a job's delay
    # Dispatching. After so many tries, only this share varies the rule, by a factor whose logarithm
    # has this range. The others change the biases of a few jobs.
    rule_tries: int = 100
    rule_share: float = 0.1
    rule_range: float = 2.4
    bias_step: float = 0.5
    trial_share: float = 0.5  # of the work, by which the rules must lead


TUNING = ShopTuning()
