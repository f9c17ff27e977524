"""The queues of a plan, and the changes that keep them linked.

A *node* is a step, or the step that opens a load. Each has a *slot*, and comes after all that its
steps await. Slots are sparse, so that a node moves alone. A node has a *seat* in the queue of its
machine, and in that of each resource which it holds. A queue is a ring of seats in the order of
their slots, closed by a seat of its own. The machines' queues are numbered first.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.journal import Journal, new_journal, take_back, write
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.meter import Meter
from hbmols.problems.shop.general.graph.totals import VIOLATION, Totals, add_up, new_totals
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import Listing
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial.builder import Builder
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.facts import Facts, after_wait
from hbmols.problems.shop.general.resources.serial.task import RUN, SETUP, Task
from hbmols.problems.shop.objectives import KINDS

GAP = 8  # between the slots of neighbours, once they are sorted
MOST_MOVES = 10  # of nodes, in a trial
_MOST_UNITS, _MOST_UNITS_IN_ALL = 256, 2**22
# Only so many bits of a word are used, so that no arithmetic on it overflows.
WORD, SHIFT = 32, 5


class Queues(State):
    facts: Facts
    task: Task
    meter: Meter
    totals: Totals
    draft: Draft  # its wishes are the steps, as they were last sorted
    handled: bool  # if not, the arrays for the resources' units are too small to use
    machines: int
    links: Journal
    times: Journal
    # By resource: the amount of which all needs are multiples, and how many such units there are.
    unit: Array
    units: Array
    # By step, and last for the seats that close the queues.
    first_seat: Array
    slot: Array  # NONE unless it is a node
    fixed: Array  # the start of a leading step, or NONE
    # By step: what it adds to the totals.
    counted_mode: Array
    changeover: Array
    missed: Array
    changes: Array
    last_shared: Array  # up to it on its machine, the last step that the plan in force has
    earliest: Array  # when its jobs, its machine and its resources were all there for it
    steady: Array  # [step, 2]: a period in which it works and its whole crews are there, or none
    held_in: Array  # the seat at which it waited last when it was timed, or NONE
    # By seat.
    owner: Array
    queue: Array  # or NONE
    previous: Array
    following: Array
    taken: Array  # how many units it holds, or minus that if only through the setup
    # Where `free` says when each unit is free after it, soonest first. It uses two rows in turn.
    row: Array
    both_rows: Array  # their sum
    free: Array
    opens: Array  # [machine]: when its running and frozen steps have ended
    node_at: Array  # [slot]
    # As of the last sorting: the nodes' starts, and each queue's seat before each bucket of slots.
    nodes: int
    starts: Array
    hints: Array
    bucket_bits: int
    before: Array  # scratch: the seats that the task follows, its machine's first
    # The steps whose ends changed when the last node was timed, each with its end before that.
    new_ends: Array
    new_end_count: int
    # The trial: the bits of the slots to time, the words between which they lie, and the nodes that
    # will be marked there once the moves are over.
    pending: Array
    first_word: int
    last_word: int
    stale: Array
    stale_count: int
    values: Array  # the totals before it
    change_count: Array  # [1]: the objective "changes"


def new_queues(listing: Listing, builder: Builder) -> Queues:
    shop, resources, facts = listing.shop, listing.resources, builder.facts
    steps, machines = shop.steps, len(shop.calendars)
    unit, units, widths = _units(listing)
    has_worker = np.maximum.reduceat(resources.worker, shop.first_mode[:-1]) != NONE
    held = np.diff(resources.first_demand) + has_worker
    handled = not listing.one_order and widths.max() <= _MOST_UNITS
    handled &= widths @ held <= _MOST_UNITS_IN_ALL
    queues, first_seat = machines + len(units), np.cumsum([0, *(1 + held)])
    owner = np.append(np.repeat(np.arange(steps), 1 + held), np.full(queues, steps))
    seats, slots = len(owner), GAP * (steps + 2)
    width = np.append(widths * handled, 0)[owner]
    width[first_seat[:-1]] = 0
    # The seats that close the queues share a row of zeros.
    row = np.where(owner < steps, _MOST_UNITS + np.cumsum(2 * width) - 2 * width, 0)
    genes, times = drafts.sizes_of_draft(facts)
    by_seat = dict.fromkeys(["queue", "previous", "following", "taken", "row"], seats)
    by_step = dict.fromkeys(["slot", "counted_mode", "changes", "last_shared"], steps + 1)
    link_sizes = {"genes": genes, "node_at": slots, "change_count": 1, **by_seat, **by_step}
    # A move relinks a few nodes, and may go round a few loads.
    for_moves = (MOST_MOVES + 2) * 32 * (int(held.max()) + 2 + _largest_load(listing))
    links, linked = new_journal(np.int32, link_sizes, for_moves + seats + 4 * steps)
    time_sizes = {"times": times, "totals": len(shop.due) + machines}
    time_sizes |= dict.fromkeys(["changeover", "missed", "earliest"], steps + 1)
    journal, timed = new_journal(np.int64, time_sizes, times + 6 * steps)
    linked["row"][:], linked["counted_mode"][:], linked["slot"][:] = row, NONE, NONE
    totals = new_totals(shop, [KINDS[kind] for kind in builder.totals.kinds], timed.pop("totals"))
    bucket_bits = int(GAP * queues // 8).bit_length()
    return Queues(
        facts=facts,
        task=tasks.new_task(facts, builder.task.bookings),
        meter=builder.meter,
        totals=totals,
        draft=drafts.draft_in(steps, linked.pop("genes"), timed.pop("times")),
        handled=handled,
        machines=machines,
        links=links,
        times=journal,
        unit=aligned(unit, np.int64),
        units=aligned(units, np.int64),
        first_seat=aligned(first_seat, np.int32),
        fixed=zeros(steps, np.int64),
        steady=zeros((steps, 2), np.int64),
        held_in=zeros(steps, np.int32),
        new_ends=zeros((steps, 2), np.int64),
        owner=aligned(owner, np.int32),
        both_rows=aligned(2 * row + width, np.int32),
        free=zeros(_MOST_UNITS + 2 * width.sum() + 1, np.int64),
        opens=zeros(machines, np.int64),
        starts=zeros(steps + 2, np.int64),
        hints=zeros((queues, (slots >> bucket_bits) + 1), np.int32),
        bucket_bits=bucket_bits,
        before=zeros(int(held.max()) + 1, np.int32),
        pending=zeros(slots // WORD + 1, np.int64),
        stale=zeros(for_moves, np.int32),
        values=zeros(len(totals.values), np.int64),
        **linked,
        **timed,
    )


def _units(listing: Listing) -> tuple[list[int], Array, Array]:
    """Each resource's unit and their number, and the most that any resource of each step has."""
    resources = listing.resources
    unit = [resources.amount_scale] * len(resources.names)
    for demand in {demand for own in set(resources.demands) for demand in own}:
        for one in demand.able:
            unit[one] = math.gcd(unit[one], demand.amount)
    units = np.array(resources.counts, np.int64) // unit if unit else np.zeros(0, np.int64)
    widest = {
        own: max((units[one] for demand in own for one in demand.able), default=0)
        for own in set(resources.demands)
    }
    by_mode = np.append(units, 0)[resources.worker]
    widths = np.maximum.reduceat(by_mode, listing.shop.first_mode[:-1])
    return unit, units, np.maximum(widths, [widest[own] for own in resources.demands])


