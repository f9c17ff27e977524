"""Chooses the mode and the crew that are free first at a slot."""

import numpy as np

from hbmols.native.chance import Rng, below, uniform
from hbmols.native.journal import note, write
from hbmols.native.state import Array, State, compiled, inlined
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.queues.queues import Queues, seat_before
from hbmols.problems.shop.general.resources.queues.timing import free_from
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial.draft import take_usual_crew
from hbmols.problems.shop.general.resources.serial.facts import mode_on, next_period, period_at
from hbmols.problems.shop.general.resources.serial.timing import changeover

_MOST_PERIODS = 64  # that are searched for a worker's next shift


class QueueChooser(State):
    queues: Queues
    rng: Rng
    scarcity: Array  # [resource], as in the builder's `Chooser`
    thrift: float  # what a tick of work or changeover counts, beside one by which the step ends
    noise: float  # the most that chance adds to a choice's score, in ticks
    most: int  # how many modes, or resources for a demand, are looked at


@compiled
def choose(chooser: QueueChooser, node: int, slot: int, moment: int) -> None:
    """For a node that is in no queue, and is to start from about that moment."""
    queues, facts = chooser.queues, chooser.queues.facts
    first, count = facts.first_mode[node], facts.first_mode[node + 1] - facts.first_mode[node]
    if count > 1:
        best, least, turn = NONE, np.inf, _first_look(chooser, count)
        for _ in range(min(count, chooser.most)):
            score = _score_of_mode(chooser, first + turn, slot, moment, least)
            if score < least:
                best, least = first + turn, score
            turn = turn + 1 if turn + 1 < count else 0
        set_mode(queues, node, best)
    if facts.choices[node]:
        moment = max(moment, _machine_free(queues, queueing.machine_of(queues, node), slot))
        for demand in range(facts.first_demand[node], facts.first_demand[node + 1]):
            _choose_resource(chooser, node, demand, slot, moment)
    keep_possible(queues, node)


@inlined
def _first_look(chooser: QueueChooser, count: int) -> int:
    return below(chooser.rng, count) if count > chooser.most else 0


@compiled
def _machine_free(queues: Queues, machine: int, slot: int) -> int:
    ahead = queues.owner[seat_before(queues, machine, slot)]
    return queues.draft.end[ahead] if ahead < queues.facts.steps else 0


@inlined
def _score_of_mode(chooser: QueueChooser, mode: int, slot: int, moment: int, least: float) -> float:
    queues, facts = chooser.queues, chooser.queues.facts
    machine, time, family = facts.machine[mode], facts.time[mode], facts.family[facts.step[mode]]
    seat, setup, added = seat_before(queues, machine, slot), 0, 0
    ahead, behind = queues.owner[seat], queues.owner[queues.following[seat]]
    if behind < facts.steps:
        added = changeover(facts, machine, family, facts.family[behind])
    if ahead < facts.steps:
        setup = changeover(facts, machine, facts.family[ahead], family)
        moment = max(moment, queues.draft.end[ahead] + setup)
        if behind < facts.steps:
            added -= changeover(facts, machine, facts.family[ahead], facts.family[behind])
    if facts.worker[mode] != NONE:
        moment = _there_from(queues, facts.worker[mode], facts.amount_scale, slot, moment)
    extra = chooser.thrift * (time + setup + added)
    if chooser.noise:
        extra += chooser.noise * uniform(chooser.rng)
    queues.meter.work += 30
    if moment + time + extra >= least:
        return np.inf
    return (
        extra + moment_of(facts.hours[machine], worked_by(facts.hours[machine], moment) + 1) + time
    )


@inlined
def _choose_resource(chooser: QueueChooser, node: int, demand: int, slot: int, moment: int) -> None:
    """The node's earlier demands have theirs."""
    queues, facts, crew = chooser.queues, chooser.queues.facts, chooser.queues.draft.crew
    first = facts.able.first[facts.skill[demand]]
    count, least = facts.able.first[facts.skill[demand] + 1] - first, np.inf
    best, turn = crew[demand], _first_look(chooser, count)
    for _ in range(min(count, chooser.most) * (count > 1)):
        one, amount = facts.able.items[first + turn], facts.amount[demand]
        for other in range(facts.first_demand[node], demand):
            amount += facts.amount[other] * (crew[other] == one)
        if amount <= facts.counts[one]:
            score = _there_from(queues, one, amount, slot, moment) + chooser.scarcity[one]
            if chooser.noise:
                score += chooser.noise * uniform(chooser.rng)
            if score < least:
                best, least = one, score
        turn = turn + 1 if turn + 1 < count else 0
    write(queues.links, crew, demand, best)


@compiled
def _there_from(queues: Queues, resource: int, amount: int, slot: int, moment: int) -> int:
    """When that much of the resource is next free and on shift."""
    facts, periods = queues.facts, queues.facts.periods
    seat = seat_before(queues, queues.machines + resource, slot)
    moment = max(moment, free_from(queues, seat, resource, amount))
    period, shift = period_at(periods, moment)
    for _ in range(_MOST_PERIODS):
        if periods.levels[period, facts.column[resource]] >= amount:
            break
        moment = periods.edges[period + 1] + shift
        period, shift = next_period(periods, period, shift)
    queues.meter.work += 35
    return moment


@compiled
def set_mode(queues: Queues, node: int, mode: int) -> None:
    """Unless the node is a load that the mode's machine cannot take."""
    facts, draft, machine = queues.facts, queues.draft, queues.facts.machine[mode]
    mate, size = draft.mate[node], facts.size[node]
    while mate != node:
        size += facts.size[mate]
        if mode_on(facts, mate, machine) == NONE or size > facts.holds[machine]:
            return
        mate = draft.mate[mate]
    write(queues.links, draft.mode, node, mode)
    mate = draft.mate[node]
    while mate != node:
        write(queues.links, draft.mode, mate, mode_on(facts, mate, machine))
        mate = draft.mate[mate]


@compiled
def keep_possible(queues: Queues, node: int) -> None:
    """Give the node its usual crew if the one that it has is never there with its machine."""
    facts, draft = queues.facts, queues.draft
    if facts.choices[node]:
        tasks.take(queues.task, draft, node)
        if not tasks.is_possible(queues.task):
            for demand in range(facts.first_demand[node], facts.first_demand[node + 1]):
                note(queues.links, draft.crew, demand)
            take_usual_crew(facts, draft, node)
