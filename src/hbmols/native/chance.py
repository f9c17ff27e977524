"""Random numbers, and two functions that give the same bits on every machine."""

from collections.abc import Callable

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined

# The length of a table of draws.
DRAWS = 1024


class Rng(State):
    counter: int  # starts below 2^62, so it never overflows


@inlined
def uniform(rng: Rng) -> float:
    """A number between 0 and 1, both excluded."""
    rng.counter += 1
    return ((lanes.scramble(rng.counter) >> 1) + 0.5) * 2.0**-52


@inlined
def below(rng: Rng, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return int(uniform(rng) * count)


@inlined
def draw(rng: Rng, urn: Array, drawn: int, count: int) -> int:
    """One of urn[drawn:count], which moves to urn[drawn]: one step of a shuffle."""
    place = drawn + below(rng, count - drawn)
    item = urn[place]
    urn[place] = urn[drawn]
    urn[drawn] = item
    return item


@inlined
def pick(rng: Rng, shares: Array) -> int:
    """An index drawn in proportion to the shares."""
    total = 0.0
    for index in range(len(shares)):
        total += shares[index]
    left, chosen = uniform(rng) * total, 0
    for index in range(len(shares) - 1):
        left -= shares[index]
        chosen += left >= 0
    return chosen


def table_of_draws(quantile: Callable[[Array], Array], spare: int) -> Array:
    """Shuffled quantiles of a distribution. A load from a random place is a vector of draws."""
    # Rounding hides the last bits, in which NumPy's builds differ.
    values = quantile((np.arange(DRAWS) + 0.5) / DRAWS).round(4)
    return aligned(
        np.resize(np.random.default_rng(0).permutation(values), DRAWS + spare), np.float64
    )


@compiled
def exp(x: float) -> float:
    """To about five digits. The C library's last bit differs between machines; this does not."""
    power = 1 + x / 4096 * (1 + x / 8192)
    for _ in range(12):
        power *= power
    return power


@compiled
def log(x: float) -> float:
    """To about five digits, like `exp`."""
    for _ in range(12):
        x = np.sqrt(x)
    return 8192 * (x - 1) / (x + 1)
