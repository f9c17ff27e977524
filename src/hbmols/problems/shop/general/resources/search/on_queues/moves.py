"""The random moves of annealing on queues."""

import numpy as np

from hbmols.native.chance import DRAWS, Rng, below, table_of_draws, uniform
from hbmols.native.journal import write
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.shop.general.graph.totals import MAKESPAN
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues import choice, loads, shifts
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.queues.queues import MOST_MOVES, Queues
from hbmols.problems.shop.general.resources.queues.shifts import Shifter
from hbmols.problems.shop.general.resources.search.on_queues.tuning import TUNING
from hbmols.problems.shop.general.resources.serial.facts import mode_on


class Proposer(State):
    queues: Queues
    shifter: Shifter
    rng: Rng
    usual_time: float
    exponentials: Array  # draws of that distribution
    oven_steps: Array
    # As of the last sorting: the node that each waited for, and those at the end of a critical arc.
    holder: Array
    critical: Array
    critical_count: int


def new_proposer(shifter: Shifter, usual_time: float, oven_steps: Array) -> Proposer:
    holder, critical = zeros((2, shifter.queues.facts.steps + 1), np.int32)
    return Proposer(
        queues=shifter.queues,
        shifter=shifter,
        rng=shifter.rng,
        usual_time=usual_time,
        exponentials=table_of_draws(lambda share: -np.log(share), 0),
        oven_steps=oven_steps,
        holder=holder,
        critical=critical,
    )


@inlined
def exponential(state: Proposer) -> float:
    return state.exponentials[below(state.rng, DRAWS)]


@compiled
def propose(state: Proposer) -> bool:
    """Start a trial, and make a move. Returns whether that worked; if not, undo it."""
    queues, shifter, rng = state.queues, state.shifter, state.rng
    kind, turn = uniform(rng), 2 * below(rng, 2) - 1
    is_critical = state.critical_count > 0 and uniform(rng) < TUNING.critical
    step = below(rng, queues.facts.steps)
    step = state.critical[below(rng, state.critical_count)] if is_critical else step
    node, along = queues.draft.opener[step], MOST_MOVES * (uniform(rng) < TUNING.along)
    shifts.begin(shifter, MOST_MOVES)
    if kind < TUNING.loads and len(state.oven_steps):
        return _change_load(state, state.oven_steps[below(rng, len(state.oven_steps))], turn)
    kind -= TUNING.loads
    if not queueing.is_movable(queues, node):
        return False
    if kind < TUNING.passing:
        shifter.most = max(1, along)
        holder = queues.draft.opener[state.holder[step]] if is_critical else node
        made = _pass(state, node, holder if uniform(rng) < TUNING.across else node, turn)
    elif kind < TUNING.passing + TUNING.reassigning:
        shifter.most = 1
        made = _reassign(state, node, turn)
    elif kind < TUNING.passing + TUNING.reassigning + TUNING.within_slack:
        shifter.most = 1
        made = _go_to(state, node, _within_slack(state, node, turn), turn)
    elif kind < TUNING.passing + TUNING.reassigning + TUNING.within_slack + TUNING.whole_routes:
        shifter.tight, distance = True, TUNING.route_distance * state.usual_time
        moment = queues.draft.start[node] + turn * int(distance * exponential(state))
        made = _go_to(state, node, moment, turn)
    else:
        shifter.most = max(2, along)
        made = _exchange(state, node, turn)
    return made and shifts.mend_routes(shifter)


@compiled
def _neighbour(queues: Queues, seat: int, places: int, turn: int) -> int:
    """The node so many places from the seat in its queue, or else the farthest."""
    for _ in range(places):
        beyond = queues.following[seat] if turn > 0 else queues.previous[seat]
        if queues.owner[beyond] == queues.facts.steps:
            break
        seat = beyond
    return queues.owner[seat]


@compiled
def _draw_seat(state: Proposer, node: int) -> int:
    """Its machine's at least half the time. It may be in no queue."""
    first, stop = state.queues.first_seat[node], state.queues.first_seat[node + 1]
    without_machine = int(state.queues.queue[first] == NONE and first + 1 < stop)
    first += without_machine
    return first + below(state.rng, stop - first) * max(without_machine, below(state.rng, 2))


@inlined
def _places(state: Proposer) -> int:
    return int(TUNING.mean_distance * exponential(state))


