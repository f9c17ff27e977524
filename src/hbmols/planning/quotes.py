"""The earliest date for a new order that makes no other job later than promised.

It is a search with two objectives: the others' time past their promises, and the order's
completion. The point without any such time is the date, and the others are what sooner ones cost.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from hbmols.errors import InputError
from hbmols.planning.plan import Plan
from hbmols.planning.state import Offer
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.wishes import Wish
from hbmols.problems.shop.workshop import NEVER

# In the shop's unit, by job. One without a due date was promised nothing.
Promises = Mapping[str, float]


def promises_of(plan: Plan) -> dict[str, float]:
    """Each job's due date, or its completion if the plan has it late already."""
    shop = plan.workshop
    latest = np.maximum(shop.due, plan.schedule.completion).tolist()
    pairs = zip(shop.jobs, latest, strict=True)
    return {job: ticks / shop.time_scale for job, ticks in pairs if ticks != NEVER}


def quoting_shop(shop: JobShop, order: str, promises: Promises) -> JobShop:
    """It has the same solutions as the shop."""
    jobs = [
        dataclasses.replace(job, due=promises.get(job.name), weight=int(job.name == order))
        for job in shop.records.jobs
    ]
    objectives = ["tardiness"] * bool(promises) + ["weighted-flowtime"]
    return shop.replace(jobs=jobs, objectives=objectives)


def insertions(plan: Plan, order: str, count: int) -> list[Integers]:
    """Solutions in which the order begins at once, and at ever later moments."""
    step, finish, found = plan.step_number(order, 0), plan.schedule.completion.max(), []
    for share in np.linspace(0, 1, count, endpoint=False) ** 2:
        with suppress(InputError):  # it is in the way of a pin
            found.append(plan.carried_to(plan.shop, {step: Wish(int(share * finish))}).solution)
    return found


def offers_of(plans: Sequence[Plan], order: str, promises: Promises) -> list[Offer]:
    """From the latest date to the earliest."""
    offers = []
    for point, plan in enumerate(plans):
        shop = plan.workshop
        ends = dict(
            zip(shop.jobs, (plan.schedule.completion / shop.time_scale).tolist(), strict=True)
        )
        delays = {job: ends[job] - by for job, by in promises.items() if ends[job] > by + 1e-9}
        offers.append(Offer(point, ends[order], delays))
    return sorted(offers, key=lambda offer: -offer.completion)
