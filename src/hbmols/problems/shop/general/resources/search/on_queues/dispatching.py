"""The plan that a dispatching rule gives.

The step of least score goes next. The score is when it could start, plus a weighted sum of the
terms of the usual rules. Steps of one *kind*, with the same machines and needs, wait together, so
that one look at the queues tells when any of them could start.
"""

from itertools import pairwise

import numpy as np

from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.queues import choice, lists, loads, timing
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.queues.choice import QueueChooser
from hbmols.problems.shop.general.resources.queues.queues import Queues
from hbmols.problems.shop.general.resources.search.on_queues.costs import Costs
from hbmols.problems.shop.general.resources.search.on_queues.milestones import DUE as FOR_DUE
from hbmols.problems.shop.general.resources.search.on_queues.milestones import Milestones
from hbmols.problems.shop.general.resources.search.rules import heads_and_tails
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial import timing as rules
from hbmols.problems.shop.general.resources.serial.facts import mode_on
from hbmols.problems.shop.general.search.dispatching import urgent_due

# The coefficients of a rule. Times count in usual steps. The terms up to FULL make the score, and
# SCALE multiplies those before SETUP. LEAD shortens the slack. A step joins a load that it delays
# by up to JOIN times its own time, and LONG prefers the one that saves the oven most. THRIFT is as
# in the `QueueChooser`.
WORK, WEIGHT, DUE, SLACK, SHORT, MOST_LEFT, SETUP, FULL = range(8)
SCALE, LEAD, JOIN, LONG, THRIFT = range(8, 13)
COEFFICIENTS, _MOST_SLACK = 13, 300


class QueueDispatcher(State):
    queues: Queues
    costs: Costs
    chooser: QueueChooser
    milestones: Milestones
    setting: Array  # a rule, and then for each job what is added to its scores
    # By step.
    terms: Array  # [step, term]: those that depend on no moment
    kind: Array
    missing: Array  # how many of the steps that it awaits are not planned
    ready: Array
    score: Array
    # By kind: its steps that are ready, and the best of them.
    waiting: Array
    first_entry: Array
    stop_entry: Array
    first: Array
    least: Array  # its score
    floor: Array  # no step of it starts sooner
    looked_at: Array  # how many nodes there were when that was exact
    active: Array  # the kinds with waiting steps
    active_count: int
    # Scratch, by family: the sizes that wait for an oven, and what the family adds to a score.
    sizes: Array
    for_family: Array


def new_queue_dispatcher(
    listing: Listing, costs: Costs, chooser: QueueChooser, milestones: Milestones
) -> QueueDispatcher:
    shop, resources, usual_time = listing.shop, listing.resources, costs.goal.usual_time
    jobs, shortest = shop.job_of_step, np.minimum.reduceat(shop.time, shop.first_mode[:-1])
    tails = heads_and_tails(shop)[1] + shortest
    booked = shortest * (shop.machine[shop.first_mode[:-1]] != resources.no_machine)
    terms = np.zeros((shop.steps, SETUP))
    terms[:, WORK] = usual_time * np.log(np.bincount(jobs, booked) / usual_time + 0.1)[jobs]
    terms[:, WEIGHT] = -usual_time * np.log(np.maximum(costs.queues.totals.weight, 0.1))[jobs]
    terms[:, DUE], terms[:, SHORT], terms[:, MOST_LEFT] = (
        urgent_due(shop, tails)[jobs],
        shortest,
        -tails,
    )
    kind = _kinds(listing)
    kinds = max(kind) + 1
    by_kind = "stop_entry", "first", "floor", "looked_at", "active"
    return QueueDispatcher(
        queues=costs.queues,
        costs=costs,
        chooser=chooser,
        milestones=milestones,
        setting=zeros(COEFFICIENTS + len(shop.due)),
        # Rounding hides the last bits, in which NumPy's builds differ.
        terms=aligned(terms.round(4), np.float64),
        kind=aligned(kind, np.int32),
        **{name: zeros(shop.steps, np.int64) for name in ("missing", "ready", "waiting")},
        score=zeros(shop.steps),
        first_entry=aligned(np.cumsum([0, *np.bincount(kind)]), np.int64),
        least=zeros(kinds),
        **{name: zeros(kinds, np.int64) for name in by_kind},
        sizes=zeros(shop.family.max() + 1, np.int64),
        for_family=zeros(shop.family.max() + 1),
    )


def _kinds(listing: Listing) -> list[int]:
    """A leading step is a kind of its own, since it has its start."""
    shop, resources, numbers, kinds = listing.shop, listing.resources, dict[object, int](), []
    for step, (first, stop) in enumerate(pairwise(shop.first_mode.tolist())):
        modes = shop.machine[first:stop].tobytes(), resources.worker[first:stop].tobytes()
        key = step if listing.leads[step] else (modes, resources.demands[step])
        kinds.append(numbers.setdefault(key, len(numbers)))
    return kinds


