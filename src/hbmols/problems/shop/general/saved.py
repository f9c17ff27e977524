"""A general shop's fields in a saved run."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.fields import Fields
from hbmols.problems.numbers import Integers, in_units
from hbmols.problems.shop.general.machines import Hours
from hbmols.problems.shop.general.records import Job, Step
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.shifts import WEEK
from hbmols.problems.shop.workshop import NEVER


def shop_data(shop: Shop, hours: Sequence[Hours | None]) -> dict[str, Any]:
    def times(ticks: Integers) -> list[Any]:
        return in_units(ticks, shop.time_scale).tolist()

    calendars = {one: number for number, one in enumerate(dict.fromkeys(filter(None, hours)))}
    machines = len(shop.table) - bool(shop.resources and shop.resources.no_machine >= 0)
    due = zip(times(shop.due), shop.due == NEVER, strict=True)
    return {
        "steps": np.diff(shop.first_step).tolist(),
        "due": [None if never else date for date, never in due],
        "release": times(shop.release),
        "weight": in_units(shop.weight, shop.weight_scale).tolist(),
        "families": list(shop.families),
        "family": shop.family.tolist(),
        "modes": np.diff(shop.first_mode).tolist(),
        "wait": times(shop.wait),
        "running": np.flatnonzero(shop.running).tolist(),
        "after": [[step, job] for step, jobs in shop.after.items() for job in jobs],
        "machine": shop.machine.tolist(),
        "time": times(shop.time),
        "calendars": [
            {"weekly": list(map(list, weekly)), "closed": list(map(list, closed))}
            for weekly, closed in calendars
        ],
        "calendar": [calendars[one] if one else -1 for one in hours],
        "changeovers": times(shop.changeovers[1:]),
        "changeover": (shop.table[:machines] - 1).tolist(),
    }


def restore_jobs(
    data: Fields, names: Sequence[str], machines: Sequence[str], workers: Sequence[str]
) -> list[Job]:
    """Without what `resources/saved.py` restores."""
    counts = indices(data, "steps", len(names), 1, limits.OPERATIONS + 1)
    modes = indices(data, "modes", sum(counts), 1, max(1, len(machines)) * (len(workers) + 1) + 1)
    places = [*machines, *[None] * data.has("resources")]
    keys: list[Any] = [places[k] for k in indices(data, "machine", sum(modes), 0, len(places))]
    if data.has("resources"):
        whose = indices(data.child("resources"), "worker", len(keys), -1, len(workers))
        keys = [key if k < 0 else (key, workers[k]) for key, k in zip(keys, whose, strict=True)]
    ways = zip(keys, data.array("time", len(keys)).tolist(), strict=True)

    def times(count: int) -> Any:
        own = dict(next(ways) for _ in range(count))
        return own.get(None, own)

    running = set(indices(data, "running", None, 0, len(modes)))
    after: dict[int, list[str]] = {}
    for step, job in data.array("after", None, 2, whole=True).tolist():
        if not (0 <= step < len(modes) and 0 <= job < len(names)):
            raise data.error("after", "must hold pairs of a step and a job")
        after.setdefault(step, []).append(names[job])
    labels = data.texts("step_names") if data.has("step_names") else (None,) * len(modes)
    if len(labels) != len(modes):
        raise data.error("step_names", "must have a text for each step")
    steps = (
        Step(
            times(modes[step]),
            wait=wait,
            after=after.get(step, ()),
            running=step in running,
            name=labels[step],
        )
        for step, wait in enumerate(data.array("wait", len(modes)).tolist())
    )
    families = data.texts("families") or ("",)
    family = indices(data, "family", len(names), 0, len(families))
    due = data.array("due", len(names), gaps=True).tolist()
    release, weight = (data.array(key, len(names)).tolist() for key in ("release", "weight"))
    return [
        Job(
            name,
            [next(steps) for _ in range(counts[job])],
            release=release[job],
            due=due[job],
            weight=weight[job],
            family=families[family[job]],
        )
        for job, name in enumerate(names)
    ]


def restore_hours(data: Fields, machines: int, dated: bool) -> list[Hours | None]:
    calendars: list[Hours | None] = []
    for calendar in data.children("calendars"):
        weekly, closed = (calendar.array(key, None, 2, whole=True) for key in ("weekly", "closed"))
        lengths = weekly[:, 1] - weekly[:, 0]
        near = ((weekly > -2 * WEEK) & (weekly < 2 * WEEK)).all()
        if not (dated and len(weekly) and near and 0 < lengths.min() <= lengths.max() <= WEEK):
            raise calendar.error("weekly", "needs a start, and shifts of at most a week")
        if closed.max(initial=0) > limits.CALENDAR_YEARS * 366 * 86_400:
            raise calendar.error("closed", f"is past the limit of {limits.CALENDAR_YEARS} years")
        calendars.append((tuple(map(tuple, weekly.tolist())), tuple(map(tuple, closed.tolist()))))
    chosen = indices(data, "calendar", machines, -1, len(calendars))
    return [calendars[number] if number >= 0 else None for number in chosen]


def restore_changeovers(data: Fields, machines: Sequence[str]) -> dict[str, Any]:
    families = data.texts("families")
    tables = [
        {a: dict(zip(families, row, strict=True)) for a, row in zip(families, rows, strict=True)}
        for rows in data.array("changeovers", None, len(families), len(families)).tolist()
    ]
    chosen = indices(data, "changeover", len(machines), -1, len(tables))
    return {name: tables[k] for name, k in zip(machines, chosen, strict=True) if k >= 0}


def indices(data: Fields, key: str, length: int | None, least: int, stop: int) -> list[int]:
    values = data.array(key, length, whole=True)
    if ((values < least) | (values >= stop)).any():
        raise data.error(key, f"must hold numbers from {least} to {stop - 1}")
    return values.tolist()
