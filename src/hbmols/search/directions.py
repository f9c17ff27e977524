"""Directions: the weights of the objectives in a weighted sum, before these are scaled."""

from typing import Any

from hbmols.native.chance import Rng, exp, log, uniform
from hbmols.native.state import Array, compiled, inlined


@inlined
def usual_skew(objectives: int) -> float:
    """The more objectives, the more of the hypervolume lies at the rim of the front."""
    return min(1.5 * (objectives - 1), 3.5)


@inlined
def skewed(draws: Any, skew: float) -> Any:
    """Weights from exponential draws. A skew of 1 spreads directions evenly, and more outwards."""
    return draws if skew == 1 else draws * draws if skew == 2 else exp(skew * log(draws))


@compiled
def draw_direction(rng: Rng, direction: Array, skew: float, floor: float) -> None:
    """Weights that add up to 1. The floor keeps every objective in play."""
    total = 0.0
    for k in range(len(direction)):
        direction[k] = skewed(-log(uniform(rng)), skew) + floor
        total += direction[k]
    for k in range(len(direction)):
        direction[k] /= total


@inlined
def aim_at(direction: Array, objective: int, floor: float) -> None:
    """That objective nearly alone."""
    for k in range(len(direction)):
        direction[k] = 1.0 if k == objective else floor
