"""What a planner changes in a shop. Edits are kept beside the data, and so outlast an export.

The folder holds them as they are declared here, so what a field means must never change.
"""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Self

import msgspec
from msgspec.structs import replace

from hbmols.errors import InputError, quoted, suggest
from hbmols.planning import moments
from hbmols.planning.moments import Moment, lasting, time_of
from hbmols.problems.shop.general.records import (
    Job,
    Records,
    Step,
    Weekly,
    Worker,
    machine_of,
    pinned,
)
from hbmols.problems.shop.shifts import Shifts, parse_shifts
from hbmols.report import wording


class _Edit(msgspec.Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True):
    # Whether it is of the shop, and so bears on how far the work has come; or else of an open job.
    of_shop: ClassVar[bool] = True
    # Whether every solution is still one afterwards, with the same times.
    keeps_plans: ClassVar[bool] = False

    def checked(self, records: Records) -> Self:
        """As it is kept. Refuses what only a new edit must not have."""
        return self

    def applied(self, records: Records) -> Records:
        raise NotImplementedError

    def in_words(self, records: Records) -> str:
        raise NotImplementedError

    @property
    def subject(self) -> object:
        """An edit takes the place of an earlier one with the same subject."""
        return self


class _OfJob(_Edit, frozen=True):
    """It is passed over once its job is done, or has left the data."""

    of_shop: ClassVar[bool] = False
    job: str

    def checked(self, records: Records) -> Self:
        job_named(self.job, records)
        return self

    def applied(self, records: Records) -> Records:
        jobs = [self._changed(j, records) if j.name == self.job else j for j in records.jobs]
        return dataclasses.replace(records, jobs=jobs)

    def _changed(self, job: Job, records: Records) -> Job:
        raise NotImplementedError

    @property
    def subject(self) -> object:
        return type(self), self.job


class Due(_OfJob, frozen=True, tag="due"):
    keeps_plans: ClassVar[bool] = True
    due: Moment | None

    def checked(self, records: Records) -> Self:
        job_named(self.job, records)
        return replace(self, due=_optional(lasting, self.due, records, True))

    def _changed(self, job: Job, records: Records) -> Job:
        return dataclasses.replace(job, due=_optional(time_of, self.due, records, True))

    def in_words(self, records: Records) -> str:
        if self.due is None:
            return f"{self.job} has no due date"
        return f"{self.job} is due {moments.in_words(self.due, records, True)}"


class Weight(_OfJob, frozen=True, tag="weight"):
    keeps_plans: ClassVar[bool] = True
    weight: float

    def _changed(self, job: Job, records: Records) -> Job:
        return dataclasses.replace(job, weight=self.weight)

    def in_words(self, records: Records) -> str:
        return f"{self.job} has the weight {wording.number(self.weight)}"


class Pin(_OfJob, frozen=True, tag="pin"):
    """Without a start, it lifts a pin of the data."""

    later_steps: int  # a step is counted from the end of its route, since done ones leave it
    start: Moment | None
    machine: str | None = None

    def checked(self, records: Records) -> Self:
        if not 0 <= self.later_steps < len(job_named(self.job, records).steps):
            raise InputError(f"job {quoted(self.job)} has no such step.")
        return replace(self, start=_optional(lasting, self.start, records))

    def _changed(self, job: Job, records: Records) -> Job:
        steps, place = job.steps, len(job.steps) - 1 - self.later_steps
        start = _optional(time_of, self.start, records)
        if place < 0 or steps[place].running or (start is not None and start < 0):
            return job
        if self.machine is not None and self.machine not in machines_of(steps[place]):
            raise InputError(f"{quoted(self.machine)} cannot do that step of {self.job}.")
        return pinned(job, place, start, self.machine)

    def in_words(self, records: Records) -> str:
        step = step_in_words(self.job, self.later_steps, records)
        if self.start is None:
            return f"{step} is not pinned"
        where = f" on {self.machine}" * (self.machine is not None)
        return f"{step} is pinned to {moments.in_words(self.start, records)}{where}"

    @property
    def subject(self) -> object:
        return Pin, self.job, self.later_steps


