"""A general shop, its jobs and their steps, as users state them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date, datetime
from typing import Any

from hbmols.errors import quoted
from hbmols.problems.shop.calendar import Span

Moment = datetime | date | float
Closure = tuple[Moment, Moment] | tuple[Moment, Moment, str | None]


@dataclass(frozen=True)
class Step:
    """One step of a job's route.

    Args:
        times: The machines or groups that can do it, each with its time: `{"Saw": 55}`. A key
            `("Bench", "Kim")` is for that machine with that worker. A number alone is the time of
            a step without a machine.
        wait: The time that must pass after it, such as for drying. It runs on the clock.
        after: The names of the jobs that must be complete before it starts.
        running: Whether it is under way, and so first on its machine. Its time is what remains.
        name: What outputs call it, and what finds it again in a later version of the shop.
        needs: The amounts of workers, skills and tools that it holds: `{"Welding": 1, "Jig": 1}`.
        setup: The first part of its time, in which it also holds the `setup_needs`.
        setup_needs: Like `needs`.
        lots: In how many equal parts it hands its work on to the next step.
        pin: The time at which it must start.
        wait_days: The working days that must pass after it, before its `wait` begins.
    """

    times: Mapping[Any, float] | float
    _: KW_ONLY
    wait: float = 0
    after: Sequence[str] = ()
    running: bool = False
    name: str | None = None
    needs: Mapping[str, float] | None = None
    setup: float = 0
    setup_needs: Mapping[str, float] | None = None
    lots: int = 1
    pin: float | None = None
    wait_days: int = 0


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
        size: The room that it takes in an oven.
    """

    name: str
    steps: Sequence[Step]
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    weight: float = 1
    family: str | None = None
    size: float = 1


@dataclass(frozen=True)
class Weekly:
    """Shifts that a saved run holds without their text, in seconds from Monday's midnight."""

    spans: Sequence[Span]


@dataclass(frozen=True)
class Worker:
    """A person, or a crew of alike people. Entries of one name add up.

    Args:
        name: What steps call it in their needs.
        count: How many there are.
        shifts: Such as "Mon-Fri 06:00-14:00". The default is always, unless the shop is closed.
        skills: Further needs that they can meet.
    """

    name: str
    _: KW_ONLY
    count: int = 1
    shifts: str | Weekly | None = None
    skills: Sequence[str] = ()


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
    people: Sequence[Worker] | None = None
    tools: Mapping[str, int] | None = None
    ovens: Mapping[str, float] | None = None
    current: Any = None
    freeze: float | None = None

    @property
    def has_resources(self) -> bool:
        """Whether it states anything that a shop of machines alone lacks."""
        return any(
            given not in (None, [], {})
            for given in (self.people, self.tools, self.ovens, self.current)
        ) or any(
            step.needs
            or step.setup_needs
            or (step.setup, step.lots, step.pin, step.wait_days) != (0, 1, None, 0)
            or not isinstance(step.times, Mapping)
            or tuple in map(type, step.times)
            for job in self.jobs
            for step in job.steps
        )


def pinned(job: Job, place: int, start: float | None, machine: str | None) -> Job:
    """The job with a step pinned, and on that machine. Its times must name machines, not groups."""
    steps, times = list(job.steps), job.steps[place].times
    if machine is not None and isinstance(times, Mapping):
        times = {way: time for way, time in times.items() if machine_of(way) == machine}
    steps[place] = replace(steps[place], times=times, pin=start)
    return replace(job, steps=steps)


def machine_of(way: Any) -> str:
    """That of a key of a step's times."""
    return way[0] if isinstance(way, tuple) else way


def step_place(job: Job, place: int) -> str:
    """A step, as a message names it."""
    name = getattr(job.steps[place], "name", None)
    return f"job {quoted(str(job.name))}, step {place + 1 if name is None else quoted(str(name))}"
