"""Annealing the sequence of one machine with changeovers.

Two neighbouring blocks of jobs change places, so that a run of short changeovers moves whole
(Subramanian and Farias, 2017). The machine never idles, so each block shifts by one amount. The
late jobs' prices times those shifts are a lower bound, which rules out most moves at once.
"""

import numpy as np

from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.graph import Graph, changeover
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.one_step.tuning import SEQUENCE
from hbmols.problems.shop.general.shop import Feature, Shop

_HANDLES = Feature.CHANGEOVERS | Feature.RUNNING
_BATCH = 500


class Sequencer(State):
    goal: Goal
    graph: Graph
    used: bool
    mean_changeover: float
    ranked: Array  # [family, rank]: the families, by the changeover to them
    members: Array  # the jobs, family after family
    first_member: Array
    # By job.
    place: Array
    due: Array  # less its wait
    price: Array  # of its lateness
    # By place, with the machine's own node before the first job and after the last.
    order: Array
    end: Array
    late_cost: Array  # up to and with that place, as are the next two
    late_rate: Array
    time_rate: Array
    first: int  # the first place whose job can move
    per_changeover: float  # the price of a tick, on top of the delay of jobs
    cost: float  # but for a constant
    spare: Array


def new_sequencer(shop: Shop, goal: Goal, graph: Graph) -> Sequencer:
    used = len(shop.calendars) == 1 and shop.steps == len(shop.due) > 3
    used &= Feature.CHANGEOVERS in shop.features and shop.features in _HANDLES
    table = shop.changeovers[shop.table[0]] if used else np.zeros((1, 1))
    jobs, members = shop.steps * used, np.argsort(shop.family, kind="stable")
    return Sequencer(
        goal=goal,
        graph=graph,
        used=used,
        mean_changeover=table.mean(),
        ranked=aligned(np.argsort(table, kind="stable"), np.int32),
        members=aligned(members, np.int32),
        first_member=aligned(
            np.searchsorted(shop.family[members], range(len(table) + 1)), np.int32
        ),
        place=zeros(jobs + 1, np.int32),
        due=aligned((shop.due - shop.wait) if used else [], np.int64),
        price=zeros(jobs),
        order=aligned(np.full(jobs + 2, jobs), np.int32),
        end=zeros(jobs + 1, np.int64),
        late_cost=zeros(jobs + 1),
        late_rate=zeros(jobs + 1),
        time_rate=zeros(jobs + 1),
        first=1 + shop.running.any(),
        spare=zeros(jobs, np.int32),
    )


@compiled
def anneal_sequence(state: Sequencer, best: Array, until: float) -> None:
    """Improve the list `best`, in one run after another."""
    goal, jobs, meter = state.goal, state.graph.jobs, state.graph.meter
    for job in range(jobs):
        state.order[job + 1], state.price[job] = best[job], goals.price_of_lateness(goal, job)
    state.per_changeover = goal.weights[sums.CHANGEOVER] + goal.weights[sums.MAKESPAN]
    _update(state, 1)
    state.cost = least = 0.0
    floor = SEQUENCE.least_rate * goal.usual_change / goal.usual_time + state.per_changeover
    cooling, moves, began = log(SEQUENCE.first_heat / SEQUENCE.last_heat), 0, elapsed(meter)
    while not goals.is_over(goal, until):
        done = max(
            moves / (SEQUENCE.moves * jobs * jobs), (elapsed(meter) - began) / (until - began)
        )
        if done >= 1:
            done, moves, began = 0.0, 0, elapsed(meter)
        rate = floor + 0.5 * (state.late_rate[jobs] + state.time_rate[jobs])
        temperature = SEQUENCE.first_heat * exp(-cooling * done) * rate
        temperature *= SEQUENCE.usual_changeover * state.mean_changeover
        batch = min(_BATCH, meter.quota - meter.evaluations)
        for _ in range(batch):
            if _try_move(state, temperature) and state.cost < least:
                least = state.cost
                for place in range(jobs):
                    best[place] = state.order[place + 1]
        moves += batch
        meter.evaluations += batch
        meter.work += 30 * batch


@compiled
def _update(state: Sequencer, first: int) -> None:
    graph = state.graph
    for place in range(first, graph.jobs + 1):
        job = state.order[place]
        end = state.end[place - 1] + _setup(state, place - 1, place) + graph.mode_time[job]
        late = max(0, end - state.due[job])
        state.place[job], state.end[place] = place, end
        state.late_cost[place] = state.late_cost[place - 1] + state.price[job] * late
        state.late_rate[place] = state.late_rate[place - 1] + state.price[job] * (late > 0)
        state.time_rate[place] = state.time_rate[place - 1] + goals.price_of_time(state.goal, job)
    graph.meter.work += 5 * (graph.jobs - first)


@inlined
def _setup(state: Sequencer, before: int, place: int) -> int:
    return changeover(state.graph, 0, state.order[before], state.order[place])


