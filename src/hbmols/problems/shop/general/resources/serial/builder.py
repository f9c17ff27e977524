"""Times a draft, from the first place at which it differs from the present plan."""

from collections.abc import Sequence

import numpy as np

from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.kernel import Current
from hbmols.problems.meter import Meter
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.graph.totals import Totals
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import WITH_NEXT, Listing
from hbmols.problems.shop.general.resources.serial import bookings as booked
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial import timing
from hbmols.problems.shop.general.resources.serial.bookings import Bookings
from hbmols.problems.shop.general.resources.serial.choice import Chooser, choose, new_chooser
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.facts import Facts, after_wait, new_facts
from hbmols.problems.shop.general.resources.serial.task import Task
from hbmols.problems.shop.objectives import CHANGES

# What the builder may choose anew for a step.
NOTHING, CREW, MODE_AND_CREW = range(3)
_CHECKPOINTS, _LEAST_STRIDE = 12, 8
# About the nanoseconds of a step, and of each round of `Task.effort`.
_WORK_OF_A_STEP, _WORK_OF_EFFORT = 30, 8


class Builder(State):
    facts: Facts
    task: Task
    chooser: Chooser
    meter: Meter
    totals: Totals
    present: Draft
    draft: Draft
    first_change: int
    # The bookings of the present plan after about every `stride` places. The first `known` hold.
    checkpoints: tuple[Bookings, ...]
    stride: int
    known: int
    changes_at: int  # which objective is "changes", or NONE
    members: Array  # scratch: [step] the next of its booking; [steps + opener] the first


