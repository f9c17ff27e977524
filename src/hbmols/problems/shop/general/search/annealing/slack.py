"""Which steps are critical, and what it would cost to delay each."""

from hbmols.native.state import Array, compiled, inlined
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search.annealing.tuning import TUNING
from hbmols.problems.shop.general.search.goal import Goal

_NEVER = 2**60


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


@compiled
def find_slack(trial: Trial, goal: Goal, critical: Array) -> int:
    """Fill the trial's estimates, and list the critical steps that their machine holds up.

    Returns how many those are.
    """
    graph, count = trial.graph, 0
    for node in range(len(trial.latest)):
        trial.latest[node], trial.delay_cost[node], trial.saving[node] = _NEVER, 0.0, 0.0
    for job in range(graph.jobs):
        _price_job(trial, goal, job)
    for place in range(graph.steps - 1, -1, -1):
        step = graph.order[place]
        machine, before = graph.machine[step], graph.previous[step]
        setup = graphs.changeover(graph, machine, before, step)
        held = graph.worked[before] + setup + graph.time[step] == graph.worked[step]
        if trial.saving[step] > 0:
            trial.delay_cost[step] = trial.saving[step]
            trial.saving[before if held else graph.route_before[step]] += trial.saving[step]
            critical[count] = step
            count += held and before < graph.steps
        if trial.latest[step] < _NEVER:
            ready = free = trial.latest[step] - graph.time[step]
            free -= setup
            if graph.dated:
                hours = graph.hours[machine]
                worked = max(0, worked_by(hours, trial.latest[step]) - graph.time[step])
                ready = free = moment_of(hours, worked + 1) - 1
                if setup:
                    free = moment_of(hours, max(0, worked - setup) + 1) - 1
            _limit(trial, before, free, step)
            _limit(trial, graph.route_before[step], ready - graph.lag[step], step)
            for index in range(graph.first_awaited[step], graph.first_awaited[step + 1]):
                other = graph.awaited[index]
                _limit(trial, other, ready - graph.wait[other], step)
                if not held and graph.end[other] + graph.wait[other] == timing.ready_at(
                    graph, step, False
                ):
                    trial.saving[other] += trial.saving[step]
    graph.meter.work += 25 * graph.steps
    return count


@inlined
def _limit(trial: Trial, node: int, latest: int, follower: int) -> None:
    if latest < trial.latest[node]:
        trial.latest[node], trial.delay_cost[node] = latest, trial.delay_cost[follower]


@inlined
def _price_job(trial: Trial, goal: Goal, job: int) -> None:
    """Set the estimates of its last step."""
    graph, weights, totals = trial.graph, goal.weights, trial.graph.totals
    last, end = graph.first_step[job + 1] - 1, totals.completion[job]
    due, weight = totals.due[job], totals.weight[job]
    flow = weights[sums.FLOWTIME] + weights[sums.WEIGHTED_FLOWTIME] * weight
    tardy = weights[sums.TARDINESS] + weights[sums.WEIGHTED_TARDINESS] * weight
    tardy += TUNING.late_rate * weights[sums.LATE_JOBS] / goal.usual_time
    slack, cost, saving = _NEVER, 0.0, 0.0
    for term in range(4):
        if term == 0:
            bound, rate = 0, flow
        elif term == 1:
            bound, rate = due + 1, tardy
        elif term == 2:
            bound, rate = totals.values[sums.MAKESPAN], weights[sums.MAKESPAN]
        else:
            bound, rate = (
                due + max(1, totals.values[sums.MAX_TARDINESS]),
                weights[sums.MAX_TARDINESS],
            )
        saving += rate * (end >= bound)
        if rate > 0 and bound - end < slack:
            slack, cost = bound - end, rate
    trial.latest[last] = min(_NEVER, graph.end[last] + max(0, slack))
    trial.delay_cost[last], trial.saving[last] = cost, saving
