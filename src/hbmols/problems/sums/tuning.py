"""The tuned numbers of the search of sums."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The most of the budget: for probing, for probing whose calls have turned slow, for the checks
    # during the search, and for the last one.
    probing_share: float = 0.4
    overrun_share: float = 0.6
    checking_share: float = 0.1
    last_share: float = 0.45
    # The search ends at the first if the terms are wrong, and from the second if it has stalled.
    wrong_share: float = 0.25
    stalled_share: float = 0.7
    # With a budget of evaluations, the search on terms gets this work times their root.
    work: float = 1.5e6
    # A direction's first work, and a round's share of the work so far: a run may end at any time.
    first_work: int = 100_000
    round_share: float = 0.15
    # The least share of each phase, and what a round leaves of their gains.
    least_share: float = 0.15
    fading: float = 0.7
    # Orders: the first slack in typical terms, and its factors after too few moves and too many.
    tour_slack: float = 0.05
    tour_factors: tuple[float, float] = (1.1, 0.9)
    assignment_slack: float = 0.03
    assignment_factors: tuple[float, float] = (1.15, 0.87)
    slack_growth: float = 1.5
    # The factors on a constraint's multiplier where it is broken and where it holds.
    multiplier_factors: tuple[float, float] = (1.4, 0.75)
    # The relaxation's first step, in typical terms for a typical entry. It falls a hundredfold.
    first_step: float = 0.4
    # Tabu search. A row's first penalty is in typical terms, and an equality gets a share of it.
    tenure: int = 10
    first_penalty: float = 1.2
    equality_share: float = 0.12
    # Where no move gains, broken rows' penalties rise by a share. If none is broken, all fall.
    rise: float = 0.15
    fall: float = 0.03
    # No values suit every program, so each run varies the first penalty and the fall by e^±this.
    spread: float = 1.5


TUNING = Tuning()
