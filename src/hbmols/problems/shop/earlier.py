"""An earlier plan, matched with the steps of today's shop."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple


class Placed(NamedTuple):
    """Where and when a plan has a step. Times are in today's unit, from today's start."""

    machine: str | None
    start: float
    end: float
    resources: tuple[str, ...] = ()  # its workers and tools, as far as they are known


class EarlierPlan(NamedTuple):
    steps: Mapping[int, Placed]  # by today's step, in the order of their starts
    gone: Sequence[tuple[str, str, Placed]]  # the others, each with its job's name and its own


def match_route(earlier: Sequence[str] | int, today: Sequence[str] | int) -> dict[int, int]:
    """Today's places of a route's steps. A route is their names, or else their number.

    Steps go by their names, and without any from the end, since done ones leave at the front.
    """
    if isinstance(earlier, int) or isinstance(today, int):
        before, now = (one if isinstance(one, int) else len(one) for one in (earlier, today))
        return {place: place - before + now for place in range(max(0, before - now), before)}
    places = {key: place for place, key in enumerate(_from_the_end(today))}
    return {at: places[key] for at, key in enumerate(_from_the_end(earlier)) if key in places}


def _from_the_end(names: Sequence[str]) -> Iterator[tuple[str, int]]:
    """Each name, with how often it comes later."""
    later = Counter(names)
    for name in names:
        later[name] -= 1
        yield name, later[name]
