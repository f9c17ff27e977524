"""What annealing pays beside the objectives, as `general/search/annealing/milestones.py` explains.

Here a step's milestones follow from its own crew's shifts, and from all the steps that await it.
"""

from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.queues.queues import Queues
from hbmols.problems.shop.general.resources.search.goal import Goal
from hbmols.problems.shop.general.resources.search.on_queues.tuning import TUNING
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial.task import RUN

DUE, PEAK = range(2)


class Milestones(State):
    queues: Queues
    # [step, kind]: for the job's due date, and for a makespan and a tardiness a little below the
    # plan's greatest.
    latest: Array
    latest_start: Array
    price: Array
    scale: float  # of the prices


def new_milestones(queues: Queues) -> Milestones:
    latest, latest_start = zeros((2, queues.facts.steps, 2), int)
    return Milestones(
        queues=queues, latest=latest, latest_start=latest_start, price=zeros(latest.shape)
    )


@compiled
def set_milestones(state: Milestones, goal: Goal) -> None:
    """The queues must be sorted."""
    queues, facts, weights, totals = (
        state.queues,
        state.queues.facts,
        goal.weights,
        state.queues.totals,
    )
    # An objective that is held has nothing to gain.
    held = totals.kinds[goal.local.held] if goal.local.held >= 0 else -1
    lead, per_tick = int(TUNING.finish_lead * goal.usual_time), TUNING.late_rate / goal.usual_time
    half = TUNING.half_late * goal.usual_time
    for_due = TUNING.for_due * (not sums.TARDINESS <= held <= sums.LATE_JOBS)
    for_finish = weights[sums.MAKESPAN] * (held != sums.MAKESPAN)
    for_lateness = weights[sums.MAX_TARDINESS] * (held != sums.MAX_TARDINESS)
    finish = totals.values[sums.MAKESPAN] - lead if for_finish else FAR
    lateness = max(0, totals.values[sums.MAX_TARDINESS] - lead) if for_lateness else FAR
    for place in range(facts.steps - 1, -1, -1):
        step = queues.draft.wish[place]
        job = facts.job[step]
        due = min(totals.due[job], FAR)
        hope = half / (half + max(0, totals.completion[job] - due))
        price = weights[sums.LATE_JOBS] * per_tick * hope * hope
        price += weights[sums.TARDINESS] + weights[sums.WEIGHTED_TARDINESS] * totals.weight[job]
        tasks.take(queues.task, queues.draft, step)
        _set(state, step, DUE, due, for_due * price)
        peak = min(finish, due + lateness)
        _set(state, step, PEAK, peak, TUNING.for_finish * (for_finish + for_lateness))
    queues.meter.work += 100 * facts.steps


@compiled
def _set(state: Milestones, step: int, kind: int, ready: int, price: float) -> None:
    facts, task = state.queues.facts, state.queues.task
    for link in range(facts.followers.first[step], facts.followers.first[step + 1]):
        ready = min(ready, state.latest_start[facts.followers.items[link], kind])
    start = end = ready - facts.wait[step] - facts.wait_days[step] * facts.day_length
    if task.time and end < FAR // 2:
        start = tasks.start_to_pass(task, RUN, end, task.time) - 1
    state.latest[step, kind], state.latest_start[step, kind] = end, start
    state.price[step, kind] = price


@inlined
def milestone_rate(state: Milestones, step: int) -> float:
    rate = 0.0
    for kind in range(2):
        rate += state.price[step, kind] * (state.queues.draft.end[step] > state.latest[step, kind])
    return state.scale * rate


@inlined
def milestone_change(state: Milestones, step: int, was_end: int) -> float:
    change = 0.0
    for kind in range(2):
        latest = state.latest[step, kind]
        missed = max(state.queues.draft.end[step], latest) - max(was_end, latest)
        change += state.price[step, kind] * missed
    return state.scale * change
