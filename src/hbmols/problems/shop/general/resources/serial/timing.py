"""When a task starts: at the first moment that its jobs allow, and that moves no other."""

from hbmols.native.state import compiled, inlined
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT
from hbmols.problems.shop.general.resources.serial import bookings as booked
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial.bookings import (
    END,
    FAMILY,
    ROOM,
    START,
    STEP,
    TIME,
)
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.facts import Facts, after_wait
from hbmols.problems.shop.general.resources.serial.task import RUN, SETUP, Task


@compiled
def gather_load(task: Task, draft: Draft, place: int, adapting: bool) -> None:
    """Add the steps after that place that share its load. If `adapting`, they take its oven."""
    facts, last = task.facts, task.step
    if facts.rank[last] < facts.steps or not facts.holds[task.machine]:
        return
    while draft.marks[last] & WITH_NEXT and place + task.members < facts.steps:
        step = draft.order[place + task.members]
        for mode in range(facts.first_mode[step], facts.first_mode[step + 1] * adapting):
            if facts.machine[mode] == task.machine:
                draft.mode[step] = mode
        if (
            facts.machine[draft.mode[step]] != task.machine
            or facts.family[step] != facts.family[last]
            or task.size + facts.size[step] > facts.holds[task.machine]
        ):
            return
        for link in range(facts.awaited.first[step], facts.awaited.first[step + 1]):
            for member in range(place, place + task.members):
                if draft.order[member] == facts.awaited.items[link]:
                    return
        task.time = max(task.time, facts.time[draft.mode[step]])
        task.size, task.members, last = task.size + facts.size[step], task.members + 1, step


@compiled
def ready(task: Task, draft: Draft, step: int, rank: int) -> int:
    """The first start that the step's job allows. Only steps of a rank below `rank` count."""
    facts, moment = task.facts, 0
    if draft.backward:
        for link in range(facts.followers.first[step], facts.followers.first[step + 1]):
            moment = max(moment, draft.end[facts.followers.items[link]])
        return moment + facts.wait[step]
    for link in range(facts.awaited.first[step], facts.awaited.first[step + 1]):
        earlier = facts.awaited.items[link]
        if facts.rank[earlier] >= rank:
            continue
        first = facts.first_lot[earlier]
        if (
            first < facts.first_lot[earlier + 1]
            and draft.arrival[first] != NONE
            and facts.job[earlier] == facts.job[step]
            and task.time > 0
            and not facts.holds[task.machine]
            and task.machine != facts.no_machine
        ):
            moment = max(moment, _ready_for_lots(task, draft, earlier))
        else:
            moment = max(moment, after_wait(facts, earlier, draft.end[earlier]))
    return max(moment, facts.release[facts.job[step]])


