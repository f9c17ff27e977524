"""The disjunctive graph of a plan: each step between its neighbours on its route and its machine.

The *nodes* are the steps, and then one for each machine, which begins and ends its ring of steps.
Such a node ends at 0 and has no family. The first of them also stands for "none" on a route.
"""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng, below
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import Meter
from hbmols.problems.shop.general.graph.calendars import WorkingTime, working_times
from hbmols.problems.shop.general.graph.totals import (
    CHANGEOVER,
    WORKLOAD,
    Totals,
    new_totals,
)
from hbmols.problems.shop.general.shop import Feature, Shop


class Graph(State):
    meter: Meter
    totals: Totals
    jobs: int
    steps: int
    # Whether the shop has calendars, changeovers, and jobs that come after others.
    dated: bool
    changing: bool
    linked: bool
    # By job, mode and machine, as in `Shop`.
    first_step: Array
    mode_step: Array
    mode_machine: Array
    mode_time: Array
    hours: tuple[WorkingTime, ...]
    table_at: Array  # where its table begins in `changeovers`
    changeovers: Array  # [table, from, to], flat
    # By node: what never changes.
    first_mode: Array
    job: Array
    family: Array
    family_row: Array  # where its row begins in a table of changeovers
    route_before: Array
    route_after: Array
    lag: Array  # from the end of `route_before` until it is ready: a wait, or the release
    wait: Array
    running: Array
    # The last steps of the jobs that a step comes after, and the other way round.
    first_awaited: Array
    awaited: Array
    first_waiting: Array
    waiting: Array
    # By node: the plan.
    mode: Array
    machine: Array
    time: Array
    previous: Array
    following: Array
    end: Array
    worked: Array  # `end` in its machine's working time
    # The steps, in about the order of their ends, and each node's place there.
    order: Array
    place: Array
    hint: Array  # [mode]: a node near which the step lately belonged on that machine
    missing: Array  # scratch: [node]


def new_graph(shop: Shop, objectives: Sequence[str], meter: Meter) -> Graph:
    steps, machines, job = shop.steps, len(shop.calendars), shop.job_of_step
    numbers, families = np.arange(steps), shop.changeovers.shape[1] + 1
    first, last = numbers == shop.first_step[job], numbers + 1 == shop.first_step[job + 1]

    def by_node(values: Array | int, rest: Array | int = 0, dtype: type = np.int32) -> Array:
        parts = np.broadcast_to(values, steps), np.broadcast_to(rest, machines)
        return aligned(np.concatenate(parts), dtype)

    def lists(keys: Array, values: Array) -> tuple[Array, Array]:
        firsts = np.searchsorted(np.sort(keys), np.arange(steps + 1))
        return aligned(firsts, np.int32), aligned(values[np.argsort(keys, kind="stable")], np.int32)

    first_waiting, waiting = lists(*shop.waits_for_jobs.T)
    first_awaited, awaited = lists(*shop.waits_for_jobs.T[::-1])
    lag = np.where(first, np.maximum(shop.release, 0)[job], np.roll(shop.wait, 1))
    return Graph(
        meter=meter,
        totals=new_totals(shop, objectives),
        steps=steps,
        dated=Feature.CALENDARS in shop.features,
        changing=Feature.CHANGEOVERS in shop.features,
        linked=Feature.LINKS in shop.features,
        jobs=len(shop.due),
        first_step=aligned(shop.first_step, np.int32),
        mode_step=aligned(shop.step_of_mode, np.int32),
        mode_machine=aligned(shop.machine, np.int32),
        mode_time=aligned(shop.time, np.int64),
        hours=working_times(shop.calendars),
        table_at=aligned(shop.table * families**2, np.int32),
        changeovers=aligned(np.pad(shop.changeovers, ((0, 0), (0, 1), (0, 1))).ravel(), np.int64),
        first_mode=aligned(shop.first_mode, np.int32),
        job=by_node(job),
        family=by_node(shop.family[job], families - 1),
        family_row=by_node(shop.family[job] * families, (families - 1) * families),
        route_before=by_node(np.where(first, steps, numbers - 1), steps),
        route_after=by_node(np.where(last, steps, numbers + 1), steps),
        lag=by_node(lag, 0, np.int64),
        wait=by_node(shop.wait, 0, np.int64),
        running=by_node(shop.running),
        first_awaited=first_awaited,
        awaited=awaited,
        first_waiting=first_waiting,
        waiting=waiting,
        mode=by_node(0),
        machine=by_node(0, np.arange(machines)),
        time=by_node(0, 0, np.int64),
        previous=by_node(0),
        following=by_node(0),
        end=by_node(0, 0, np.int64),
        worked=by_node(0, 0, np.int64),
        order=zeros(steps, np.int32),
        place=by_node(0, steps),
        hint=aligned(steps + shop.machine, np.int32),
        missing=by_node(0),
    )


@inlined
def changeover(graph: Graph, machine: int, before: int, node: int) -> int:
    if not graph.changing:
        return 0
    return graph.changeovers[
        graph.table_at[machine] + graph.family_row[before] + graph.family[node]
    ]


