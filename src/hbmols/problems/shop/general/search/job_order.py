"""Annealing an order of the jobs for the makespan, where all pass the same stages of machines.

The first stage takes the jobs in that order, and each later one as they arrive, on the machine
that ends them soonest. Run backwards in time, the same rule gives other plans, so both are tried.

That rule is chaotic, so a smooth estimate shapes the order first: each stage is one machine as fast
as all of its own together, which a job leaves some time after it has been served.
"""

from typing import NamedTuple

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import moves
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.shop import Feature, Shop

FORWARDS, BACKWARDS, ESTIMATED = range(3)


class OrderTuning(NamedTuple):
    """Tuned on hybrid flow shops of 100 to 2,000 steps."""

    # In the estimate, a job leaves a stage after this share of its time left.
    overlap: float = 0.6
    estimating: float = 0.2  # the share of the budget for the estimate
    trying: float = 0.15  # and for trying each way
    # First temperatures, in usual steps, and how far their logarithm falls.
    estimate_heat: float = 0.025
    heat: float = 0.04
    cooling: float = 1.5


TUNING = OrderTuning()


class JobOrder(State):
    goal: Goal
    graph: Graph
    stages: int  # 0 if the shop is not of that kind
    # By step, for the estimate: how long it holds up its stage, and its job.
    service: Array
    stay: Array
    orders: Array  # [way, place]: the best so far
    makespans: Array  # [way]
    order: Array
    # Scratch: the jobs and their times in the order of their arrival, the machines, and the plan.
    queue: Array
    arrivals: Array
    free: Array
    modes: Array


def new_job_order(shop: Shop, goal: Goal, graph: Graph) -> JobOrder:
    jobs, lengths = len(shop.due), np.diff(shop.first_step)
    stage = (np.arange(shop.steps) - shop.first_step[shop.job_of_step])[shop.step_of_mode]
    stage_of_machine = np.zeros(len(shop.calendars), np.int64)
    stage_of_machine[shop.machine] = stage
    staged = (lengths == lengths[0]).all() and (stage_of_machine[shop.machine] == stage).all()
    plain = jobs > 1 and shop.features in Feature.CHOICES | Feature.RELEASES
    # Short jobs at both ends get all stages going soon, and let them stop together.
    work = np.add.reduceat(shop.time[shop.first_mode[:-1]], shop.first_step[:-1])
    by_work = np.argsort(work, kind="stable")
    order = np.append(by_work[::2], by_work[1::2][::-1])
    service = 1 / np.add.reduceat(1 / np.maximum(shop.time, 1e-9), shop.first_mode[:-1])
    stay = service + TUNING.overlap * (service * np.diff(shop.first_mode) - service) + shop.wait
    return JobOrder(
        service=aligned(service.round(), np.int64),
        stay=aligned(stay.round(), np.int64),
        goal=goal,
        graph=graph,
        stages=lengths[0] * (staged and plain),
        orders=aligned([order] * 3, np.int32),
        makespans=zeros(3, np.int64),
        order=zeros(jobs, np.int32),
        queue=zeros(jobs, np.int32),
        arrivals=zeros(jobs, np.int64),
        free=zeros(len(shop.calendars), np.int64),
        modes=zeros(shop.steps, np.int32),
    )


@compiled
def search_orders(state: JobOrder, start: Array, until: float) -> None:
    """Anneal the estimate, both ways, and then the better one again. `start` becomes its plan."""
    graph, began = state.graph, elapsed(state.graph.meter)
    span = until - began
    _anneal(state, ESTIMATED, began + TUNING.estimating * span, TUNING.estimate_heat)
    for place in range(graph.jobs):
        state.orders[FORWARDS, place] = state.orders[ESTIMATED, place]
        state.orders[BACKWARDS, graph.jobs - 1 - place] = state.orders[ESTIMATED, place]
    for way in range(2):
        _anneal(
            state, way, began + (TUNING.estimating + TUNING.trying * (1 + way)) * span, TUNING.heat
        )
    backwards = int(state.makespans[BACKWARDS] < state.makespans[FORWARDS])
    _anneal(state, backwards, until, TUNING.heat)
    _decode(state, state.orders[backwards], backwards)
    for place in range(graph.steps):
        start[place] = state.modes[graph.steps - 1 - place if backwards else place]


@inlined
def _estimate(state: JobOrder, order: Array) -> int:
    graph, free, makespan = state.graph, state.free, 0
    for place in range(len(order)):
        first = order[place] * state.stages
        moment = graph.lag[first]
        for stage in range(state.stages):
            moment = max(moment, free[stage])
            free[stage] = moment + state.service[first + stage]
            moment += state.stay[first + stage]
        makespan = max(makespan, moment)
    graph.meter.work += 2 * graph.steps
    return makespan


@compiled
def _anneal(state: JobOrder, way: int, until: float, heat: float) -> None:
    goal, order, rng, meter = state.goal, state.order, state.goal.rng, state.graph.meter
    lanes.copy(state.orders[way], order)
    makespan = state.makespans[way] = _decode(state, order, way)
    began = elapsed(meter)
    while not goals.is_over(goal, until):
        done = (elapsed(meter) - began) / (until - began)
        temperature = heat * goal.usual_time * exp(-TUNING.cooling * done)
        kind = moves.SWAP if below(rng, 2) else moves.INSERT
        a = below(rng, len(order))
        b = (a + 1 + below(rng, len(order) - 1)) % len(order)
        moves.perform(order, kind, a, b)
        tried = _decode(state, order, way)
        meter.evaluations += 1
        if tried - makespan > -temperature * log(uniform(rng)):
            moves.perform(order, kind, b, a)
            continue
        makespan = tried
        if makespan <= state.makespans[way]:
            state.makespans[way] = makespan
            lanes.copy(order, state.orders[way])


@compiled
def _decode(state: JobOrder, order: Array, way: int) -> int:
    """Return the makespan and, unless it is estimated, fill `modes`."""
    graph, queue, arrivals, free = state.graph, state.queue, state.arrivals, state.free
    stages, jobs = state.stages, len(order)
    for machine in range(len(free)):
        free[machine] = 0
    if way == ESTIMATED:
        return _estimate(state, order)
    backwards = way == BACKWARDS
    for place in range(jobs):
        first = queue[place] = order[place] * stages
        arrivals[place] = graph.wait[first + stages - 1] if backwards else graph.lag[first]
    pauses = graph.lag if backwards else graph.wait
    for passed in range(stages):
        stage = stages - 1 - passed if backwards else passed
        for place in range(jobs):
            first, arrival = queue[place], arrivals[place]
            step, end, chosen = first + stage, 2**62, 0
            for mode in range(graph.first_mode[step], graph.first_mode[step + 1]):
                machine, time = graph.mode_machine[mode], graph.mode_time[mode]
                own = timing.end_of(graph, machine, arrival, (free[machine], 0), 0, time, True)[0]
                chosen = mode if own < end else chosen
                end = min(end, own)
            free[graph.mode_machine[chosen]], state.modes[passed * jobs + place] = end, chosen
            _enqueue(state, place, first, end + pauses[step])
    graph.meter.work += 12 * graph.steps + 2 * len(graph.mode_step)
    return arrivals[jobs - 1]


@inlined
def _enqueue(state: JobOrder, place: int, first: int, arrival: int) -> None:
    """The places up to this one are served, and hold the next stage's queue."""
    while place and state.arrivals[place - 1] > arrival:
        state.queue[place], state.arrivals[place] = (
            state.queue[place - 1],
            state.arrivals[place - 1],
        )
        place -= 1
    state.queue[place], state.arrivals[place] = first, arrival