def _largest_load(listing: Listing) -> int:
    steps, holds, size = listing.shop.steps, listing.resources.holds.max(), listing.resources.size
    return min(steps, int(holds // size.min())) if size.min() else steps * bool(holds)


@compiled
def clear(queues: Queues) -> None:
    """Take all nodes out. The steps keep their times, so the totals stay true."""
    facts = queues.facts
    for slot in range(len(queues.node_at)):
        queues.node_at[slot] = NONE
    for step in range(queues.facts.steps):
        queues.slot[step] = NONE
    for seat in range(len(queues.queue)):
        queues.queue[seat], queues.previous[seat], queues.following[seat] = NONE, seat, seat
    for job in range(len(facts.release)):
        last = facts.first_step[job + 1] - 1
        queues.totals.completion[job] = after_wait(facts, last, queues.draft.end[last])
    add_up(queues.totals)
    for step in range(queues.facts.steps):
        queues.totals.values[VIOLATION] += queues.missed[step]
    queues.meter.work += 10 * queues.facts.steps


@inlined
def begin(queues: Queues) -> None:
    """Keep the plan as it is now, and start a new trial."""
    queues.links.count = queues.times.count = queues.stale_count = 0
    lanes.copy(queues.totals.values, queues.values)


@compiled
def undo(queues: Queues) -> None:
    """Go back to the plan at `begin`."""
    queues.meter.work += queues.links.count + queues.times.count
    for index in range(queues.stale_count):
        queues.steady[queues.stale[index], 1] = 0
    take_back(queues.links)
    take_back(queues.times)
    lanes.copy(queues.values, queues.totals.values)
    queues.totals.peak_fell = False


@inlined
def closing_seat(queues: Queues, queue: int) -> int:
    return queues.first_seat[queues.facts.steps] + queue


@inlined
def is_movable(queues: Queues, node: int) -> bool:
    return queues.slot[node] != NONE and queues.fixed[node] == NONE


@inlined
def machine_of(queues: Queues, step: int) -> int:
    return queues.facts.machine[queues.draft.mode[step]]


@inlined
def in_units(queues: Queues, resource: int, amount: int) -> int:
    return 1 if amount == queues.unit[resource] else amount // queues.unit[resource]


@compiled
def seat_before(queues: Queues, queue: int, slot: int) -> int:
    """The queue's last seat before that slot."""
    closing, owner = closing_seat(queues, queue), queues.owner
    seat, bucket = queues.previous[closing], slot >> queues.bucket_bits
    if queues.slot[owner[seat]] < slot:
        return seat
    seat = queues.hints[queue, bucket]
    while seat != closing and queues.queue[seat] != queue:
        bucket -= 1
        seat = queues.hints[queue, bucket] if bucket >= 0 else closing
    while queues.slot[owner[seat]] >= slot:
        seat = queues.previous[seat]
    while queues.slot[owner[queues.following[seat]]] < slot:
        seat = queues.following[seat]
    return seat


@compiled
def slot_at(queues: Queues, moment: int) -> int:
    """One between the nodes that started before that moment and the others."""
    first, count = 0, queues.nodes
    while count > 1:
        half = count >> 1
        first += half * (queues.starts[first + half - 1] < moment)
        count -= half
    return GAP * (first + (queues.starts[first] < moment)) + GAP // 2


@inlined
def make_stale(queues: Queues, step: int) -> None:
    queues.stale[queues.stale_count] = step
    queues.stale_count += step < queues.facts.steps


@compiled
def unlink(queues: Queues, node: int) -> None:
    links = queues.links
    for seat in range(queues.first_seat[node], queues.first_seat[node + 1]):
        if queues.queue[seat] != NONE:
            before, after = queues.previous[seat], queues.following[seat]
            write(links, queues.following, before, after)
            write(links, queues.previous, after, before)
            write(links, queues.queue, seat, NONE)
            make_stale(queues, queues.owner[after])
    write(links, queues.node_at, queues.slot[node], NONE)
    write(links, queues.slot, node, NONE)


@inlined
def queue_of(queues: Queues, index: int) -> int:
    """That of the task's seat with this index, or NONE."""
    task = queues.task
    if index:
        return queues.machines + task.resource[index - 1]
    return task.machine if task.machine != queues.facts.no_machine else NONE


@compiled
def link(queues: Queues, node: int, slot: int, turn: int) -> bool:
    """Put a node in at the first empty slot from there, going by `turn`, if there is one."""
    links, task = queues.links, queues.task
    while 0 <= slot < len(queues.node_at) and queues.node_at[slot] != NONE:
        slot += turn
    if not 0 <= slot < len(queues.node_at):
        return False
    tasks.take(task, queues.draft, node)
    for index in range(task.count + 1):
        seat, queue = queues.first_seat[node] + index, queue_of(queues, index)
        if queue != NONE:
            before = seat_before(queues, queue, slot)
            after = queues.following[before]
            write(links, queues.following, before, seat)
            write(links, queues.previous, after, seat)
            write(links, queues.previous, seat, before)
            write(links, queues.following, seat, after)
            write(links, queues.queue, seat, queue)
            make_stale(queues, queues.owner[after])
    for index in range(task.count):
        taken = in_units(queues, task.resource[index], task.amounts[SETUP, index])
        seat = queues.first_seat[node] + index + 1
        write(links, queues.taken, seat, taken if task.amounts[RUN, index] else -taken)
    queues.steady[node, 1] = 0
    write(links, queues.node_at, slot, node)
    write(links, queues.slot, node, slot)
    make_stale(queues, node)
    queues.meter.work += 40 + 40 * task.count
    return True
