"""Tabu search for sums over the jobs, such as the weighted tardiness.

Each iteration follows the longest path to one job that counts. Neighbours on it swap, or move to
the ends of their blocks (Kuhpfahl and Bierwirth, 2016). All these moves are timed at once, a lane
each: the steps of a move's block get their new ends by force, and the old graph passes them on.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import below, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.trial import can_follow
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.goal import Goal
from hbmols.problems.shop.general.search.tabu.memory import Memory, is_tabu, move, write_order
from hbmols.problems.shop.general.search.tabu.tuning import TUNING
from hbmols.problems.shop.general.shop import Feature

HANDLES = Feature.RUNNING | Feature.LINKS | Feature.RELEASES
_MOST_MOVES = 64
_LANES = lanes.padded(1, np.float32)
# The columns of a move: its step, the node to follow, the first and last step that it passes.
STEP, BEFORE, FIRST, LAST, FORBIDDEN = range(5)


class LatenessTabu(State):
    goal: Goal
    graph: Graph
    memory: Memory
    moves: Array
    count: int
    estimates: Array  # [move]
    # By node, a vector each: the ends, and the least and the most that they are forced to.
    ends: Array
    floors: Array
    ceilings: Array
    # By step: its time, and that with its lag.
    time: Array
    by_route: Array
    terms: Array  # [job]: its due date less its last wait, and the prices of lateness and of time
    costs: Array  # scratch: [objective]


def new_lateness_tabu(goal: Goal, memory: Memory, used: bool) -> LatenessTabu:
    graph = memory.graph
    size = len(graph.end) * _LANES * used
    return LatenessTabu(
        goal=goal,
        graph=graph,
        memory=memory,
        moves=zeros((_MOST_MOVES, 5), np.int32),
        estimates=zeros(_MOST_MOVES, np.float32),
        ends=zeros(size, np.float32),
        floors=zeros(size, np.float32),
        ceilings=aligned(np.full(size, np.inf), np.float32),
        by_route=zeros(graph.steps, np.float32),
        time=zeros(graph.steps, np.float32),
        terms=zeros((graph.jobs, 3), np.float32),
        costs=zeros(len(goal.current.costs)),
    )


@compiled
def lower_lateness(tabu: LatenessTabu, best: Array, patience: int, until: float) -> None:
    """Improve the list `best`, until so many iterations bring nothing."""
    graph, memory, goal = tabu.graph, tabu.memory, tabu.goal
    timing.load(graph, best)
    _set_terms(tabu)
    least, improved = _retime(tabu, 0), memory.iteration
    while memory.iteration - improved < patience and not goals.is_over(goal, until):
        memory.iteration += 1
        graph.meter.evaluations += 1
        _list_moves(tabu)
        if not tabu.count:
            continue
        _estimate(tabu)
        chosen = tabu.moves[_choose(tabu, least)]
        tenure = int(TUNING.lateness_tenure * (1 + uniform(goal.rng)))
        cost = _retime(tabu, move(memory, graph.mode[chosen[STEP]], chosen[BEFORE], tenure)[0])
        if cost < least:
            least, improved = cost, memory.iteration
            write_order(graph, best)


@inlined
def _set_terms(tabu: LatenessTabu) -> None:
    graph, goal = tabu.graph, tabu.goal
    for job in range(graph.jobs):
        terms = tabu.terms[job]
        terms[0] = graph.totals.due[job] - graph.wait[graph.first_step[job + 1] - 1]
        terms[1], terms[2] = goals.price_of_lateness(goal, job), goals.price_of_time(goal, job)
    for step in range(graph.steps):
        tabu.by_route[step] = graph.lag[step] + graph.time[step]
        tabu.time[step] = graph.time[step]


@compiled
def _retime(tabu: LatenessTabu, first: int) -> float:
    """From that place on. Returns the weighted sum."""
    graph = tabu.graph
    if graph.linked:
        for place in range(first, graph.steps):
            timing.time_step(graph, graph.order[place], False)
    else:
        for place in range(first, graph.steps):
            timing.time_step(graph, graph.order[place], True)
    graph.meter.work += 2 * (graph.steps - first)
    timing.count_jobs(graph)
    return goals.weigh_totals(tabu.goal, graph.totals, tabu.costs)


@inlined
def _list_moves(tabu: LatenessTabu) -> None:
    graph, goal = tabu.graph, tabu.goal
    for _ in range(2 * graph.jobs):
        job = below(goal.rng, graph.jobs)
        if goals.rate_of_job(goal, graph.totals, job) > 0:
            break
    tabu.count, last = 0, graph.first_step[job + 1] - 1
    while last < graph.steps:
        first = last
        while _is_held(graph, first):
            first = graph.previous[first]
        step = last
        while step != first:
            before = graph.previous[step]
            _add(tabu, before, step, step, step)
            if before != first:
                _add(tabu, step, graph.previous[first], first, before)
            if step != last:
                _add(tabu, before, last, step, last)
            step = before
        last = timing.last_awaited(graph, first)


@inlined
def _is_held(graph: Graph, step: int) -> bool:
    before = graph.previous[step]
    return before < graph.steps and graph.end[before] + graph.time[step] == graph.end[step]


@compiled
def _add(tabu: LatenessTabu, step: int, before: int, first: int, last: int) -> None:
    graph, passed, forbidden = tabu.graph, first, False
    graph.meter.work += 20
    for _ in range(TUNING.lateness_reach):
        if before == last:
            forbidden |= is_tabu(tabu.memory, passed, step)
        else:
            forbidden |= is_tabu(tabu.memory, step, passed)
        if passed == last:
            if can_follow(graph, step, before, graph.following[before]):
                # A full list gives up a random move.
                full = tabu.count == _MOST_MOVES
                row = tabu.moves[below(tabu.goal.rng, _MOST_MOVES) if full else tabu.count]
                row[STEP], row[BEFORE], row[FIRST], row[LAST] = step, before, first, last
                row[FORBIDDEN], tabu.count = forbidden, tabu.count + (not full)
            return
        passed = graph.following[passed]


@compiled
def _estimate(tabu: LatenessTabu) -> None:
    graph, ends, width = tabu.graph, tabu.ends, lanes.width(tabu.ends)
    # The lanes hold the plan's own ends up to this place.
    true_until = 0
    for group in range(0, tabu.count, width):
        count, first = min(width, tabu.count - group), graph.steps
        for lane in range(count):
            row = tabu.moves[group + lane]
            _force(tabu, row, lane, True)
            first = min(first, graph.place[row[STEP]], graph.place[row[FIRST]])
        for place in range(true_until, first):
            step = graph.order[place]
            lanes.store(ends, step * width, lanes.splat(ends, graph.end[step]))
        _pass_on(tabu, first)
        _weigh_lanes(tabu, group)
        for lane in range(count):
            _force(tabu, tabu.moves[group + lane], lane, False)
        true_until = first
    graph.meter.work += (tabu.count + 4) * (graph.steps // 8 + graph.jobs // 3 + 20)


@compiled
def _force(tabu: LatenessTabu, row: Array, lane: int, on: bool) -> None:
    """Give the lane the new ends of a move's steps, or set it free again."""
    graph, width, later = tabu.graph, lanes.width(tabu.ends), row[BEFORE] == row[LAST]
    moved, machine = row[STEP], graph.machine[row[STEP]]
    before = graph.previous[moved] if later else row[BEFORE]
    step, final = (row[FIRST], moved) if later else (moved, row[LAST])
    end = graph.end[before]
    while before != final:
        ready = timing.ready_at(graph, step, False)
        end = timing.end_of(graph, machine, ready, (end, end), 0, graph.time[step], True)[0]
        tabu.floors[step * width + lane] = end * on
        tabu.ceilings[step * width + lane] = end if on else np.inf
        onward = moved if step == row[LAST] else graph.following[step]
        before, step = step, row[FIRST] if step == moved else onward
    after = graph.following[row[LAST] if later else moved]
    if after < graph.steps:
        tabu.floors[after * width + lane] = (end + graph.time[after]) * on