class Closure(_Edit, frozen=True, tag="closure", rename={"begin": "from", "end": "to"}):
    begin: Moment
    end: Moment
    resource: str | None = None

    def checked(self, records: Records) -> Self:
        moments.clock_of(records)
        if time_of(self.end, records, True) <= time_of(self.begin, records):
            raise InputError("a closure must end after it begins.")
        return replace(
            self, begin=lasting(self.begin, records), end=lasting(self.end, records, True)
        )

    def applied(self, records: Records) -> Records:
        names = [*machine_names(records), *_worker_names(records), *(records.tools or ())]
        _check_among([self.resource] if self.resource else (), names, "machine, person or tool")
        span = time_of(self.begin, records), time_of(self.end, records, True)
        start, unit = moments.clock_of(records)
        closure = start + span[0] * unit, start + span[1] * unit, self.resource or None
        return dataclasses.replace(records, closed=[*(records.closed or ()), closure])

    def in_words(self, records: Records) -> str:
        who = f"{self.resource} is out" if self.resource else "The shop is closed"
        begin = moments.in_words(self.begin, records)
        return f"{who} from {begin} to {moments.in_words(self.end, records, True)}"


class Hours(_Edit, frozen=True, tag="shifts"):
    """Other shifts for some machines or people, or else for all machines."""

    shifts: str | None
    resources: tuple[str, ...] = ()

    def applied(self, records: Records) -> Records:
        names = self.resources or machine_names(records)
        return _with_shifts(records, names, lambda _: self.shifts or None)

    def in_words(self, records: Records) -> str:
        return f"Shifts of {_listed(self.resources, 'all machines')}: {self.shifts or 'always'}"

    @property
    def subject(self) -> object:
        return Hours, self.resources


class ExtraShift(_Edit, frozen=True, tag="extra-shift"):
    """More hours every week, for some machines or people, or else for all."""

    shifts: str
    resources: tuple[str, ...] = ()

    def applied(self, records: Records) -> Records:
        extra = parse_shifts(self.shifts)
        names = self.resources or [*machine_names(records), *_worker_names(records)]
        return _with_shifts(records, names, lambda own: own and Weekly([*spans_of(own), *extra]))

    def in_words(self, records: Records) -> str:
        return f"An extra shift each week for {_listed(self.resources, 'all')}: {self.shifts}"


class Person(_Edit, frozen=True, tag="person"):
    """With a known name, so many more of them; or these in their place."""

    name: str
    count: int = 1
    shifts: str | None = None
    skills: tuple[str, ...] = ()
    replace: bool = False

    def checked(self, records: Records) -> Self:
        if not self.name.strip():
            raise InputError("a person needs a name.")
        return self

    def applied(self, records: Records) -> Records:
        people = [p for p in records.people or () if not (self.replace and p.name == self.name)]
        shifts = self.shifts or next((p.shifts for p in people if p.name == self.name), None)
        added = Worker(self.name, count=self.count, shifts=shifts, skills=self.skills)
        return dataclasses.replace(records, people=[*people, added])

    def in_words(self, records: Records) -> str:
        count = f"{self.count} in all" if self.replace else f"{self.count} more"
        return f"{self.name}: {', '.join(filter(None, [count, self.shifts, *self.skills]))}"

    @property
    def subject(self) -> object:
        return (Person, self.name) if self.replace else object()


