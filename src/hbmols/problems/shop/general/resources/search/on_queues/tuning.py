"""The tuned numbers of the searches of queues."""

from typing import NamedTuple


class QueueTuning(NamedTuple):
    """Tuned on staffed factories of 80 to 500 jobs. Heat counts in `goal.usual_change`."""

    # Their share of a run, and that with a plan in force. The serial builder's
    # annealing takes the rest, in the first case at this heat.
    share: float = 0.97
    share_in_force: float = 0.5
    polishing_heat: float = 0.1
    fewest_steps: int = 12  # smaller shops are left to the serial builder's own search
    # Under a budget of evaluations so are runs with fewer moves for each step, since one of
    # its trials gains more than a move.
    fewest_moves: int = 40
    # With so many moves for each step, the rules get this share of the work, and annealing starts
    # at this heat. With fewer, the rules get more, and it is colder.
    ample_moves: int = 2000
    ample_power: float = 0.5
    rules_share: float = 0.1
    most_for_rules: float = 0.5
    heat: float = 5.5
    most_heat: float = 9.0
    # Where the jobs cost more than so many usual changes each, a step holds up more of them, so the
    # heat grows with the root of that. It stays within these factors.
    usual_cost: float = 6.0
    by_cost: tuple[float, float] = (0.5, 1.7)
    last_heat: float = 0.1
    least_cooling: float = 0.5
    held_heat: float = 0.3  # the most, while an objective is held
    warm_heat: float = 1.0  # and from a start that is worth keeping
    # In this last share of a run, the logarithm of the temperature falls by so much more.
    quench_share: float = 0.07
    quench: float = 1.4
    # The nodes are sorted anew after so many have been timed, or have changed, for each step.
    refresh: int = 60
    stale_after: float = 2.0
    # A trial is dropped once it is behind by so many temperatures and so many usual changes.
    patience: float = 0.5
    least_patience: float = 0.5
    thrift: float = 1.0  # the temperatures that a usual step's time of work or changeover costs
    # A tick past a milestone costs this share of one past the due date, or of the makespan.
    for_due: float = 0.25
    for_finish: float = 0.03
    finish_lead: float = 2.0  # the usual steps by which a maximum is to fall
    # The part of a late job that a delay by a usual step stands for. That falls to a quarter for a
    # job that is late by so many usual steps.
    late_rate: float = 0.15
    half_late: float = 15.0
    # The logarithm of those prices falls by so much in a run, and so many times the quench.
    fading: float = 0.5
    quench_fading: float = 3.0
    # The shares of the moves. Exchanges take the rest.
    passing: float = 0.22
    reassigning: float = 0.02
    within_slack: float = 0.33
    whole_routes: float = 0.04
    loads: float = 0.06
    critical: float = 0.8  # how often the node is at a critical arc
    across: float = 0.8  # and then passes its other end
    mean_distance: float = 2.3  # of the extra places that a node goes
    route_distance: float = 8.0  # in usual steps
    along: float = 0.3  # how often other steps of the job may go along
    choosing: float = 0.9
    anew: float = 0.3  # how often a node that passes others chooses its mode and crew
    leaving: float = 0.45
    noise: float = 0.3  # of a choice, in usual steps
    choices: int = 6
    alone: float = 0.15  # how often a step leaves its load for one of its own
    # Dispatching. After so many tries, only this share varies the rule, by a factor whose logarithm
    # has this range. The others change the biases of a few jobs.
    rule_tries: int = 150
    rule_share: float = 0.3
    rule_range: float = 2.4
    bias_step: float = 0.1
    # As far as the number of late jobs counts, the rules get this further share of the work, and so
    # often a try leaves a job for last, by this bias, or takes that back.
    share_for_late_jobs: float = 0.25
    giving_up: float = 0.75
    last_bias: float = 30.0
    rule_heat: float = 3.0
    trial_share: float = 0.4  # of the work, by which the rules must lead


TUNING = QueueTuning()
