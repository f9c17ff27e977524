"""A line as a flow shop, whose kernel is far quicker: exactly, or as a first likeness."""

import dataclasses
import graphlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.data import ShopData
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.objectives import KINDS, Objective
from hbmols.problems.shop.general.shop import Feature, Shop
from hbmols.problems.shop.general.working_time import at_mean_speeds, in_working_time
from hbmols.problems.shop.workshop import NEVER
from hbmols.problems.simpler import Simpler


class LineTuning(NamedTuple):
    """Tuned on lines of 30 to 1,000 jobs."""

    fewest_jobs: int = 25  # with fewer, the general searches soon do as well
    least_visits: float = 0.8  # the share of the pairs of a job and a machine that have a step
    seconds: float = 3e-5  # for each machine and pair of jobs
    # The most of the budget: with one order and common shifts, and otherwise.
    alike: float = 0.9
    unlike: float = 0.6


TUNING = LineTuning()


def is_flow_shop(shop: Shop, objectives: Sequence[str]) -> bool:
    """Whether a line with one order has no feature and no objective that flow shops lack."""
    plain = shop.features in Feature.CHANGEOVERS | Feature.RELEASES and not shop.wait.any()
    return plain and set(objectives) <= set(KINDS)


def kernel_as_flow_shop(shop: Shop, objectives: Sequence[str], meter: Meter, rng: Rng) -> Kernel:
    from hbmols.problems.shop.flow.kernel import flow_shop_kernel

    line, kinds = _flow_data(shop), [Objective(kind, 0) for kind in objectives]
    return flow_shop_kernel([line], kinds, meter, rng)


def simpler_line(
    shop: Shop, objectives: Sequence[str], lift: Callable[[Integers], Integers], overtaking: bool
) -> Simpler | None:
    """The flow shop that is most like a shop whose jobs all pass the machines in one direction."""
    jobs, machines = len(shop.due), len(shop.calendars)
    if jobs < TUNING.fewest_jobs or shop.steps < TUNING.least_visits * jobs * machines:
        return None
    if shop.features & (Feature.CHOICES | Feature.LINKS) or _route(shop) is None:
        return None
    kinds = [kind for kind in objectives if kind in KINDS]
    if not kinds or (machines == 1 and overtaking and Feature.CHANGEOVERS in shop.features):
        return None
    undated = at_mean_speeds(shop)
    waits = np.add.reduceat(undated.wait, shop.first_step[:-1])
    line = dataclasses.replace(undated, due=np.where(shop.due < NEVER, undated.due - waits, NEVER))
    alike = not overtaking and Feature.CALENDARS not in in_working_time(shop).features
    seconds, most = TUNING.seconds * jobs * shop.steps, TUNING.alike if alike else TUNING.unlike
    return Simpler(partial(kernel_as_flow_shop, line, kinds), lift, seconds, most)


def _route(shop: Shop) -> list[int] | None:
    """An order of the machines that every job keeps, if there is one."""
    inner = np.diff(shop.job_of_step) == 0
    pairs = np.column_stack([shop.machine[1:], shop.machine[:-1]])[inner]
    machines = graphlib.TopologicalSorter(dict.fromkeys(range(len(shop.calendars)), ()))
    for machine, before in np.unique(pairs, axis=0).tolist():
        machines.add(machine, before)
    try:
        return list(machines.static_order())
    except graphlib.CycleError:
        return None


def _flow_data(shop: Shop) -> FlowData:
    route = _route(shop)
    times = np.zeros((len(shop.due), len(shop.calendars)), np.int64)
    times[shop.job_of_step, shop.machine] = shop.time
    used, tables = np.unique(shop.table[route], return_inverse=True)
    fields = {field.name: getattr(shop, field.name) for field in dataclasses.fields(ShopData)}
    return FlowData(
        **fields | {"changeovers": shop.changeovers[used].max(axis=0)},
        times=np.ascontiguousarray(times[:, route]),
        by_machine=(shop.changeovers[used], tables) if len(used) > 1 else None,
    )