class OrderStep(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    machines: tuple[str, ...]
    time: float


class Order(_Edit, frozen=True, tag="order"):
    """A new job, with its own steps, or with the open ones of another job."""

    name: str
    like: str | None = None
    factor: float = 1
    steps: tuple[OrderStep, ...] = ()
    due: Moment | None = None
    release: Moment | None = None
    weight: float = 1

    def checked(self, records: Records) -> Self:
        if not self.name.strip() or bool(self.like) == bool(self.steps) or self.factor <= 0:
            raise InputError(
                "a new order needs a name, a factor above 0, and either steps or a job it is like."
            )
        due = _optional(lasting, self.due, records, True)
        return replace(self, due=due, release=_optional(lasting, self.release, records))

    def applied(self, records: Records) -> Records:
        if any(job.name == self.name for job in records.jobs):
            raise InputError(f"there is a job {quoted(self.name)} already.")
        for step in self.steps:
            _check_among(step.machines, machine_names(records), "machine")
        own = [Step(dict.fromkeys(step.machines, step.time) or step.time) for step in self.steps]
        model = job_named(self.like, records) if self.like else Job(self.name, own)
        job = dataclasses.replace(
            model,
            name=self.name,
            steps=list(map(self._scaled, model.steps)),
            due=_optional(time_of, self.due, records, True),
            release=time_of(self.release or 0, records),
            weight=self.weight,
        )
        return dataclasses.replace(records, jobs=[*records.jobs, job])

    def _scaled(self, step: Step) -> Step:
        def scaled(time: float) -> float:
            return step.setup + (time - step.setup) * self.factor

        times: Any = step.times
        is_map = isinstance(times, Mapping)
        times = {way: scaled(time) for way, time in times.items()} if is_map else scaled(times)
        return dataclasses.replace(step, times=times, running=False, pin=None, after=())

    def in_words(self, records: Records) -> str:
        route = f"the open steps of {self.like}" if self.like else "its own steps"
        factor = f" × {wording.number(self.factor)}" * (self.factor != 1)
        due = "" if self.due is None else f", due {moments.in_words(self.due, records, True)}"
        return f"A new order {self.name}, with {route}{factor}{due}"

    @property
    def subject(self) -> object:
        return object()


Edit = Due | Weight | Pin | Closure | Hours | ExtraShift | Person | Order


def merged(edits: Sequence[Edit], new: Sequence[Edit]) -> tuple[Edit, ...]:
    """Without the earlier ones whose place a new one takes."""
    subjects = {edit.subject for edit in new}
    return (*(edit for edit in edits if edit.subject not in subjects), *new)


def job_named(name: str, records: Records) -> Job:
    for job in records.jobs:
        if job.name == name:
            return job
    raise InputError(f"there is no open job {quoted(name)}.")


def step_in_words(name: str, later_steps: int, records: Records) -> str:
    steps = next((job.steps for job in records.jobs if job.name == name), ())
    place = len(steps) - 1 - later_steps
    return f"{name}, step {steps[place].name or place + 1}" if place >= 0 else f"A step of {name}"


def machine_names(records: Records) -> Sequence[str]:
    return records.machines or ()


def machines_of(step: Step) -> list[str]:
    return (
        list(dict.fromkeys(map(machine_of, step.times))) if isinstance(step.times, Mapping) else []
    )


def machine_shifts(records: Records) -> dict[str, str | Weekly | None]:
    shifts, names = records.shifts, machine_names(records)
    return {name: shifts.get(name) if isinstance(shifts, Mapping) else shifts for name in names}


def spans_of(shifts: str | Weekly) -> Shifts:
    return tuple(shifts.spans) if isinstance(shifts, Weekly) else parse_shifts(shifts)


def _worker_names(records: Records) -> list[str]:
    return [worker.name for worker in records.people or ()]


def _with_shifts(records: Records, names: Sequence[str], changed: Callable[[Any], Any]) -> Records:
    moments.clock_of(records)
    _check_among(names, [*machine_names(records), *_worker_names(records)], "machine or person")
    shifts = {n: changed(own) if n in names else own for n, own in machine_shifts(records).items()}
    people = [
        dataclasses.replace(one, shifts=changed(one.shifts)) if one.name in names else one
        for one in records.people or ()
    ]
    return dataclasses.replace(records, shifts=shifts, people=people)


def _check_among(names: Iterable[str], known: Sequence[str], what: str) -> None:
    for name in set(names).difference(known):
        raise InputError(
            f"there is no {what} {quoted(name)}. {suggest(name, dict.fromkeys(known))}"
        )


def _optional(convert: Callable[..., Any], moment: Moment | None, *more: Any) -> Any:
    return None if moment is None else convert(moment, *more)


def _listed(names: Sequence[str], otherwise: str) -> str:
    return wording.some_of(names) or otherwise