@inlined
def _pass_on(tabu: LatenessTabu, first: int) -> None:
    graph, ends, width = tabu.graph, tabu.ends, lanes.width(tabu.ends)
    for place in range(first, graph.steps):
        step = graph.order[place]
        end = lanes.maximum(
            lanes.load(ends, graph.route_before[step] * width)
            + lanes.splat(ends, tabu.by_route[step]),
            lanes.load(ends, graph.previous[step] * width) + lanes.splat(ends, tabu.time[step]),
        )
        if graph.linked:
            for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
                other = graph.awaited[index]
                lag = lanes.splat(ends, graph.wait[other] + graph.time[step])
                end = lanes.maximum(end, lanes.load(ends, other * width) + lag)
        end = lanes.maximum(end, lanes.load(tabu.floors, step * width))
        lanes.store(ends, step * width, lanes.minimum(end, lanes.load(tabu.ceilings, step * width)))


@inlined
def _weigh_lanes(tabu: LatenessTabu, group: int) -> None:
    """The part of the weighted sum that follows from the ends, but for a constant."""
    graph, ends, weights = tabu.graph, tabu.ends, tabu.goal.weights
    zero = total = makespan = latest = lanes.splat(ends, 0.0)
    for job in range(graph.jobs):
        last, terms = graph.first_step[job + 1] - 1, tabu.terms[job]
        end = lanes.load(ends, last * lanes.width(ends))
        late = lanes.maximum(zero, end - lanes.splat(ends, terms[0]))
        total = total + late * lanes.splat(ends, terms[1]) + end * lanes.splat(ends, terms[2])
        makespan = lanes.maximum(makespan, end + lanes.splat(ends, graph.wait[last]))
        latest = lanes.maximum(latest, late)
    total = total + makespan * lanes.splat(ends, weights[sums.MAKESPAN])
    total = total + latest * lanes.splat(ends, weights[sums.MAX_TARDINESS])
    lanes.store(tabu.estimates, group, total)


@inlined
def _choose(tabu: LatenessTabu, least: float) -> int:
    """Ties fall at random. A move that is tabu must beat the best, unless no other is left."""
    goal, graph, rest = tabu.goal, tabu.graph, 0.0
    for job in range(graph.jobs):
        waited = graph.wait[graph.first_step[job + 1] - 1] - graph.totals.release[job]
        rest += tabu.terms[job, 2] * waited
    best, lowest, noise = 0, np.inf, TUNING.noise * goal.usual_change
    for index in range(tabu.count):
        row = tabu.moves[index]
        key = tabu.estimates[index] + rest + noise * (1 + uniform(goal.rng))
        if row[FORBIDDEN] and key >= least:
            key = 1e30 * (1 + uniform(goal.rng))
        if key < lowest:
            best, lowest = index, key
    return best