@compiled
def _ready_for_lots(task: Task, draft: Draft, earlier: int) -> int:
    """The first start from which the task never runs out of parts."""
    facts, first = task.facts, task.facts.first_lot[earlier]
    lots, start = (
        facts.first_lot[earlier + 1] - first + 1,
        after_wait(facts, earlier, draft.arrival[first]),
    )
    for lot in range(1, lots):
        moment = draft.arrival[first + lot] if lot + 1 < lots else draft.end[earlier]
        moment = after_wait(facts, earlier, moment)
        work = min(lot * (task.time - task.setup) // lots + 1, task.time - task.setup)
        if work:
            moment = tasks.start_to_pass(task, RUN, moment, work) - (task.setup > 0)
        if task.setup:
            moment = tasks.start_to_pass(task, SETUP, moment, task.setup)
        start = max(start, moment)
    return start


@compiled
def earliest_start(task: Task, draft: Draft, place: int) -> int:
    """That which the jobs and the pin of the task at that place allow."""
    facts, moment = task.facts, task.facts.not_before[task.step]
    rank = facts.rank[task.step] + (facts.rank[task.step] == facts.steps)
    for member in range(place, place + task.members):
        moment = max(moment, ready(task, draft, draft.order[member], rank))
    return moment


@inlined
def changeover(facts: Facts, machine: int, before: int, after: int) -> int:
    """Between two families."""
    return facts.changeovers[facts.table[machine], before, after] if facts.table[machine] else 0


@inlined
def changed_over(facts: Facts, machine: int, free: int, before: int, after: int) -> int:
    """When a machine that is free then has changed from one family to the other."""
    time = changeover(facts, machine, before, after)
    if not time:
        return free
    return moment_of(facts.hours[machine], worked_by(facts.hours[machine], free) + time)


@compiled
def find(task: Task, draft: Draft, earliest: int, until: int) -> bool:
    """Set where the task fits first. Gives up once it cannot end before `until`."""
    facts, rows, machine = task.facts, task.bookings.rows, task.machine
    first, stop = task.bookings.first_row[machine], task.bookings.row_stop[machine]
    family, is_oven = facts.family[task.step], facts.holds[machine] > 0
    row = _first_row(task, earliest, facts.one_order or draft.marks[task.step] & BEHIND > 0)
    task.joins = False
    while earliest + task.time < until:
        start = earliest
        if row > first:
            if is_oven and _can_join(task, row - 1, earliest):
                task.start, task.end = rows[row - 1, START], rows[row - 1, END]
                task.row, task.joins = row - 1, True
                return True
            start = max(start, rows[row - 1, END])
            if start + task.time >= until:
                return False
            if row == stop or start + task.time <= rows[row, START]:
                free = changed_over(
                    facts, machine, rows[row - 1, END], rows[row - 1, FAMILY], family
                )
                start = max(start, free)
        if row == stop or start + task.time <= rows[row, START]:
            retry = tasks.walk(task, start, False)
            if retry:
                earliest = retry
                continue
            if row == stop or (
                task.start < rows[row, END]
                and task.end <= rows[row, START]
                and changed_over(facts, machine, task.end, family, rows[row, FAMILY])
                <= rows[row, START]
            ):
                task.row = row
                return True
        row += 1
    return False


@inlined
def _first_row(task: Task, earliest: int, behind: bool) -> int:
    """The first before which the task may go."""
    facts, rows = task.facts, task.bookings.rows
    first, row = task.bookings.first_row[task.machine], task.bookings.row_stop[task.machine]
    while row > first and rows[row - 1, END] > earliest:
        step = rows[row - 1, STEP]
        if facts.firm[step] or (behind and facts.rank[step] == facts.steps):
            break
        row -= 1
    task.effort += (task.bookings.row_stop[task.machine] - row) >> 2
    return row


@inlined
def _can_join(task: Task, row: int, earliest: int) -> bool:
    facts, load = task.facts, task.bookings.rows[row]
    return (
        load[START] >= earliest
        and load[FAMILY] == facts.family[task.step]
        and load[ROOM] >= task.size
        and load[TIME] >= task.time
        and facts.firm[load[STEP]] == facts.firm[task.step]
    )


@compiled
def added_changeover(task: Task) -> int:
    """By how much the task, where it was found to fit, lengthens its machine's changeovers."""
    facts, rows, machine, row = task.facts, task.bookings.rows, task.machine, task.row
    if task.joins or not facts.table[machine]:
        return 0
    family, added = facts.family[task.step], 0
    has_before = row > task.bookings.first_row[machine]
    if has_before:
        added += changeover(facts, machine, rows[row - 1, FAMILY], family)
    if row < task.bookings.row_stop[machine]:
        added += changeover(facts, machine, family, rows[row, FAMILY])
        if has_before:
            added -= changeover(facts, machine, rows[row - 1, FAMILY], rows[row, FAMILY])
    return added


@compiled
def book(task: Task, draft: Draft) -> None:
    """Let the task hold its machine and its resources, where it was found to fit."""
    facts, bookings, machine, step = task.facts, task.bookings, task.machine, task.step
    if machine != facts.no_machine:
        row = bookings.rows[task.row]
        if not task.joins:
            bookings.changeover += added_changeover(task)
            booked.open_row(bookings, machine, task.row)
            row[START], row[END], row[TIME] = task.start, task.end, task.time
            row[FAMILY], row[ROOM], row[STEP] = facts.family[step], facts.holds[machine], step
        row[ROOM] -= task.size
        step = row[STEP]
    if task.count:
        tasks.walk(task, task.start, True)
    for place in range(bookings.place, bookings.place + task.members):
        draft.opener[draft.order[place]] = step
    for place in range(bookings.place, bookings.place + task.members):
        step = draft.order[place]
        draft.start[step], draft.end[step] = task.start, task.end
        if facts.first_lot[step] < facts.first_lot[step + 1]:
            end_lots(task, draft, step)
    bookings.place += task.members


@compiled
def end_lots(task: Task, draft: Draft, step: int) -> None:
    """Set when the lots of the task's step arrive."""
    first, work = task.facts.first_lot[step], task.time - task.setup
    lots, done = task.facts.first_lot[step + 1] - first + 1, 0
    if lots > work or task.facts.holds[task.machine]:
        draft.arrival[first] = NONE
        return
    moment = tasks.end_of(task, SETUP, task.start, task.setup)
    for lot in range(1, lots):
        needed = (lot * work + lots - 1) // lots
        moment, done = tasks.end_of(task, RUN, moment, needed - done), needed
        draft.arrival[first + lot - 1] = moment


@compiled
def missed_pins(task: Task, draft: Draft) -> int:
    """By how many ticks in all. Every step must be timed."""
    facts, total = task.facts, 0
    for index in range(len(facts.pinned)):
        step = facts.pinned[index]
        tasks.take(task, draft, step)
        total += max(draft.start[step], ready(task, draft, step, facts.steps + 1)) - facts.pin[step]
    return total
