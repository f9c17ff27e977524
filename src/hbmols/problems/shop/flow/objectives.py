"""The eight objectives of a flow shop, each on one of the shops that share an order."""

from collections.abc import Sequence
from typing import NamedTuple

from hbmols.errors import InputError
from hbmols.problems.numbers import Integers
from hbmols.problems.shop import objectives
from hbmols.problems.shop.flow.flow_data import FlowData

KINDS = objectives.KINDS[:8]  # the workload is the same in every order


class Objective(NamedTuple):
    """One of KINDS, on the shop of that 0-based index."""

    kind: str
    shop: int

    def __str__(self) -> str:
        return f"{self.kind}:{self.shop + 1}" if self.shop else self.kind


def default_objectives(shops: Sequence[FlowData]) -> list[str]:
    """Makespan and tardiness of each shop, or its flow time where it has no due dates."""
    return [
        str(Objective(kind, index))
        for index, shop in enumerate(shops)
        for kind in objectives.default_kinds(shop.has_due_dates)
    ]


def parse_objective(name: str, shops: Sequence[FlowData]) -> Objective:
    """The objective called `name`, such as "makespan:2", if these shops can have it."""
    word, colon, number = (part.strip() for part in name.partition(":"))
    kind = objectives.parse_kind(word, KINDS, "a flow shop")
    if colon and number not in map(str, range(1, len(shops) + 1)):
        there = "is only one source" if len(shops) == 1 else f"are sources 1 to {len(shops)}"
        raise InputError(f'the objective "{name}" names source "{number}", and there {there}.')
    objective = Objective(kind, int(number) - 1 if colon else 0)
    shop = shops[objective.shop]
    facts = shop.horizon, shop.due, shop.release, shop.weight, shop.times.shape[1]
    bound = objectives.upper_bound(kind, *facts)
    objectives.check_possible(name, kind, shop.has_due_dates, bool(shop.changeovers.any()), bound)
    return objective


def measure(kind: str, shop: FlowData, orders: Integers, completion: Integers) -> Integers:
    """The objective of each order, in ticks, from its jobs' completion times by place."""
    if kind == "changeover":
        return shop.changeovers_before(orders).sum(axis=1) * shop.times.shape[1]
    facts = shop.due[orders], shop.release[orders], shop.weight[orders]
    return objectives.of_completions(kind, completion, *facts)