def new_builder(listing: Listing, objectives: Sequence[str], meter: Meter, rng: Rng) -> Builder:
    facts = new_facts(listing)
    stride = max(_LEAST_STRIDE, facts.steps // (_CHECKPOINTS + 1) + 1)
    bookings, *checkpoints = booked.new_bookings(listing, 2 + facts.steps // stride)
    task = tasks.new_task(facts, bookings)
    return Builder(
        facts=facts,
        task=task,
        chooser=new_chooser(task, rng),
        meter=meter,
        totals=sums.new_totals(
            listing.shop, ["makespan" if k == CHANGES else k for k in objectives]
        ),
        changes_at=objectives.index(CHANGES) if CHANGES in objectives else NONE,
        members=zeros(2 * facts.steps, np.int32),
        present=drafts.new_draft(facts),
        draft=drafts.new_draft(facts),
        checkpoints=tuple(checkpoints),
        stride=stride,
    )


@compiled
def first_change(builder: Builder) -> int:
    """The first place at which the draft differs from the present plan, or the number of steps."""
    facts, draft, present = builder.facts, builder.draft, builder.present
    for place in range(facts.steps):
        step = draft.order[place]
        if (
            step != present.order[place]
            or draft.mode[step] != present.mode[step]
            or draft.marks[step] != present.marks[step]
        ):
            return place
        if facts.choices[step]:
            for demand in range(facts.first_demand[step], facts.first_demand[step + 1]):
                if draft.crew[demand] != present.crew[demand]:
                    return place
    return facts.steps


@compiled
def begin(builder: Builder, place: int) -> None:
    """Book the steps before that place, where the draft and its times are the present plan's."""
    draft, bookings = builder.draft, builder.task.bookings
    while place and draft.marks[draft.order[place - 1]] & WITH_NEXT:
        place -= 1
    builder.first_change, count = place, builder.known
    while count and builder.checkpoints[count - 1].place > place:
        count -= 1
    if count:
        booked.copy(builder.checkpoints[count - 1], bookings)
    else:
        booked.clear(bookings)
    builder.meter.work += 3 * builder.facts.steps + 2 * place
    while bookings.place < place:
        _time_next(builder, draft.start[draft.order[bookings.place]], False)
        is_due = bookings.place >= (builder.known + 1) * builder.stride
        if is_due and not draft.marks[draft.order[bookings.place - 1]] & WITH_NEXT:
            booked.copy(bookings, builder.checkpoints[builder.known])
            builder.known += 1


@compiled
def append(builder: Builder, freedom: int) -> bool:
    """Time the next task of the list. Returns whether its crew is ever there with its machine."""
    place, start = builder.task.bookings.place, 0
    if freedom != NOTHING:
        start = choose(builder.chooser, builder.draft, place, freedom == MODE_AND_CREW)
    return _time_next(builder, start, freedom == MODE_AND_CREW)


@compiled
def starts_by(builder: Builder, moment: int) -> bool:
    """Whether the next task of the list would, as it is."""
    task, draft, place = builder.task, builder.draft, builder.task.bookings.place
    tasks.take(task, draft, draft.order[place])
    if builder.facts.choices[task.step] and not tasks.is_possible(task):
        return False
    timing.find(task, draft, timing.earliest_start(task, draft, place), FAR)
    builder.meter.work += _WORK_OF_A_STEP
    return task.start <= moment


@compiled
def _time_next(builder: Builder, known_start: int, adapting: bool) -> bool:
    task, draft, place = builder.task, builder.draft, builder.task.bookings.place
    tasks.take(task, draft, draft.order[place])
    if builder.facts.choices[task.step] and not tasks.is_possible(task):
        return False
    if draft.marks[task.step] & WITH_NEXT:
        timing.gather_load(task, draft, place, adapting)
    # A task of no time has several places at one moment, so its start does not tell which.
    earliest = max(timing.earliest_start(task, draft, place), known_start * (task.time > 0))
    timing.find(task, draft, earliest, FAR)
    timing.book(task, draft)
    builder.meter.work += _WORK_OF_A_STEP + _WORK_OF_EFFORT * task.effort
    task.effort = 0
    return True


@inlined
def is_done(builder: Builder) -> bool:
    return builder.task.bookings.place == builder.facts.steps


@compiled
def build(builder: Builder, place: int, freedom: int, costs: Array) -> None:
    """Time the draft from that place on, and write its costs."""
    begin(builder, place)
    while not is_done(builder) and append(builder, freedom):
        pass
    write_costs(builder, costs)


@compiled
def write_costs(builder: Builder, costs: Array) -> None:
    """The objectives and the violation, which is infinite unless the draft was timed to its end."""
    facts, draft, totals = builder.facts, builder.draft, builder.totals
    for job in range(len(facts.release)):
        step = facts.first_step[job + 1] - 1
        totals.completion[job] = after_wait(facts, step, draft.end[step])
        if draft.backward:
            totals.completion[job] = draft.end[facts.first_step[job]] + facts.release[job]
    sums.add_up(totals)
    totals.values[sums.CHANGEOVER] = builder.task.bookings.changeover
    if totals.wanted[sums.WORKLOAD] or totals.wanted[sums.MAX_WORKLOAD]:
        _add_up_loads(builder)
    builder.meter.work += sums.write_costs(totals, costs) + 4 * len(facts.release)
    if builder.changes_at != NONE:
        costs[builder.changes_at] = _count_changes(builder) if is_done(builder) else 0
    costs[len(costs) - 1] = np.inf
    if is_done(builder) and not builder.task.bookings.overflowed:
        costs[len(costs) - 1] = timing.missed_pins(builder.task, draft)


@compiled
def _count_changes(builder: Builder) -> int:
    facts, bookings, members, count = builder.facts, builder.task.bookings, builder.members, 0
    for step in range(facts.steps):
        members[facts.steps + step] = NONE
    for index in range(len(facts.shared) - 1, -1, -1):
        step = facts.shared[index]
        first = facts.steps + builder.draft.opener[step]
        members[step], members[first] = members[first], step
    for machine in range(len(bookings.row_stop)):
        last = NONE
        for row in range(bookings.first_row[machine], bookings.row_stop[machine]):
            step = members[facts.steps + bookings.rows[row, booked.STEP]]
            while step != NONE:
                moved = facts.earlier_machine[step] != machine
                count += moved or facts.earlier_previous[step] != last
                last, step = step, members[step]
    builder.meter.work += 5 * facts.steps
    return count


@inlined
def _add_up_loads(builder: Builder) -> None:
    facts, totals = builder.facts, builder.totals
    totals.values[sums.WORKLOAD] = 0
    for machine in range(len(totals.load)):
        totals.load[machine] = 0
    for step in range(facts.steps):
        mode = builder.draft.mode[step]
        if facts.machine[mode] != facts.no_machine:
            totals.load[facts.machine[mode]] += facts.time[mode]
            totals.values[sums.WORKLOAD] += facts.time[mode]


@compiled
def accept(builder: Builder) -> None:
    """The draft becomes the present plan."""
    drafts.copy(builder.draft, builder.present)
    while builder.known and builder.checkpoints[builder.known - 1].place > builder.first_change:
        builder.known -= 1


@compiled
def note_if_nearest(builder: Builder, costs: Array, current: Current) -> None:
    """Keep the draft if none so far has missed its pins by less."""
    last = len(costs) - 1
    if len(builder.facts.pinned) and costs[last] < current.nearest_costs[last]:
        drafts.write(builder.draft, current.nearest)
        for row in range(len(costs)):
            current.nearest_costs[row] = costs[row]
