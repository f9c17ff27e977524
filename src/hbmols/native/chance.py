"""Random numbers, and two functions that give the same bits on every machine."""

import math

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, inlined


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
        x = math.sqrt(x)
    return 8192 * (x - 1) / (x + 1)
