"""The tuned numbers of the searches for the makespan."""

from typing import NamedTuple


class MakespanTuning(NamedTuple):
    """Tuned on job shops, flexible shops and hybrid flow shops of 100 to 2,000 steps."""

    # Tabu search. The shortest tenure, and what each step of the longest path adds to it.
    arc_tenure: tuple[float, float] = (5.0, 0.05)
    mode_tenure: tuple[float, float] = (2.0, 0.15)
    reach: int = 12  # the most places that a step moves in its block
    time_penalty: float = 0.5  # slower machines add to every later path, so extra time counts more
    patience: int = 25  # a search ends after so many iterations for each step that bring nothing
    # The population.
    members: float = 0.7  # for each root of the number of searches
    most_members: int = 30
    switches: int = 5  # how often a child changes its parent, on average
    close: float = 0.15  # the share of steps in which close plans differ at first
    # Orders of jobs. In the estimate, a job leaves a stage after this share of its time left.
    overlap: float = 0.6
    estimating: float = 0.2  # the share of the budget for the estimate
    trying: float = 0.15  # and for trying each way
    # First temperatures, in usual steps, and how far their logarithm falls.
    estimate_heat: float = 0.025
    heat: float = 0.04
    cooling: float = 1.5


TUNING = MakespanTuning()
