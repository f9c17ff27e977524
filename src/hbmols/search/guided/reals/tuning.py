"""The tuned numbers of the search of reals."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The population is this factor times the root of the outcomes so far, for each objective but
    # one, and within these bounds.
    growth: float = 0.8
    sizes: tuple[int, int] = (16, 200)
    # With constraints: the share that may break them, and the factor on its tolerance for each
    # generation in which nearly all of it is within.
    relaxed_share: float = 0.3
    tightening: float = 0.8
    # The shares that the operators always get, in their order. The rest follows their gains.
    least_shares: tuple[float, ...] = (0.26, 0.1, 0.12, 0.04, 0.04, 0.02, 0.05)
    # The shares of children: of an end of the front, early and after so many outcomes; of any mate
    # and not a near one; and of a difference from a former member (Zhang and Sanderson's JADE).
    end_shares: tuple[float, float] = (0.15, 0.45)
    early_calls: int = 10_000
    far_share: float = 0.3
    former_share: float = 0.3
    # Differential evolution: the range of its factor, and the most of "a few" variables.
    factors: tuple[float, float] = (0.3, 1.0)
    few_share: float = 0.3
    # The distribution index of the crossover, and the share of its children that also move.
    distribution_index: float = 15
    mutation: float = 0.5
    # The share of normal steps that should beat their parents, and how fast their length follows.
    success_share: float = 0.2
    step_rate: float = 0.3
    # A population's pace is its advance, in ranges of the front, over so many generations or over
    # this share of its outcomes, if that is more. The island begins anew once it is slow.
    pace_generations: int = 15
    pace_share: float = 0.2
    slow_pace: float = 3e-3
    stuck_pace: float = 1e-6
    # The island's least size, and its share of the proposals after the early outcomes: while the
    # main population is quick, and while that is slow. Early on it works only if that is stuck.
    island_size: int = 50
    island_shares: tuple[float, float] = (0.2, 0.7)
    # The surrogate works for so many outcomes, and fits this many. Its operators' shares count so
    # many times over, and it is fitted once for this share of the outcomes so far.
    model_calls: int = 1500
    window: int = 160
    model_weight: float = 2.0
    model_round: float = 1 / 30
    # Evolution on the surrogate: its generations, the children of each, and the most standard
    # deviations by which it trusts a prediction to be too high.
    depth: int = 8
    brood: int = 120
    optimism: float = 1.0
    # Values are compressed from so many median deviations on.
    warp: float = 3.0
    # The steps that tune the kernel, once the outcomes have grown by this factor, and the
    # deviation of the prior on the logarithms of its lengths.
    fit_steps: int = 15
    retuning: float = 1.25
    length_prior: float = 1.0


TUNING = Tuning()