@inlined
def _try_move(state: Sequencer, temperature: float) -> bool:
    """Make the job at some place follow that at another."""
    goal, jobs, rng = state.goal, state.graph.jobs, state.goal.rng
    before = state.first - 1 + below(rng, jobs + 2 - state.first)
    kind, place = uniform(rng), _draw_follower(state, before)
    if kind < SEQUENCE.nearby or kind > 1 - SEQUENCE.swaps / 2:
        place = before + int(
            SEQUENCE.distance * (goals.exponential(goal) - goals.exponential(goal))
        )
    length = 1 + below(rng, 1 + below(rng, SEQUENCE.longest_block))
    if kind > 1 - SEQUENCE.swaps:
        a, d = min(before + 1, place), max(before + 1, place) + 1
        b, c = a + 1, d - 1
    elif kind > 1 - SEQUENCE.swaps - SEQUENCE.chained and place >= state.first:
        # The job that loses its follower also gets a near one, so only the third is left to chance.
        other = _draw_follower(state, place - 1)
        if place <= before:
            a, b, d = place, other, before + 1
        elif other > place:
            a, b, d = before + 1, place, other
        else:
            a, b, d = other, before + 1, place
        c = b
    elif place > before:
        a, b, d = before + 1, place, place + length
        if b - a < SEQUENCE.longest_block and below(rng, 2):
            d = b + 1 + below(rng, jobs + 1 - b)
        c = b
    else:
        a, d = place, before + 1
        b = c = a + length if below(rng, 2) else d - length
    if not state.first <= a < b <= c < d <= jobs + 1:
        return False
    return _try_exchange(state, a, b, c, d, temperature)


@inlined
def _draw_follower(state: Sequencer, before: int) -> int:
    families, rng = len(state.ranked), state.goal.rng
    family, rank = (
        state.graph.family[state.order[before]],
        SEQUENCE.rank * goals.exponential(state.goal),
    )
    if family < families and rank < families:
        family = state.ranked[family, int(rank)]
    else:
        family = below(rng, families)
    first, stop = state.first_member[family], state.first_member[family + 1]
    return state.place[state.members[first + below(rng, stop - first)]]


@inlined
def _try_exchange(state: Sequencer, a: int, b: int, c: int, d: int, temperature: float) -> bool:
    """The blocks from a to b and from c to d change places, without their last places."""
    stop, between = state.graph.jobs + 1, b < c
    # The shifts of the second block, of what stands between them, of the first, and of the rest.
    second = state.end[a - 1] - state.end[c - 1] + _setup(state, a - 1, c) - _setup(state, c - 1, c)
    middle, last = 0, d - 1
    free = state.end[last] + second
    if between:
        middle = free - state.end[b - 1] + _setup(state, last, b) - _setup(state, b - 1, b)
        free, last = state.end[c - 1] + middle, c - 1
    first = free - state.end[a - 1] + _setup(state, last, a) - _setup(state, a - 1, a)
    rest = (
        state.end[b - 1]
        + first
        - state.end[d - 1]
        + _setup(state, b - 1, d)
        - _setup(state, d - 1, d)
    )
    if rest > 2 * state.mean_changeover:
        return False
    allowed = temperature * goals.exponential(state.goal)
    change = state.per_changeover * rest + _bound(state, a, b, first) + _bound(state, b, c, middle)
    change += _bound(state, c, d, second) + _bound(state, d, stop, rest)
    if change > allowed:
        return False
    change += _above_bound(state, a, b, first) + _above_bound(state, b, c, middle)
    if change > allowed:
        return False
    change += _above_bound(state, c, d, second) + _above_bound(state, d, stop, rest)
    if change > allowed:
        return False
    for place in range(a, d):
        state.spare[place - a] = state.order[place]
    for place in range(a, d):
        shift = d - b if place < b else a - c if place >= c else a - b + d - c
        state.order[place + shift] = state.spare[place - a]
    _update(state, a)
    state.cost += change
    return True


@inlined
def _bound(state: Sequencer, first: int, stop: int, shift: int) -> float:
    """The least change in cost if the jobs at those places end so much later."""
    late = shift * (state.late_rate[stop - 1] - state.late_rate[first - 1])
    late = max(late, state.late_cost[first - 1] - state.late_cost[stop - 1])
    return late + shift * (state.time_rate[stop - 1] - state.time_rate[first - 1])


@compiled
def _above_bound(state: Sequencer, first: int, stop: int, shift: int) -> float:
    change = shift * (state.time_rate[stop - 1] - state.time_rate[first - 1])
    change += state.late_cost[first - 1] - state.late_cost[stop - 1]
    for place in range(first, stop):
        job = state.order[place]
        change += state.price[job] * max(0, state.end[place] + shift - state.due[job])
    state.graph.meter.work += 10 + stop - first
    return change - _bound(state, first, stop, shift)
