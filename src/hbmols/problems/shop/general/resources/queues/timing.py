"""When a node starts: as soon as its jobs allow, behind all that are before it in its queues.

The rules for work, lots and changeovers are the serial builder's. But no node takes a gap, and a
worker is held through a step's pauses. So the builder starts no step later, and has the last word.
"""

from hbmols.native import lanes
from hbmols.native.journal import note, write
from hbmols.native.state import compiled, inlined
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.queues.queues import SHIFT, WORD, Queues, in_units
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial import timing as rules
from hbmols.problems.shop.general.resources.serial.facts import after_wait, next_period, period_at
from hbmols.problems.shop.general.resources.serial.task import RUN, SETUP


@inlined
def free_from(queues: Queues, seat: int, resource: int, amount: int) -> int:
    """When that much of the resource is free, after that seat of its queue."""
    return queues.free[queues.row[seat] + in_units(queues, resource, amount) - 1]


@compiled
def find(queues: Queues, earliest: int) -> int:
    """Set the start and the end of the task, whose resources are free after the seats `before`.

    Returns the index of the seat whose crew was too small for it to start sooner, or 0.
    """
    facts, task, periods, held = queues.facts, queues.task, queues.facts.periods, 0
    period, shift = period_at(periods, earliest)
    moment, start, done, steady = earliest, NONE, 0, queues.steady[task.step]
    while done < task.time:
        close, phase = periods.edges[period + 1] + shift, SETUP if done < task.setup else RUN
        if tasks.works(task, phase, period):
            # Where a crew is smaller than at its largest, more of its units must be free.
            retry, is_whole = moment, True
            for index in range(task.count):
                resource, amount = task.resource[index], task.amounts[phase, index]
                away = facts.counts[resource] - periods.levels[period, task.column[index]]
                if away and amount:
                    free = free_from(queues, queues.before[index + 1], resource, amount + away)
                    held, retry = index + 1 if free > retry else held, max(retry, free)
                    is_whole = False
            if retry > moment:
                moment, start, done = min(retry, close), NONE, 0
            else:
                if start == NONE:
                    start = moment
                    steady[0], steady[1] = periods.edges[period] + shift, close * is_whole
                work = min(close - moment, (task.setup if phase == SETUP else task.time) - done)
                moment, done = moment + work, done + work
        else:
            moment = close
        if moment == close:
            period, shift = next_period(periods, period, shift)
        queues.meter.work += 15
    task.start, task.end = moment if start == NONE else start, moment
    return held


@compiled
def time_node(queues: Queues, node: int) -> None:
    """Time it from those before it, bring the totals up to date, and mark what that makes stale."""
    facts, draft, first = queues.facts, queues.draft, queues.first_seat[node]
    machine, time = facts.machine[draft.mode[node]], facts.time[draft.mode[node]]
    earliest = queues.opens[machine] if queues.fixed[node] == NONE else queues.fixed[node]
    earliest, mate = max(earliest, _ready(queues, node)), draft.mate[node]
    while mate != node:
        earliest = max(earliest, _ready_by_rule(queues, mate))
        time, mate = max(time, facts.time[draft.mode[mate]]), draft.mate[mate]
    ahead, changeover, held = facts.steps, 0, NONE
    if queues.queue[first] != NONE:
        ahead = queues.owner[queues.previous[first]]
    if ahead < facts.steps:
        before, family = facts.family[ahead], facts.family[node]
        changeover = rules.changeover(facts, machine, before, family)
        free = rules.changed_over(facts, machine, draft.end[ahead], before, family)
        held, earliest = first if free >= earliest else held, max(earliest, free)
    stop = first + 1
    while stop < queues.first_seat[node + 1] and queues.queue[stop] != NONE:
        free = queues.free[queues.row[queues.previous[stop]] + abs(queues.taken[stop]) - 1]
        held, earliest, stop = stop if free >= earliest else held, max(earliest, free), stop + 1
    write(queues.times, queues.earliest, node, earliest)
    queues.held_in[node], start, end = held, earliest, earliest + time
    setup_end = start + facts.setup[node]
    if not queues.steady[node, 0] <= start <= end <= queues.steady[node, 1]:
        setup_end = _find_for_node(queues, node, earliest, time)
        start, end = queues.task.start, queues.task.end
    for seat in range(first + 1, stop):
        _release(queues, seat, end if queues.taken[seat] > 0 else setup_end)
    if queues.queue[first] != NONE:
        after, latest = queues.owner[queues.following[first]], max(end, draft.end[node])
        if end != draft.end[node] and (
            latest >= queues.earliest[after] or queues.changeover[after]
        ):
            mark(queues, after)
        if len(facts.shared) and _count_changes(queues, node, ahead):
            mark(queues, after)
    queues.new_end_count = 0
    while True:
        _record(queues, mate, start, end, changeover * (mate == node))
        mate = draft.mate[mate]
        if mate == node:
            break
    queues.meter.work += 60 + 20 * (stop - first)