@compiled
def dispatch(state: QueueDispatcher) -> bool:
    """Build the plan of the setting. Returns whether the budget lasted for that."""
    queues, facts, chooser = state.queues, state.queues.facts, state.chooser
    queueing.clear(queues)
    queues.nodes = state.active_count = 0
    chooser.thrift = state.setting[THRIFT]
    for kind in range(len(state.floor)):
        state.stop_entry[kind], state.floor[kind] = state.first_entry[kind], 0
        state.looked_at[kind] = NONE
    for step in range(facts.steps):
        queues.draft.mate[step] = queues.draft.opener[step] = step
        state.missing[step] = 1 + facts.awaited.first[step + 1] - facts.awaited.first[step]
    for step in range(facts.steps):
        _arrive(state, step)
    while state.active_count and not spent(queues.meter):
        kind = state.active[0]
        for index in range(1, state.active_count):
            if state.least[state.active[index]] < state.least[kind]:
                kind = state.active[index]
        queues.meter.work += 20 + 2 * state.active_count
        if state.looked_at[kind] == queues.nodes:
            _begin(state, state.first[kind])
        else:
            _look_at(state, kind)
    return not state.active_count


@compiled
def _arrive(state: QueueDispatcher, step: int) -> None:
    """One thing less holds the step back. After the last it joins those of its kind."""
    queues, rule, kind = state.queues, state.setting, state.kind[step]
    state.missing[step] -= 1
    if state.missing[step]:
        return
    tasks.take(queues.task, queues.draft, step)
    ready = rules.ready(queues.task, queues.draft, step, FAR)
    state.ready[step], score = max(ready, queues.fixed[step]), 0.0
    for term in range(SETUP):
        score += rule[term] * state.terms[step, term]
    state.score[step] = rule[SCALE] * (score + rule[COEFFICIENTS + queues.facts.job[step]])
    if state.stop_entry[kind] == state.first_entry[kind]:
        state.active[state.active_count], state.least[kind] = kind, np.inf
        state.active_count += 1
    state.waiting[state.stop_entry[kind]] = step
    state.stop_entry[kind] += 1
    state.looked_at[kind], score = NONE, _score(state, step)
    if score < state.least[kind]:
        state.least[kind], state.first[kind] = score, step
    queues.meter.work += 80


@inlined
def _score(state: QueueDispatcher, step: int) -> float:
    """With no changeover, and a full load."""
    queues, facts, rule, kind = state.queues, state.queues.facts, state.setting, state.kind[step]
    start, usual_time = max(state.floor[kind], state.ready[step]), state.costs.goal.usual_time
    if queues.fixed[step] != NONE:
        return -np.inf if facts.firm[step] else start - usual_time
    slack = state.milestones.latest_start[step, FOR_DUE] - start - rule[LEAD] * usual_time
    slack = max(0.0, min(slack, _MOST_SLACK * usual_time))
    return start + state.score[step] + rule[SCALE] * rule[SLACK] * slack


@compiled
def _for_family(state: QueueDispatcher, step: int) -> float:
    """What changeovers and an oven's empty room add to its score, on the best of its machines."""
    queues, facts, rule, least = state.queues, state.queues.facts, state.setting, np.inf
    family, floor = facts.family[step], state.floor[state.kind[step]]
    for mode in range(facts.first_mode[step], facts.first_mode[step + 1]):
        machine, added = facts.machine[mode], 0.0
        ahead = _last_on(queues, machine)
        if ahead < facts.steps:
            setup = rules.changeover(facts, machine, facts.family[ahead], family)
            free = rules.changed_over(
                facts, machine, queues.draft.end[ahead], facts.family[ahead], family
            )
            added = max(0, free - floor) + rule[SETUP] * setup
        if facts.holds[machine]:
            empty = max(0.0, 1 - state.sizes[family] / facts.holds[machine])
            added += rule[FULL] * state.costs.goal.usual_time * empty
        least = min(least, added)
        queues.meter.work += 20
    return least


@inlined
def _last_on(queues: Queues, machine: int) -> int:
    return queues.owner[queues.previous[queueing.closing_seat(queues, machine)]]


