"""A late job often waits for the next shift, so that nothing rewards a step that comes sooner.

So each step has a *milestone*: the latest end from which its job alone would be on time. Annealing
pays a little for each tick by which a step misses it.
"""

import numpy as np

from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by
from hbmols.problems.shop.general.graph.graph import Graph
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search.annealing.tuning import TUNING
from hbmols.problems.shop.general.search.goal import Goal, price_of_lateness

_DUE, _FINISH = range(2)


class Milestones(State):
    graph: Graph
    # [step, kind]: for the job's due date, and for a finish a little before the best so far.
    latest: Array
    price: Array
    finish: int  # that best
    scale: float  # of the prices


def new_milestones(graph: Graph) -> Milestones:
    shape = graph.steps, 2
    return Milestones(graph=graph, latest=zeros(shape, np.int64), price=zeros(shape))


@compiled
def set_milestones(state: Milestones, goal: Goal) -> None:
    graph, totals, held = goal.graph, goal.graph.totals, goal.local.held
    state.finish = totals.values[sums.MAKESPAN]
    # An objective that is held has nothing to gain.
    kind = totals.kinds[held] if held >= 0 else -1
    for_due = TUNING.for_due * (kind != sums.TARDINESS) * (kind != sums.WEIGHTED_TARDINESS)
    for_finish = TUNING.for_finish * goal.weights[sums.MAKESPAN] * (kind != sums.MAKESPAN)
    finish = state.finish - int(TUNING.finish_lead * goal.usual_time)
    for job in range(graph.jobs):
        price = price_of_lateness(goal, job)
        _set(state, job, _DUE, min(totals.due[job], 2**60), for_due * price)
        _set(state, job, _FINISH, finish, for_finish)
    graph.meter.work += 30 * len(graph.mode_step)


@compiled
def _set(state: Milestones, job: int, kind: int, ready: int, price: float) -> None:
    graph = state.graph
    for step in range(graph.first_step[job + 1] - 1, graph.first_step[job] - 1, -1):
        end = ready - graph.wait[step]
        state.latest[step, kind], state.price[step, kind], ready = end, price, -(2**60)
        for mode in range(graph.first_mode[step], graph.first_mode[step + 1]):
            ready = max(ready, _latest_start(graph, mode, end))


@inlined
def _latest_start(graph: Graph, mode: int, end: int) -> int:
    hours, time = graph.hours[graph.mode_machine[mode]], graph.mode_time[mode]
    worked = worked_by(hours, max(0, end)) - time
    return moment_of(hours, worked + 1) - 1 if worked >= 0 else min(0, end) + worked


@inlined
def milestone_rate(state: Milestones, step: int) -> float:
    rate = 0.0
    for kind in range(2):
        rate += state.price[step, kind] * (state.graph.end[step] > state.latest[step, kind])
    return state.scale * rate


@inlined
def milestone_change(state: Milestones, trial: Trial) -> float:
    change = 0.0
    for index in range(trial.retimed_count):
        step, was_end = trial.retimed[index, 0], trial.retimed[index, 1]
        for kind in range(2):
            latest = state.latest[step, kind]
            missed = max(state.graph.end[step], latest) - max(was_end, latest)
            change += state.price[step, kind] * missed
    return state.scale * change