@inlined
def _pass(state: Proposer, node: int, holder: int, turn: int) -> bool:
    """The node passes its holder or the other way round, and perhaps more; or it passes a few."""
    queues, draft = state.queues, state.queues.draft
    node, other = (holder, node) if turn > 0 else (node, holder)
    if (queues.slot[other] - queues.slot[node]) * turn < 0:
        return False
    if other == node or below(state.rng, 2):
        seat = _draw_seat(state, other)
        if queues.queue[seat] != NONE:
            other = _neighbour(queues, seat, 1 + _places(state), turn)
    moment = draft.start[other]
    if turn > 0:
        moment = max(moment, draft.end[other] - queues.facts.time[draft.mode[node]])
    slot, anew = queues.slot[other] + turn, uniform(state.rng) < TUNING.anew
    return other != node and shifts.shift(state.shifter, node, slot, moment, turn, anew)


@inlined
def _reassign(state: Proposer, node: int, turn: int) -> bool:
    """To another mode, or to another member of its crew, at about the same time."""
    queues, facts, draft, rng = state.queues, state.queues.facts, state.queues.draft, state.rng
    first, modes = facts.first_mode[node], facts.first_mode[node + 1] - facts.first_mode[node]
    if modes == 1 and not facts.choices[node]:
        return False
    slot, moment = queues.slot[node], draft.start[node]
    if below(rng, 2):
        moment = max(0, moment + turn * int(0.5 * state.usual_time * exponential(state)))
        slot = queueing.slot_at(queues, moment)
    queueing.unlink(queues, node)
    if facts.choices[node] and (modes == 1 or below(rng, 2)):
        demand = facts.first_demand[node]
        demand += below(rng, facts.first_demand[node + 1] - demand)
        able, stop = (
            facts.able.first[facts.skill[demand]],
            facts.able.first[facts.skill[demand] + 1],
        )
        write(queues.links, draft.crew, demand, facts.able.items[able + below(rng, stop - able)])
    else:
        mode = first + below(rng, modes - 1)
        choice.set_mode(queues, node, mode + (mode >= draft.mode[node]))
    choice.keep_possible(queues, node)
    return shifts.shift(state.shifter, node, slot, moment, turn, False)


@inlined
def _within_slack(state: Proposer, node: int, turn: int) -> int:
    """A start between now and the soonest or the latest that the rest of its job allows."""
    queues, facts, draft = state.queues, state.queues.facts, state.queues.draft
    job = facts.job[node]
    if turn < 0:
        farthest = facts.release[job]
        for link in range(facts.awaited.first[node], facts.awaited.first[node + 1]):
            other = facts.awaited.items[link]
            farthest = max(farthest, draft.end[other] + facts.wait[other])
    else:
        farthest = FAR
        for link in range(facts.followers.first[node], facts.followers.first[node + 1]):
            farthest = min(farthest, draft.start[facts.followers.items[link]])
        if farthest == FAR:
            farthest = min(queues.totals.due[job], queues.totals.values[MAKESPAN])
        farthest -= facts.wait[node] + facts.time[draft.mode[node]]
    return farthest + int((draft.start[node] - farthest) * uniform(state.rng) * uniform(state.rng))


@compiled
def _go_to(state: Proposer, node: int, moment: int, turn: int) -> bool:
    queues, facts = state.queues, state.queues.facts
    moment = max(moment, facts.release[facts.job[node]])
    slot, anew = queueing.slot_at(queues, moment), uniform(state.rng) < TUNING.choosing
    if (slot - queues.slot[node]) * turn <= 0:
        return False
    return shifts.shift(state.shifter, node, slot, moment, turn, anew)


@inlined
def _exchange(state: Proposer, node: int, turn: int) -> bool:
    """With a node nearby in one of its queues, or in one that it could join instead."""
    queues, facts, draft, rng = state.queues, state.queues.facts, state.queues.draft, state.rng
    seat, places = _draw_seat(state, node), _places(state)
    queue = queues.queue[seat]
    if queue == NONE:
        return False
    if uniform(rng) < 0.7:
        seat = queueing.seat_before(queues, _other_queue(state, node, queue), queues.slot[node] + 1)
    if queues.owner[seat] == facts.steps:
        return False
    other = _neighbour(queues, seat, places + (queues.owner[seat] == node), turn)
    if other == node or not queueing.is_movable(queues, other):
        return False
    early, late = (node, other) if queues.slot[node] < queues.slot[other] else (other, node)
    early_slot, late_slot = queues.slot[early], queues.slot[late]
    queueing.unlink(queues, early)
    queueing.unlink(queues, late)
    _exchange_choices(queues, early, late)
    return shifts.shift(
        state.shifter, late, early_slot, draft.start[early], -1, False
    ) and shifts.shift(state.shifter, early, late_slot, draft.start[late], 1, False)