@inlined
def _look_at(state: QueueDispatcher, kind: int) -> None:
    """Find when a step of that kind could start, and which is then the best."""
    queues, facts, task = state.queues, state.queues.facts, state.queues.task
    step, moment = state.first[kind], FAR
    state.looked_at[kind] = queues.nodes
    if queues.fixed[step] != NONE:
        return
    for entry in range(state.first_entry[kind], state.stop_entry[kind]):
        other = state.waiting[entry]
        moment, family = min(moment, state.ready[other]), facts.family[other]
        state.sizes[family], state.for_family[family] = 0, -1.0
    _choose(state, step, max(moment, state.floor[kind]))
    tasks.take(task, queues.draft, step)
    free = FAR
    for mode in range(facts.first_mode[step], facts.first_mode[step + 1]):
        ahead = _last_on(queues, facts.machine[mode])
        free = min(free, queues.draft.end[ahead] if ahead < facts.steps else 0)
    if not facts.table[task.machine] and _last_on(queues, task.machine) < facts.steps:
        free = queues.draft.end[_last_on(queues, task.machine)]
    moment = max(moment, free)
    for index in range(1, task.count + 1):
        closing = queueing.closing_seat(queues, queueing.queue_of(queues, index))
        seat = queues.before[index] = queues.previous[closing]
        amount = task.amounts[tasks.SETUP, index - 1]
        moment = max(moment, timing.free_from(queues, seat, task.resource[index - 1], amount))
    timing.find(queues, max(moment, queues.opens[task.machine]))
    state.floor[kind], state.least[kind] = task.start, np.inf
    for entry in range(
        state.first_entry[kind], state.stop_entry[kind] * (facts.holds[task.machine] > 0)
    ):
        other = state.waiting[entry]
        state.sizes[facts.family[other]] += facts.size[other] * (state.ready[other] <= task.start)
    by_family = facts.table[task.machine] or facts.holds[task.machine]
    for entry in range(state.first_entry[kind], state.stop_entry[kind]):
        other = state.waiting[entry]
        family, score = facts.family[other], _score(state, other)
        if by_family and score < state.least[kind]:
            if state.for_family[family] < 0:
                state.for_family[family] = _for_family(state, other)
            score += state.for_family[family]
        if score < state.least[kind]:
            state.least[kind], state.first[kind] = score, other
    queues.meter.work += 80 + 8 * (state.stop_entry[kind] - state.first_entry[kind])


@compiled
def _choose(state: QueueDispatcher, step: int, moment: int) -> None:
    queueing.begin(state.queues)
    choice.choose(state.chooser, step, len(state.queues.node_at), moment)


@inlined
def _begin(state: QueueDispatcher, node: int) -> None:
    queues, facts, kind = state.queues, state.queues.facts, state.kind[node]
    start = max(state.floor[kind], state.ready[node])
    if queues.fixed[node] == NONE:
        _choose(state, node, start)
    _leave(state, node)
    if facts.holds[queueing.machine_of(queues, node)]:
        _fill_load(state, node, start)
    lists.append(queues, node)
    step = node
    while True:
        for link in range(facts.followers.first[step], facts.followers.first[step + 1]):
            _arrive(state, facts.followers.items[link])
        step = queues.draft.mate[step]
        if step == node:
            break


@compiled
def _leave(state: QueueDispatcher, step: int) -> None:
    kind = state.kind[step]
    first, stop = state.first_entry[kind], state.stop_entry[kind] - 1
    state.stop_entry[kind], state.looked_at[kind] = stop, NONE
    for entry in range(first, stop):
        if state.waiting[entry] == step:
            state.waiting[entry] = state.waiting[stop]
    state.first[kind] = state.waiting[first]
    if first == stop:
        state.active_count -= 1
        for index in range(state.active_count):
            if state.active[index] == kind:
                state.active[index] = state.active[state.active_count]


@inlined
def _fill_load(state: QueueDispatcher, node: int, start: int) -> None:
    queues, facts, rule = state.queues, state.queues.facts, state.setting
    time, room = facts.time[queues.draft.mode[node]], loads.room_in(queues, node)
    machine, is_fixed = queueing.machine_of(queues, node), queues.fixed[node] != NONE
    while room > 0:
        best, least = NONE, np.inf
        for index in range(state.active_count):
            kind = state.active[index]
            if mode_on(facts, state.first[kind], machine) == NONE:
                continue
            for entry in range(state.first_entry[kind], state.stop_entry[kind]):
                step = state.waiting[entry]
                own = facts.time[queues.draft.mode[step]]
                delay = max(0, state.ready[step] - start) + max(0, own - time)
                score = state.score[step] + rule[LONG] * (delay - own)
                wanted = delay <= rule[JOIN] * own
                if is_fixed:
                    wanted = queueing.machine_of(queues, step) == machine
                wanted &= score < least and facts.size[step] <= room
                if wanted and loads.suits_load(queues, step, node):
                    best, least = step, score
            queues.meter.work += 6 * (state.stop_entry[kind] - state.first_entry[kind])
        if best == NONE:
            return
        _leave(state, best)
        queueing.begin(queues)
        loads.join_load(queues, best, node)
        time, room = max(time, facts.time[queues.draft.mode[best]]), room - facts.size[best]