@inlined
def random_mode(graph: Graph, step: int, rng: Rng) -> int:
    return graph.first_mode[step] + below(rng, graph.first_mode[step + 1] - graph.first_mode[step])


@compiled
def mode_on(graph: Graph, step: int, machine: int) -> int:
    """The step's mode on that machine, or −1."""
    if graph.machine[step] == machine:
        return graph.mode[step]
    for mode in range(graph.first_mode[step], graph.first_mode[step + 1]):
        if graph.mode_machine[mode] == machine:
            return mode
    return -1


@compiled
def unlink(graph: Graph, step: int) -> None:
    """Take a step off its machine."""
    before, after = graph.previous[step], graph.following[step]
    graph.following[before], graph.previous[after] = after, before
    _count(graph, step, -1)


@compiled
def link(graph: Graph, mode: int, before: int) -> None:
    """Put the mode's step after that node of the mode's machine."""
    step, after = graph.mode_step[mode], graph.following[before]
    graph.mode[step], graph.machine[step] = mode, graph.mode_machine[mode]
    graph.time[step] = graph.mode_time[mode]
    graph.previous[step], graph.following[step] = before, after
    graph.following[before] = graph.previous[after] = step
    _count(graph, step, 1)


@inlined
def added_changeover(graph: Graph, machine: int, before: int, step: int, after: int) -> int:
    added = changeover(graph, machine, before, step) + changeover(graph, machine, step, after)
    return added - changeover(graph, machine, before, after)


@inlined
def _count(graph: Graph, step: int, sign: int) -> None:
    machine, totals = graph.machine[step], graph.totals
    added = added_changeover(graph, machine, graph.previous[step], step, graph.following[step])
    totals.values[CHANGEOVER] += sign * added
    totals.values[WORKLOAD] += sign * graph.time[step]
    totals.load[machine] += sign * graph.time[step]


@compiled
def clear(graph: Graph) -> None:
    """Empty the machines, for `timing.append`."""
    graph.totals.values[CHANGEOVER] = graph.totals.values[WORKLOAD] = 0
    for machine in range(len(graph.hours)):
        node = graph.steps + machine
        graph.previous[node] = graph.following[node] = node
        graph.totals.load[machine] = 0


@compiled
def write_list(graph: Graph, solution: Array) -> None:
    """The inverse of `timing.load`, by Kahn's algorithm."""
    listed, missing = 0, graph.missing
    for step in range(graph.steps):
        count = int(graph.route_before[step] < graph.steps) + (graph.previous[step] < graph.steps)
        missing[step] = count + graph.first_awaited[step + 1] - graph.first_awaited[step]
        if not missing[step]:
            solution[listed], listed = step, listed + 1
    for place in range(graph.steps):
        step = solution[place]
        solution[place] = graph.mode[step]
        listed = _release(graph, graph.route_after[step], solution, listed)
        listed = _release(graph, graph.following[step], solution, listed)
        for index in range(graph.first_waiting[step], graph.first_waiting[step + 1]):
            listed = _release(graph, graph.waiting[index], solution, listed)
    graph.meter.work += 12 * graph.steps


@inlined
def _release(graph: Graph, node: int, solution: Array, listed: int) -> int:
    if node < graph.steps:
        graph.missing[node] -= 1
        if not graph.missing[node]:
            solution[listed] = node
            return listed + 1
    return listed


@compiled
def last_ending_by(graph: Graph, mode: int, moment: int) -> int:
    """The last node on the mode's machine that ends by then."""
    machine, node = graph.mode_machine[mode], graph.hint[mode]
    if graph.machine[node] != machine:
        node = graph.hint[mode] = _near(graph, graph.mode_step[mode], machine)
    while node < graph.steps and graph.end[node] > moment:
        node = graph.previous[node]
    while graph.following[node] < graph.steps and graph.end[graph.following[node]] <= moment:
        node = graph.following[node]
    graph.hint[mode] = node
    return node


@inlined
def _near(graph: Graph, step: int, machine: int) -> int:
    place = graph.place[step]
    for earlier in range(place, max(-1, place - 4 * len(graph.hours)), -1):
        if graph.machine[graph.order[earlier]] == machine:
            return graph.order[earlier]
    return graph.steps + machine


@compiled
def sort_by_end(graph: Graph, gap: int) -> None:
    """Shell's sort from that gap down. A gap of 1 suits an order that is nearly right."""
    order, shifts = graph.order, 0
    while gap:
        for place in range(gap, graph.steps):
            step = order[place]
            while place >= gap and graph.end[order[place - gap]] > graph.end[step]:
                order[place], place, shifts = order[place - gap], place - gap, shifts + 1
            order[place] = step
        shifts += 2 * graph.steps
        gap = (gap + 1) // 3 if gap > 2 else gap - 1
    for place in range(graph.steps):
        graph.place[order[place]] = place
    graph.meter.work += 2 * shifts
