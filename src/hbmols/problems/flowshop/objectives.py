"""The eight objectives of a flow shop: their names, units and plain definitions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, suggest
from hbmols.problems.flowshop.shop import Shop
from hbmols.problems.numbers import Integers

KINDS = (
    "makespan",
    "tardiness",
    "weighted-tardiness",
    "max-tardiness",
    "late-jobs",
    "flowtime",
    "weighted-flowtime",
    "changeover",
)
_NEED_DUE_DATES = ("tardiness", "weighted-tardiness", "max-tardiness", "late-jobs")


class Objective(NamedTuple):
    """One of KINDS, on the shop of that 0-based index."""

    kind: str
    shop: int

    def __str__(self) -> str:
        return f"{self.kind}:{self.shop + 1}" if self.shop else self.kind


def default_objectives(shops: Sequence[Shop]) -> list[str]:
    """Makespan and tardiness of each shop, or its flow time where it has no due dates."""
    return [
        str(Objective(kind, index))
        for index, shop in enumerate(shops)
        for kind in ("makespan", "tardiness" if shop.has_due_dates else "flowtime")
    ]


def parse_objective(name: str, shops: Sequence[Shop]) -> Objective:
    """The objective called `name`, such as "makespan:2", if these shops can have it."""
    kind, colon, number = (part.strip() for part in name.lower().partition(":"))
    kind = kind.replace("_", "-").replace(" ", "-")
    if kind not in KINDS:
        raise InputError(f'"{name}" is not an objective of a flow shop. {suggest(kind, KINDS)}')
    if colon and number not in map(str, range(1, len(shops) + 1)):
        there = "is only one source" if len(shops) == 1 else f"are sources 1 to {len(shops)}"
        raise InputError(f'the objective "{name}" names source "{number}", and there {there}.')
    objective = Objective(kind, int(number) - 1 if colon else 0)
    shop = shops[objective.shop]
    if kind in _NEED_DUE_DATES and not shop.has_due_dates:
        raise InputError(f'the objective "{name}" needs due dates, and there are none.')
    if kind == "changeover" and not shop.changeovers.any():
        raise InputError(f'the objective "{name}" needs changeover times, and there are none.')
    if upper_bound(kind, shop) >= limits.VALUE:
        raise InputError(
            f'the objective "{name}" could pass the limit of 2^53, about 9e15. '
            "Use a larger unit of time, or fewer decimals."
        )
    return objective


def divisor(kind: str, shop: Shop) -> int:
    """The ticks in one of the user's units of this objective."""
    if kind == "late-jobs":
        return 1
    return shop.time_scale * (shop.weight_scale if kind.startswith("weighted") else 1)


def upper_bound(kind: str, shop: Shop) -> int:
    """A bound, in ticks, on the objective and on the times that it is computed from."""
    span = shop.horizon - min(0, int(shop.due.min()), int(shop.release.min()))
    if kind.startswith("weighted"):
        return span * max(1, sum(shop.weight.tolist()))
    if kind == "changeover":
        return span * shop.times.shape[1]
    return span * (len(shop.times) if kind in ("tardiness", "flowtime") else 1)


def measure(kind: str, shop: Shop, orders: Integers, completion: Integers) -> Integers:
    """The objective of each order, in ticks, from its jobs' completion times by place."""
    if kind == "makespan":
        return completion[:, -1]
    if kind == "changeover":
        return shop.changeovers_before(orders).sum(axis=1) * shop.times.shape[1]
    if kind in _NEED_DUE_DATES:
        terms = np.maximum(completion - shop.due[orders], 0)
    else:
        terms = completion - shop.release[orders]
    if kind == "max-tardiness":
        return terms.max(axis=1)
    if kind == "late-jobs":
        return (terms > 0).sum(axis=1)
    return (terms * shop.weight[orders] if kind.startswith("weighted") else terms).sum(axis=1)