@inlined
def _ready(queues: Queues, step: int) -> int:
    facts, draft = queues.facts, queues.draft
    ready = facts.release[facts.job[step]]
    for link in range(facts.awaited.first[step], facts.awaited.first[step + 1]):
        other = facts.awaited.items[link]
        if facts.first_lot[other] < facts.first_lot[other + 1]:
            return _ready_by_rule(queues, step)
        ready = max(ready, after_wait(facts, other, draft.end[other]))
    return ready


@compiled
def _ready_by_rule(queues: Queues, step: int) -> int:
    """By the builder's whole rule, which knows of lots."""
    tasks.take(queues.task, queues.draft, step)
    queues.meter.work += 60
    return rules.ready(queues.task, queues.draft, step, FAR)


@compiled
def _find_for_node(queues: Queues, node: int, earliest: int, time: int) -> int:
    """Leaves the task timed, and returns when its setup ends."""
    task, first = queues.task, queues.first_seat[node]
    tasks.take(task, queues.draft, node)
    for index in range(1, task.count + 1):
        queues.before[index] = queues.previous[first + index]
    task.time = time
    held = find(queues, earliest)
    if held:
        queues.held_in[node] = first + held
    queues.meter.work += 40
    return tasks.end_of(task, SETUP, task.start, task.setup) if task.setup else task.start


@inlined
def _release(queues: Queues, seat: int, end: int) -> None:
    """The seat takes the units that are free soonest, until `end`. Its row keeps the others."""
    free, count = queues.free, queues.units[queues.queue[seat] - queues.machines]
    before, old = queues.row[queues.previous[seat]], queues.row[seat]
    new, taken, differences = queues.both_rows[seat] - old, abs(queues.taken[seat]), 0
    for unit in range(count):
        moment = min(end, free[before + unit + taken]) if unit + taken < count else end
        free[new + unit] = moment = max(moment, free[before + unit])
        differences |= moment ^ free[old + unit]
    if differences:
        write(queues.links, queues.row, seat, new)
        after = queues.owner[queues.following[seat]]
        if count > 1 or max(free[new], free[old]) >= queues.earliest[after]:
            mark(queues, after)


@inlined
def _record(queues: Queues, step: int, start: int, end: int, changeover: int) -> None:
    facts, draft, totals, was_end = (
        queues.facts,
        queues.draft,
        queues.totals,
        queues.draft.end[step],
    )
    if (
        changeover != queues.changeover[step]
        or draft.mode[step] != queues.counted_mode[step]
        or queues.fixed[step] != NONE
        or queues.missed[step]
    ):
        _count(queues, step, start, changeover)
    write(queues.times, draft.start, step, start)
    first, stop = facts.followers.first[step], facts.followers.first[step + 1]
    if facts.first_lot[step] < facts.first_lot[step + 1]:
        is_new = _end_lots(queues, step) or end != was_end
        for link in range(first, stop * is_new):
            mark(queues, draft.opener[facts.followers.items[link]])
    if end == was_end:
        return
    write(queues.times, draft.end, step, end)
    queues.new_ends[queues.new_end_count, 0], queues.new_ends[queues.new_end_count, 1] = (
        step,
        was_end,
    )
    queues.new_end_count += 1
    ready = after_wait(facts, step, end)
    latest = max(ready, after_wait(facts, step, was_end))
    for link in range(first, stop):
        follower = draft.opener[facts.followers.items[link]]
        if latest >= queues.earliest[follower]:
            mark(queues, follower)
    if step + 1 == facts.first_step[facts.job[step] + 1]:
        note(queues.times, totals.completion, facts.job[step])
        sums.complete(totals, facts.job[step], ready)


