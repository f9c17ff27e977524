"""A general shop, its jobs and their steps, as users state them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from typing import Any

from hbmols.problems.shop.calendar import Span

Moment = datetime | date | float
Closure = tuple[Moment, Moment] | tuple[Moment, Moment, str | None]


@dataclass(frozen=True)
class Step:
    """One step of a job's route.

    Args:
        times: The machines or groups that can do it, each with its time: `{"Saw": 55}`.
        wait: The time that must pass after it, such as for drying. It runs on the clock.
        after: The names of the jobs that must be complete before it starts.
        running: Whether it is under way, and so first on its machine. Its time is what remains.
        name: What outputs call it, and what finds it again in a later version of the shop.
    """

    times: Mapping[str, float]
    _: KW_ONLY
    wait: float = 0
    after: Sequence[str] = ()
    running: bool = False
    name: str | None = None


@dataclass(frozen=True)
class Job:
    """A chain of steps. Times count the shop's unit from the plan's start.

    Args:
        name: Different for each job.
        steps: Its route.
        release: Its earliest start.
        due: When it should be complete. None means that it is never late.
        weight: How much it counts in the weighted objectives.
        family: Its colour, material or tooling, by which changeovers go.
    """

    name: str
    steps: Sequence[Step]
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    weight: float = 1
    family: str | None = None


@dataclass(frozen=True)
class Weekly:
    """Shifts that a saved run holds without their text, in seconds from Monday's midnight."""

    spans: Sequence[Span]


@dataclass(frozen=True)
class Records:
    """All that a shop is made from. The fields are arguments of `JobShop`."""

    jobs: Sequence[Job]
    machines: Sequence[str] | None
    groups: Mapping[str, Sequence[str]] | None
    changeovers: Mapping[str, Any] | None
    shifts: str | Mapping[str, str | Weekly | None] | None
    closed: Sequence[Closure] | None
    overtaking: bool
    unit: str | None
    start: datetime | None
