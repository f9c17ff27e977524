"""Orders of the steps that planners' rules give, and the time that must follow each step."""

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.resources.changes import unchanged_plan
from hbmols.problems.shop.general.resources.plans import Listing, Plan
from hbmols.problems.shop.general.resources.relaxation import relaxed
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import NEVER


def heads_and_tails(shop: Shop) -> tuple[Integers, Integers]:
    """For each step, the least time before its start and after its end."""
    has_lots = shop.resources is not None and shop.resources.lots > 1
    alone = relaxed(shop)
    lags = np.minimum.reduceat(alone.time, shop.first_mode[:-1]) + alone.wait
    shortest = np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    heads, rests = np.maximum(shop.release, 0)[shop.job_of_step].tolist(), lags.tolist()
    order = shop.steps_in_order().tolist()
    for step in order:
        for follower in shop.followers[step]:
            heads[follower] = max(heads[follower], heads[step] + lags.item(step))
    for step in reversed(order):
        rests[step] += max((rests[follower] for follower in shop.followers[step]), default=0)
    return np.array(heads), np.where(has_lots, 0, np.array(rests) - shortest)


def rule_orders(listing: Listing) -> Integers:
    """A row of steps for each rule. What a pinned step waits for comes first in all."""
    shop = listing.shop
    jobs, shortest = shop.job_of_step, np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    tails, work = heads_and_tails(shop)[1] + shortest, np.bincount(jobs, shortest)
    weight = np.maximum(shop.weight, 0.1)
    due = np.where(shop.due == NEVER, shop.horizon, shop.due).astype(np.float64)
    by_job = [
        due,
        work / weight,
        (due + work.sum() / len(shop.calendars)) / weight,
        np.zeros(len(due)),
    ]
    by_job += [shop.family * (shop.horizon + 1.0) + due, shop.release]
    # Blends of the due date with the rank by work for each unit of weight.
    spread = np.ptp(due) + 1
    burden = spread * np.argsort(np.argsort(work / weight, kind="stable")) / len(due)
    by_job += [due + share * burden for share in (0.3, 1)]
    keys = [by_job[0][jobs], -tails, *(key[jobs] for key in by_job[1:]), due[jobs] - tails]
    return np.array([np.lexsort((key, listing.needed_by)) for key in keys])


def first_solutions(listing: Listing) -> Integers:
    """The plan in force, or else that of the first rule with the modes in turn."""
    shop = listing.shop
    steps = np.array(listing.in_order(rule_orders(listing)[0]))
    modes = shop.first_mode[:-1] + np.argsort(steps) % np.diff(shop.first_mode)
    crews = [listing.resources.usual_crew[mode] for mode in modes]
    row, in_force = (
        listing.row_of(Plan(modes[steps].tolist(), [0] * shop.steps, crews)),
        listing.resources.in_force,
    )
    if in_force is None:
        return np.array([row])
    return np.array([unchanged_plan(listing, in_force, row, first) for first in (False, True)])
