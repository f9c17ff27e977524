"""The tuned numbers of the guided search."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Solutions: drawn before any is changed, weighed for a proposal, and moves in a climb.
    first_samples: int = 12
    candidates: int = 40
    most_climbed: int = 10
    # Weighted sums in a round, and the share of them that aim at an end of the front.
    directions: int = 32
    end_share: float = 0.3
    # Points of the front against which a lead is measured.
    rivals: int = 48
    # A search is hemmed in if, of the latest children, no more than this share is feasible.
    fewest_children: int = 100
    latest_children: int = 300
    rare: float = 0.08
    # A typical step of violation weighs 2 to a power in this range, in typical steps.
    strictness: tuple[float, float] = (0, 3)
    # An operator's least share, and the outcomes over which its gains fade.
    least_share: float = 0.03
    memory: int = 300
    # The share of crossed children that also make a move.
    mutation: float = 0.3
    # The elite: solutions kept off the front, and in typical steps, what a neighbourhood's worth
    # of children costs a parent.
    others: int = 150
    wear: float = 1.0
    # The surrogate: the changes that it fits, and a group's least share of the variance.
    window: int = 200
    floor: float = 1e-4
    # A round is this share of the solutions so far, so that the search acts on what it learns.
    round_share: float = 1 / 50
    largest_round: int = 100
    # With evaluations, about this many are guided. With a time, thinking may take these shares.
    most_guided: int = 8_000
    thinking_share_with_workers: float = 0.05
    thinking_share: float = 0.3
    # After this many outcomes in a row without a gain, the surrogate has little more to give.
    barren: int = 500
    # Annealing takes over after so many calls of a plain function, or of a compiled one. Where the
    # budget has room for ample compiled calls, it takes all.
    plain_calls: int = 5_000
    compiled_calls: int = 2_000
    ample_calls: int = 100_000
    # With a time, it takes over after this share, unless a call takes more seconds than this.
    opening_share: float = 0.05
    slow_call: float = 2e-4


TUNING = Tuning()
