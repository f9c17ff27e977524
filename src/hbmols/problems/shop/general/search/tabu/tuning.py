"""The tuned numbers of tabu search and its population."""

from typing import NamedTuple


class TabuTuning(NamedTuple):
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
    # Sums over the jobs. The names are as above.
    lateness_tenure: float = 6.0  # the shortest
    lateness_reach: int = 10
    lateness_patience: int = 8
    lateness_members: float = 0.8
    lateness_close: float = 0.4
    scatter: float = 0.5  # a first member delays each job by up to this share of the makespan
    by_job: float = 0.7  # the share of children in which each job follows one parent
    noise: float = 1e-4  # in usual changes, to break ties


TUNING = TabuTuning()