@inlined
def _other_queue(state: Proposer, node: int, queue: int) -> int:
    """A random one that could serve the node as this one does."""
    queues, facts, rng = state.queues, state.queues.facts, state.rng
    for demand in range(facts.first_demand[node], facts.first_demand[node + 1]):
        if queues.machines + queues.draft.crew[demand] == queue:
            first, stop = (
                facts.able.first[facts.skill[demand]],
                facts.able.first[facts.skill[demand] + 1],
            )
            return queues.machines + facts.able.items[first + below(rng, stop - first)]
    first = facts.first_mode[node]
    return facts.machine[first + below(rng, facts.first_mode[node + 1] - first)]


@inlined
def _exchange_choices(queues: Queues, node: int, other: int) -> None:
    """Each takes the other's machine, and those of the other's crew who can meet its demands."""
    facts, draft = queues.facts, queues.draft
    machine, others = queueing.machine_of(queues, node), queueing.machine_of(queues, other)
    for step, target in ((node, others), (other, machine)):
        mode = mode_on(facts, step, target) if machine != others else NONE
        if mode != NONE:
            choice.set_mode(queues, step, mode)
    first, others_first = facts.first_demand[node], facts.first_demand[other]
    count = min(facts.first_demand[node + 1] - first, facts.first_demand[other + 1] - others_first)
    for index in range(count * (facts.choices[node] > 0)):
        one, another = draft.crew[first + index], draft.crew[others_first + index]
        if facts.can[facts.skill[first + index], another]:
            write(queues.links, draft.crew, first + index, another)
        if facts.can[facts.skill[others_first + index], one]:
            write(queues.links, draft.crew, others_first + index, one)
    choice.keep_possible(queues, node)
    choice.keep_possible(queues, other)


@inlined
def _change_load(state: Proposer, step: int, turn: int) -> bool:
    """The step goes alone, or to a load nearby. Those for whom that has no room take its place."""
    queues, shifter, facts, draft = (
        state.queues,
        state.shifter,
        state.queues.facts,
        state.queues.draft,
    )
    node, rng = draft.opener[step], state.rng
    seat, slot, start = queues.first_seat[node], queues.slot[node], draft.start[node]
    if queues.fixed[step] != NONE or queues.queue[seat] == NONE:
        return False
    if uniform(rng) < TUNING.alone:
        if draft.mate[step] == step:
            return False
        host = _neighbour(queues, seat, _places(state), turn)
        slot, start = queues.slot[host] + turn, draft.start[host]
        loads.take_out(queues, step)
        made = shifts.shift(shifter, step, slot, start, turn, bool(below(rng, 2)))
        return made and shifts.mend_routes(shifter)
    host = _near_load(state, step, turn)
    if host == NONE:
        return False
    turn, left = 1 if queues.slot[host] > slot else -1, draft.mate[step]
    loads.take_out(queues, step)
    loads.join_load(queues, step, host)
    shifts.add_move(shifter, step, draft.start[host], turn)
    swaps = uniform(rng) < 0.3
    while draft.mate[step] != step and (swaps or loads.room_in(queues, step) < 0):
        mate, swaps = draft.mate[step], False
        mate = draft.mate[mate] if below(rng, 2) and draft.mate[mate] != step else mate
        loads.take_out(queues, mate)
        if left == step:
            made, left = shifts.shift(shifter, mate, slot, start, -turn, False), mate
        else:
            node = draft.opener[left]
            made = loads.room_in(queues, node) >= facts.size[mate]
            made = made and loads.suits_load(queues, mate, node)
            if made and shifts.add_move(shifter, mate, start, -turn):
                loads.join_load(queues, mate, node)
            else:
                made = False
        if not made:
            return False
    return loads.room_in(queues, step) >= 0 and shifts.mend_routes(shifter)


@inlined
def _near_load(state: Proposer, step: int, turn: int) -> int:
    """One of the next loads that the step suits, on any of its machines; or NONE."""
    queues, facts, node = state.queues, state.queues.facts, state.queues.draft.opener[step]
    first = facts.first_mode[step]
    machine = facts.machine[first + below(state.rng, facts.first_mode[step + 1] - first)]
    seat = queueing.seat_before(queues, machine, queues.slot[node] + (turn > 0))
    seat, host = queues.following[seat] if turn > 0 else seat, NONE
    wanted = 1 + _places(state) // 2
    while wanted and queues.owner[seat] < facts.steps and facts.holds[machine]:
        if loads.suits_load(queues, step, queues.owner[seat]):
            host, wanted = queues.owner[seat], wanted - 1
        seat = queues.following[seat] if turn > 0 else queues.previous[seat]
        queues.meter.work += 5
    return host
