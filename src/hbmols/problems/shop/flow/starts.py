"""Orders of a line's jobs by the rules that planners know. A search starts from them."""

import heapq
from collections.abc import Iterator, Sequence

import numpy as np

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.objectives import Objective

_BOTTLENECKS = 3  # Moore and Hodgson's rule is tried on so many of the busiest machines
_PACES = 1.0, 1.1, 1.2, 1.3, 1.4  # and on the line as one machine, at so many mean times a job
_EXACT_FAMILIES = 10  # up to so many, their order is the best possible


def starts_for(shops: Sequence[FlowData], objectives: Sequence[Objective]) -> Integers:
    """First an order for each objective, which greedy insertion takes the jobs in. Then others."""
    orders = [_by_priority(shops[index], kind) for kind, index in objectives]
    for kind, index in objectives:
        if kind == "late-jobs":
            orders += _fewest_late(shops[index])
    for index in sorted({objective.shop for objective in objectives}):
        if shops[index].changeovers.any():
            orders.append(_each_family_once(shops[index]))
    return np.array(orders)


def _by_priority(shop: FlowData, kind: str) -> Integers:
    work = shop.times.sum(axis=1)
    if kind == "makespan":
        key = -work  # Nawaz, Enscore and Ham, 1983
    elif kind == "changeover":
        key = shop.family
    elif kind.endswith("flowtime"):
        key = shop.release + work / (np.maximum(shop.weight, 1e-9) if kind != "flowtime" else 1)
    else:
        key = shop.due
    return np.argsort(key, kind="stable")


def _fewest_late(shop: FlowData) -> Iterator[Integers]:
    """On a bottleneck, a job is due earlier by its later work, and by some of its earlier work."""
    for machine in np.argsort(-shop.times.sum(axis=0), kind="stable")[:_BOTTLENECKS]:
        due = shop.due - shop.times[:, machine + 1 :].sum(axis=1)
        before = shop.times[:, :machine].sum(axis=1)
        for lead in (before.min(), before, 2 * before) if machine else (0,):
            yield moore_hodgson(shop.times[:, machine], due - lead)
    # Without a bottleneck, the machines also stand idle, so a job takes more than its mean time.
    work, machines = shop.times.sum(axis=1), shop.times.shape[1]
    for pace in _PACES:
        yield moore_hodgson((work * pace / machines).astype(np.int64), shop.due - work)


def moore_hodgson(times: Integers, due: Integers) -> Integers:
    """The order with the fewest late jobs on one machine (Moore, 1968). O(n log n).

    Jobs are taken by due date, and whenever one would be late, the longest so far goes to the end.
    """
    order, late = np.argsort(due, kind="stable"), np.zeros(len(due), bool)
    kept: list[tuple[int, int]] = []
    now = 0
    for job in order.tolist():
        heapq.heappush(kept, (-times.item(job), job))
        now += times.item(job)
        if now > due[job]:
            negative, longest = heapq.heappop(kept)
            now, late[longest] = now + negative, True
    return order[np.argsort(late[order], kind="stable")]


def _each_family_once(shop: FlowData) -> Integers:
    used, family = np.unique(shop.family, return_inverse=True)
    place = np.argsort(shortest_path(shop.changeovers[np.ix_(used, used)]))[family]
    return np.lexsort((shop.due, place))


def shortest_path(costs: Integers) -> list[int]:
    """An order of all nodes of little cost: the least for a few, and else by nearest neighbours."""
    count = len(costs)
    if count > _EXACT_FAMILIES:
        left = costs.astype(float)
        np.fill_diagonal(left, np.inf)
        path = [int(left.min(axis=0).argmax())]  # the dearest to reach comes first
        for _ in range(count - 1):
            left[:, path[-1]] = np.inf
            path.append(int(left[path[-1]].argmin()))
        return path
    # Held and Karp, 1962: the least cost of a path through a set of nodes, by its first node.
    least, bits = np.full((1 << count, count), np.inf), 1 << np.arange(count)
    least[bits, np.arange(count)] = 0
    for size in range(2, count + 1):
        sets = np.flatnonzero((np.arange(1 << count)[:, None] & bits > 0).sum(axis=1) == size)
        ways = (least[sets[:, None] ^ bits] + costs).min(axis=2)
        least[sets] = np.where(sets[:, None] & bits, ways, np.inf)
    path, nodes = [int(least[-1].argmin())], len(least) - 1
    while nodes := nodes ^ 1 << path[-1]:
        path.append(int((least[nodes] + costs[path[-1]]).argmin()))
    return path
