"""The tuned numbers of the searches for jobs of one step."""

from typing import NamedTuple


class SequenceTuning(NamedTuple):
    """Tuned on 60 jobs with a changeover between any two."""

    moves: int = 2000  # of a run, for each pair of jobs
    # Heat is what it costs to add this share of a mean changeover in the middle of the plan.
    usual_changeover: float = 0.1
    first_heat: float = 2.0
    last_heat: float = 0.4
    least_rate: float = 0.3  # in usual jobs, for plans with few late ones
    swaps: float = 0.15  # the share of moves that swap two jobs
    chained: float = 0.6  # of those that choose two of their three changeovers
    nearby: float = 0.15  # and of those that ignore changeovers, and go about this far
    distance: float = 6.0
    rank: float = 4.0  # the others join the family of about this rank in the changeover to it
    longest_block: int = 13


class AssignmentTuning(NamedTuple):
    """Tuned on 100 to 1,000 jobs and 10 to 50 machines."""

    moves: int = 3000  # of a run, for each mode
    # Heat counts in what a job loses on its next best machines: at least this share of its time.
    least_regret: float = 0.01
    first_heat: float = 0.5
    last_heat: float = 0.05
    rank: float = 1.0  # a job goes to the machine of about this rank in its times
    swaps: float = 0.5
    # A tick of overload costs so many of work, times the machine's weight. After each batch of
    # moves, the weights of overloaded machines grow, and all drift back to 1.
    penalty: float = 2.0
    batch: int = 2000
    growth: float = 0.02
    drift: float = 0.001


SEQUENCE, ASSIGNMENT = SequenceTuning(), AssignmentTuning()
