"""The field "resources" of a general shop in a saved run."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hbmols.fields import Fields
from hbmols.problems.numbers import in_units
from hbmols.problems.shop.earlier import EarlierPlan
from hbmols.problems.shop.general.records import Job, Records, Step, Worker
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.in_force import Rows
from hbmols.problems.shop.general.resources.people import People
from hbmols.problems.shop.general.saved import indices
from hbmols.problems.shop.general.shop import Shop


class Stock(NamedTuple):
    """Arguments of `JobShop`. The people's shifts are saved with those of the machines."""

    people: list[Worker]
    tools: dict[str, int]
    ovens: dict[str, float]

    @property
    def workers(self) -> list[str]:
        return list(dict.fromkeys(worker.name for worker in self.people))


def resources_data(shop: Shop, people: People) -> dict[str, Any]:
    """The field, or nothing for a shop of machines alone."""
    if (resources := shop.resources) is None:
        return {}
    amounts: Counter[tuple[int, str, bool]] = Counter()
    for step, demands in enumerate(resources.demands):
        for demand in demands:
            amounts[step, demand.need, demand.in_setup] += demand.amount
    needs = {need: number for number, need in enumerate(dict.fromkeys(k[1] for k in amounts))}
    pins = zip(in_units(resources.pin, shop.time_scale).tolist(), resources.pin, strict=True)
    holds = resources.holds[: None if resources.no_machine == NONE else -1]
    data: dict[str, Any] = {
        "people": [
            {"name": one.name, "count": one.count, "skills": list(one.skills)}
            for one in people.entries
        ],
        "tools": [{"name": name, "count": count} for name, count in people.tools.items()],
        "holds": in_units(holds, resources.size_scale).tolist(),
        "size": in_units(resources.size, resources.size_scale).tolist(),
        "setup": in_units(resources.setup, shop.time_scale).tolist(),
        "lots": resources.lots.tolist(),
        "pin": [None if ticks == NONE else pin for pin, ticks in pins],
        "worker": resources.worker.tolist(),
        "need_names": list(needs),
        "needs": [[step, needs[need], int(in_setup)] for step, need, in_setup in amounts],
        "amounts": in_units(np.array([*amounts.values()]), resources.amount_scale).tolist(),
    }
    if resources.wait_days.any():
        data["wait_days"] = resources.wait_days.tolist()
    if in_force := resources.in_force:
        uses = [(step, *use) for step, own in in_force.uses.items() for use in own]
        data["current"] = {
            "freeze": in_force.freeze,
            "steps": in_force.order,
            "machine": in_force.machine[in_force.order].tolist(),
            "start": in_units(in_force.start[in_force.order], shop.time_scale).tolist(),
            "uses": [[step, resource] for step, _, resource, _ in uses],
            "needs": [need for _, need, _, _ in uses],
            "amounts": [float(amount) for *_, amount in uses],
        }
    return {"resources": data}


def earlier_data(earlier: EarlierPlan | None) -> dict[str, Any]:
    """What only outputs need of the plan in force: its steps in turn, and then those gone."""
    if earlier is None:
        return {}
    rows = [*earlier.steps.values(), *(placed for _, _, placed in earlier.gone)]
    data = {
        "machines": [one.machine or "" for one in rows],
        "times": [[one.start, one.end] for one in rows],
        "gone_jobs": [job for job, _, _ in earlier.gone],
        "gone_steps": [step for _, step, _ in earlier.gone],
    }
    return {"earlier": data}


def _restore_earlier(data: Fields, rows: Rows) -> Rows:
    gone = list(zip(data.texts("gone_jobs"), data.texts("gone_steps"), strict=False))
    steps, machines = [*(row[:2] for row in rows.operations), *gone], data.texts("machines")
    if len(machines) != len(steps):
        raise data.error("machines", "must have an entry for each step of the plan in force")
    columns = zip(steps, machines, data.array("times", len(steps), 2).tolist(), strict=True)
    found = [(*step, machine or None, *times) for step, machine, times in columns]
    return Rows(found[: len(rows.operations)], rows.uses, found[len(rows.operations) :])


def restore_in_force(shop: Fields, records: Records) -> Records:
    if not shop.has("resources") or not shop.child("resources").has("current"):
        return records
    data, names = shop.child("resources").child("current"), People(records).names
    places = [(job.name, place) for job in records.jobs for place in range(len(job.steps))]
    steps, machines = (
        indices(data, "steps", None, 0, len(places)),
        [*(records.machines or ()), None],
    )
    on = indices(data, "machine", len(steps), NONE, len(machines) - 1)
    rows = zip(steps, on, data.array("start", len(steps)).tolist(), strict=True)
    operations = [(*places[step], machines[k], start, start) for step, k, start in rows]
    needs = data.texts("needs")
    pairs = data.array("uses", len(needs), 2, whole=True)
    if ((pairs < 0) | (pairs >= [len(places), len(names)])).any():
        raise data.error("uses", "must hold pairs of a step and a resource")
    rest = zip(pairs.tolist(), needs, data.array("amounts", len(needs)).tolist(), strict=True)
    uses = [(*places[step], need, names[one], amount) for (step, one), need, amount in rest]
    current = Rows(operations, uses)
    if shop.has("earlier"):
        current = _restore_earlier(shop.child("earlier"), current)
    return dataclasses.replace(records, current=current, freeze=data.amount("freeze"))


def restore_stock(shop: Fields, machines: Sequence[str]) -> Stock:
    if not shop.has("resources"):
        return Stock([], {}, {})
    data = shop.child("resources")
    people = [
        Worker(one.text("name"), count=one.count("count"), skills=one.texts("skills"))
        for one in data.children("people")
    ]
    tools = {one.text("name"): one.count("count") for one in data.children("tools")}
    holds = zip(machines, data.array("holds", len(machines)).tolist(), strict=True)
    return Stock(people, tools, {name: size for name, size in holds if size})


def restore_needs(shop: Fields, jobs: list[Job]) -> list[Job]:
    """The jobs with their sizes, and their steps with needs, setups, lots and pins."""
    if not shop.has("resources"):
        return jobs
    data, steps = shop.child("resources"), [step for job in jobs for step in job.steps]
    names, rows = data.texts("need_names"), data.array("needs", None, 3, whole=True)
    if ((rows < 0) | (rows >= [len(steps), len(names), 2])).any():
        raise data.error("needs", "must hold a step, a need, and 0 or 1 in each row")
    needs: list[tuple[dict[str, float], ...]] = [({}, {}) for _ in steps]
    amounts = data.array("amounts", len(rows)).tolist()
    for (step, need, in_setup), amount in zip(rows.tolist(), amounts, strict=True):
        needs[step][in_setup][names[need]] = amount
    setup, lots = (
        data.array("setup", len(steps)).tolist(),
        indices(data, "lots", len(steps), 1, 2**31),
    )
    pins = data.array("pin", len(steps), gaps=True).tolist()
    days = (
        data.array("wait_days", len(steps), whole=True).tolist()
        if data.has("wait_days")
        else [0] * len(steps)
    )

    def equipped(number: int, step: Step) -> Step:
        return dataclasses.replace(
            step,
            needs=needs[number][0],
            setup_needs=needs[number][1],
            setup=setup[number],
            lots=lots[number],
            wait_days=days[number],
            pin=None if np.isnan(pins[number]) else pins[number],
        )

    made = (equipped(*numbered) for numbered in enumerate(steps))
    return [
        dataclasses.replace(job, steps=[next(made) for _ in job.steps], size=size)
        for job, size in zip(jobs, data.array("size", len(jobs)).tolist(), strict=True)
    ]