@compiled
def _count(queues: Queues, step: int, start: int, changeover: int) -> None:
    """Bring up to date what the step adds to the totals, whatever its end."""
    values, mode = queues.totals.values, queues.draft.mode[step]
    missed = (start - queues.fixed[step]) * (queues.fixed[step] != NONE)
    values[sums.CHANGEOVER] += changeover - queues.changeover[step]
    values[sums.VIOLATION] += missed - queues.missed[step]
    write(queues.times, queues.changeover, step, changeover)
    write(queues.times, queues.missed, step, missed)
    if mode != queues.counted_mode[step]:
        _count_mode(queues, queues.counted_mode[step], -1)
        _count_mode(queues, mode, 1)
        write(queues.links, queues.counted_mode, step, mode)


@compiled
def _end_lots(queues: Queues, step: int) -> bool:
    """Returns whether one arrives at another time than before."""
    first, stop = queues.facts.first_lot[step], queues.facts.first_lot[step + 1]
    arrival, noted, differences = queues.draft.arrival, queues.times.count, 0
    for lot in range(first, stop):
        note(queues.times, arrival, lot)
    tasks.take(queues.task, queues.draft, step)
    queues.task.start = queues.draft.start[step]
    rules.end_lots(queues.task, queues.draft, step)
    for lot in range(first, stop):
        differences |= arrival[lot] ^ queues.times.entries[noted + lot - first, 1]
    queues.meter.work += 30 * (stop - first)
    return differences != 0


@compiled
def _count_mode(queues: Queues, mode: int, sign: int) -> None:
    facts, totals = queues.facts, queues.totals
    if mode != NONE and facts.machine[mode] != facts.no_machine:
        note(queues.times, totals.load, facts.machine[mode])
        totals.load[facts.machine[mode]] += sign * facts.time[mode]
        totals.values[sums.WORKLOAD] += sign * facts.time[mode]


@compiled
def _count_changes(queues: Queues, node: int, ahead: int) -> bool:
    """Within a load, any order counts as kept. Returns whether the next node must count anew."""
    facts, draft, step = queues.facts, queues.draft, node
    machine = facts.machine[draft.mode[node]]
    last = before = queues.last_shared[ahead] if ahead < facts.steps else NONE
    while True:
        changes, was_after = 0, facts.earlier_previous[step]
        if facts.earlier_place[step] < facts.steps:
            follows = was_after == before or (was_after != NONE and draft.opener[was_after] == node)
            changes = int(facts.earlier_machine[step] != machine or not follows)
            if last == before or facts.earlier_place[step] > facts.earlier_place[last]:
                last = step
        if changes != queues.changes[step]:
            total = queues.change_count[0] + changes - queues.changes[step]
            write(queues.links, queues.change_count, 0, total)
            write(queues.links, queues.changes, step, changes)
        step = draft.mate[step]
        if step == node:
            break
    is_new = last != queues.last_shared[node]
    write(queues.links, queues.last_shared, node, last)
    return is_new


@inlined
def mark(queues: Queues, step: int) -> None:
    """Have it timed again, if it is a node."""
    slot = int(queues.slot[step])
    if slot != NONE:
        word = slot >> SHIFT
        queues.pending[word] |= 1 << (slot & WORD - 1)
        queues.first_word = min(queues.first_word, word)
        queues.last_word = max(queues.last_word, word)


@compiled
def mark_stale(queues: Queues) -> int:
    """Mark the nodes that the trial's moves concern. Returns the last of their slots."""
    last = 0
    queues.first_word, queues.last_word = len(queues.pending), -1
    for index in range(queues.stale_count):
        mark(queues, queues.stale[index])
        last = max(last, queues.slot[queues.stale[index]])
    return last


@inlined
def next_marked(queues: Queues) -> int:
    """Take the mark off the first node that has one, and return it; or NONE."""
    while queues.first_word <= queues.last_word:
        bits = queues.pending[queues.first_word]
        if bits:
            queues.pending[queues.first_word] = bits & bits - 1
            return queues.node_at[queues.first_word * WORD + lanes.lowest_bit(bits)]
        queues.first_word += 1
    return NONE


@inlined
def drop_marks(queues: Queues) -> None:
    for word in range(queues.first_word, queues.last_word + 1):
        queues.pending[word] = 0
