"""What outputs know of a shop's people, tools, ovens, pins and plan in force."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.earlier import EarlierPlan


@dataclass(frozen=True, eq=False)
class ResourceFacts:
    """A resource is a worker or a tool. Steps are numbered as in a `Workshop`."""

    names: tuple[str, ...] = ()  # the workers, and then the tools
    workers: int = 0
    needs: tuple[str, ...] = ()  # the names, and then the skills that steps need
    amount_scale: int = 1
    # By resource: counts that are each there while a calendar works, or always.
    rosters: Sequence[Sequence[tuple[int, Calendar | None]]] = ()
    ovens: Mapping[int, float] = field(default_factory=dict)  # what each holds, by machine
    sizes: Sequence[float] = ()  # by job
    pinned: Sequence[int] = ()
    frozen: Sequence[int] = ()
    freeze: float = 0  # in the user's units
    current: EarlierPlan | None = None

    def there(self, resource: int, until: int) -> tuple[Integers, Integers]:
        """Moments from 0 on, and how many of the resource there are from each to the next."""
        roster = self.rosters[resource]
        time_off = [one.time_off(until).ravel() if one else np.empty(0) for _, one in roster]
        edges = np.unique(np.concatenate([[0], *time_off])).astype(np.int64)
        counts = np.zeros(len(edges), np.int64)
        for (count, _), off in zip(roster, time_off, strict=True):
            counts += count * (np.searchsorted(off, edges, "right") % 2 == 0)
        return edges, counts
