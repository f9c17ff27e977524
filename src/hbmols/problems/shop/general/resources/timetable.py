"""When a step starts in a shop with resources: the timing rules, in plain Python.

`serial/` states them once more, for compiled code.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hbmols.problems.shop.calendar import Span, span_of
from hbmols.problems.shop.general.resources.attendance import FAR, Piece
from hbmols.problems.shop.general.resources.data import NONE, Crew
from hbmols.problems.shop.general.resources.plans import BEHIND, WITH_NEXT, Listing, Plan

_KEPT_TIMES = 64


class Phase(NamedTuple):
    """A step's setup, or the rest of it."""

    work: int
    works: Sequence[bool]  # by period
    amounts: dict[int, int]  # by resource


class Task(NamedTuple):
    """Steps that are timed together: one with its crew, or a load."""

    modes: Sequence[int]
    machine: int
    family: int
    size: int
    setup: Phase
    run: Phase

    @property
    def time(self) -> int:
        return self.setup.work + self.run.work


class Slot(NamedTuple):
    """A task, timed. Of several slots, the least ends first."""

    end: int
    start: int
    place: int  # in its machine's sequence
    joins: bool  # whether it goes into the load that is there


class Hold(NamedTuple):
    """An amount of a resource, for a piece of a task's work."""

    resource: int
    amount: int
    span: Span
    spare: int  # what others may use meanwhile
    close: int  # until when the task, however late, would need the resource and have no more spare
    after_setup: bool


@dataclass
class Booking:
    """A step or a load on its machine."""

    start: int
    end: int
    time: int
    family: int
    room: int  # what the load can still take
    steps: list[int]


class Profile:
    """How much of a resource is in use: `used[i]` from `edges[i]` on."""

    def __init__(self) -> None:
        self.edges, self.used = [0, FAR], [0, 0]

    def overfull_until(self, begin: int, end: int, most: int) -> int:
        """The end of the last stretch between the two in which more is in use, or 0."""
        for index in range(bisect_right(self.edges, end - 1) - 1, -1, -1):
            if self.used[index] > most:
                return self.edges[index + 1]
            if self.edges[index] <= begin:
                break
        return 0

    def add(self, begin: int, end: int, amount: int) -> None:
        for index in range(self._split(begin), self._split(end)):
            self.used[index] += amount

    def _split(self, moment: int) -> int:
        index = bisect_right(self.edges, moment) - 1
        if self.edges[index] < moment:
            index += 1
            self.edges.insert(index, moment)
            self.used.insert(index, self.used[index - 1])
        return index


class Timetable:
    """A plan that grows by one task at a time, each at the first start that moves no other."""

    def __init__(self, listing: Listing) -> None:
        self.listing, self._shop, self._resources = listing, listing.shop, listing.resources
        shop, self._attendance = listing.shop, listing.resources.attendance
        self.sequences: list[list[Booking]] = [[] for _ in shop.calendars]
        self._firm_rows = [0] * len(shop.calendars)  # up to the last running or frozen booking
        self._passed: dict[object, dict[int, Span]] = {}  # by kind and time: starts that fail
        self._needs: dict[object, tuple[Any, ...]] = {}  # by kind of task: amounts, and periods
        self._profiles = [Profile() for _ in self._resources.names]
        self._not_before, self._firm = listing.not_before.tolist(), listing.firm.tolist()
        # By step, in the order in which they were timed.
        self.bookings: dict[int, Booking] = {}
        self.tasks: dict[int, Task] = {}
        self.arrivals: dict[int, list[int]] = {}  # of its lots, after the wait

    def follow(self, plan: Plan) -> "Timetable":
        """Time a checked plan."""
        place = 0
        while place < len(plan.modes):
            step = self._shop.modes[plan.modes[place]].step
            task = self.task(self._load(plan, place), plan.crews[step])
            assert task is not None
            self.append(task, self.slot(task, bool(plan.marks[step] & BEHIND)))
            place += len(task.modes)
        return self

    def _load(self, plan: Plan, place: int) -> list[int]:
        """The modes from that place on that are timed together."""
        shop, resources, load = self._shop, self._resources, [plan.modes[place]]
        last = first = shop.modes[load[0]]
        if not plan.marks[first.step] & WITH_NEXT or self.listing.leads[first.step]:
            return load
        room = resources.holds[first.machine] - self._size(first.step)
        for number in map(plan.modes.__getitem__, range(place + 1, len(plan.modes))):
            mode = shop.modes[number]
            room -= self._size(mode.step)
            if (
                not (plan.marks[last.step] & WITH_NEXT and resources.holds[mode.machine])
                or (mode.machine, mode.family) != (first.machine, first.family)
                or room < 0
                or any(step not in self.bookings for step in self.listing.awaited[mode.step])
            ):
                break
            load.append(number)
            last = mode
        return load

    def _size(self, step: int) -> int:
        return self._resources.size.item(self._shop.job_of_step[step])

    def task(self, modes: Sequence[int], crew: Crew) -> Task | None:
        """None if the crew and the machine are never there together."""
        resources, members = self._resources, [self._shop.modes[mode] for mode in modes]
        step, _, machine, _, _, family, _ = members[0]
        worker = resources.worker.item(modes[0])
        # Steps with the same needs share their demands.
        kind = machine, worker, id(resources.demands[step]), crew
        if kind not in self._needs:
            held = resources.amounts(step, worker, crew)
            self._needs[kind] = *held, [resources.works(machine, amounts) for amounts in held]
        during, later, works = self._needs[kind]
        if works[0] is None or works[1] is None:
            return None
        time, size, setup = members[0].time, self._size(step), resources.setup.item(step)
        for member in members[1:]:
            time, size = max(time, member.time), size + self._size(member.step)
        phases = Phase(setup, works[0], during), Phase(time - setup, works[1], later)
        return Task(modes, machine, family, size, *phases)

    def ready(self, task: Task) -> int:
        """The first start that its jobs allow, as far as the steps so far tell."""
        shop, ready = self._shop, 0
        takes_lots = task.time and not self._resources.holds[task.machine]
        takes_lots = takes_lots and task.machine != self._resources.no_machine
        for step in (shop.modes[mode].step for mode in task.modes):
            job = shop.job_of_step[step]
            ready = max(ready, shop.release.item(job))
            for earlier in self.listing.awaited[step]:
                arrivals = self.arrivals.get(earlier, [0])
                if not takes_lots or shop.job_of_step[earlier] != job:
                    arrivals = arrivals[-1:]
                ready = max(ready, arrivals[0])
                for lot, arrival in enumerate(arrivals[1:], 1):
                    before = task.setup.work + lot * task.run.work // len(arrivals)
                    ready = max(ready, self._start_to_reach(task, arrival, before))
        return ready

    def _start_to_reach(self, task: Task, moment: int, before: int) -> int:
        """The first start from which the work after the first `before` begins at `moment` or on."""
        setup, work = task.setup, min(before + 1, task.time)
        if work > setup.work:
            moment = self._attendance.start_to_pass(task.run.works, moment, work - setup.work)
            if not setup.work:
                return moment
            moment -= 1
        return self._attendance.start_to_pass(setup.works, moment, setup.work)

    def slot(self, task: Task, behind: bool = False, until: int = FAR) -> Slot:
        """When the task would run, if it came next; or at FAR, if it cannot end before `until`."""
        step, machine = self._shop.modes[task.modes[0]].step, task.machine
        ready = earliest = max(self.ready(task), self._not_before[step])
        if behind or not task.time or self._shop.table[machine] or self._resources.holds[machine]:
            return self._first_slot(task, earliest, behind, until)
        # Bookings only grow, so where a task did not fit, a longer one of its kind never will.
        kind = (
            machine,
            task.setup.work,
            *task.setup.amounts.items(),
            None,
            *task.run.amounts.items(),
        )
        passed = self._passed.setdefault(kind, {})
        for time, (begin, end) in passed.items():
            if time <= task.time and begin <= earliest < end:
                ready, earliest = min(ready, begin) if time == task.time else ready, end
        slot = self._first_slot(task, earliest, behind, until)
        if (
            slot.start < FAR
            and ready <= passed.get(task.time, (FAR,))[0]
            and len(passed) < _KEPT_TIMES
        ):
            passed[task.time] = ready, slot.start
        return slot

    def _first_slot(self, task: Task, earliest: int, behind: bool, until: int) -> Slot:
        time, sequence = task.time, self.sequences[task.machine]
        place = self._first_place(task.machine, earliest, behind or self.listing.one_order)
        is_oven = self._resources.holds[task.machine] > 0
        while earliest + time < until:
            before = sequence[place - 1] if place else None
            after = sequence[place] if place < len(sequence) else None
            if is_oven and before and self._can_join(task, before, earliest):
                return Slot(before.end, before.start, place - 1, True)
            if before and after and before.end + time > after.start:
                place += 1
                continue
            start = earliest
            if before:
                start = max(start, self.changeover(task.machine, before, task.family)[1])
            if not after or start + time <= after.start:
                start, end, retry = self._try(task, start)
                if retry:
                    earliest = retry
                    continue
                own = Booking(start, end, time, task.family, 0, [])
                if not after or (
                    start < after.end
                    and self.changeover(task.machine, own, after.family)[1] <= after.start
                ):
                    return Slot(end, start, place, False)
            place += 1
        return Slot(FAR, FAR, 0, False)

    def _first_place(self, machine: int, earliest: int, behind: bool) -> int:
        sequence = self.sequences[machine]
        least = len(sequence) if behind else 0
        while least and self.listing.leads[sequence[least - 1].steps[0]]:
            least -= 1
        least = max(least, self._firm_rows[machine])
        return bisect_right(sequence, earliest, least, key=lambda booking: booking.end)

    def _can_join(self, task: Task, load: Booking, earliest: int) -> bool:
        step = self._shop.modes[task.modes[0]].step
        return (
            load.start >= earliest
            and load.family == task.family
            and load.room >= task.size
            and load.time >= task.time
            and self._firm[load.steps[0]] == self._firm[step]
        )

    def changeover(self, machine: int, before: Booking, family: int) -> tuple[int, int, int]:
        """The start, the end and the time of the one that follows a booking."""
        time = self._shop.changeovers.item(self._shop.table.item(machine), before.family, family)
        return *span_of(self._shop.calendars[machine], before.end, time), time

    def _try(self, task: Task, earliest: int) -> tuple[int, int, int]:
        """The start and the end; or else last a later moment, before which no start is free."""
        pieces = self.pieces(task, earliest)
        if not pieces:
            return earliest, earliest, 0
        start, end = pieces[0][1].begin, pieces[-1][1].end
        for hold in self.holds(task, pieces) if task.setup.amounts else ():
            if free := self._profiles[hold.resource].overfull_until(*hold.span, hold.spare):
                free = min(free, hold.close)
                if hold.after_setup:  # a later setup may pause through that stretch
                    setup = task.setup
                    free = self._attendance.start_to_pass(setup.works, free - 1, setup.work)
                return 0, 0, max(free, start + 1)
        return start, end, 0

    def pieces(self, task: Task, start: int) -> list[tuple[Phase, Piece]]:
        found: list[tuple[Phase, Piece]] = []
        for phase in task.setup, task.run:
            begin = found[-1][1].end if found else start
            found += (
                (phase, one) for one in self._attendance.pieces(phase.works, begin, phase.work)
            )
        return found

    def holds(self, task: Task, pieces: list[tuple[Phase, Piece]]) -> Iterator[Hold]:
        """Workers are held while the task works, and tools through its pauses too."""
        resources, levels, paused = self._resources, self._attendance.levels, NONE
        for phase, (begin, end, period, close) in pieces:
            later = phase is task.run and task.setup.work > 0
            for resource, amount in phase.amounts.items():
                if resource < resources.workers:
                    spare = levels.item(period, resources.column_of(resource)) - amount
                    yield Hold(resource, amount, (begin, end), spare, close, later)
                else:
                    span = begin if paused == NONE else paused, end
                    spare = resources.counts[resource] - amount
                    yield Hold(resource, amount, span, spare, FAR, later)
            paused = end

    def append(self, task: Task, slot: Slot) -> None:
        """Let the task hold its machine and its resources."""
        resources, sequence = self._resources, self.sequences[task.machine]
        room = resources.holds.item(task.machine)
        booking = Booking(slot.start, slot.end, task.time, task.family, room, [])
        if slot.joins:
            booking = sequence[slot.place]
        elif task.machine != resources.no_machine:
            sequence.insert(slot.place, booking)
            if self._firm[self._shop.modes[task.modes[0]].step]:
                self._firm_rows[task.machine] = slot.place + 1
        booking.room -= task.size
        for hold in self.holds(task, self.pieces(task, slot.start)) if task.setup.amounts else ():
            self._profiles[hold.resource].add(*hold.span, hold.amount)
        for mode in task.modes:
            step, *_, wait = self._shop.modes[mode]
            booking.steps.append(step)
            self.bookings[step] = booking
            self.tasks[step] = task._replace(modes=[mode]) if len(task.modes) > 1 else task
            ends = [] if room else self._ends_of_lots(task, slot.start, resources.lots.item(step))
            days = resources.wait_days.item(step)
            self.arrivals[step] = [
                resources.days.later(end, days) + wait for end in (*ends, slot.end)
            ]

    def _ends_of_lots(self, task: Task, start: int, lots: int) -> list[int]:
        """Of all but the last. With less than a tick for each, they all go on at the end."""
        ends: list[int] = []
        done, work = 0, task.run.work
        for phase, (begin, end, _, _) in self.pieces(task, start) if 1 < lots <= work else ():
            if phase is task.run:
                while (needed := -(-(len(ends) + 1) * work // lots)) <= done + end - begin:
                    ends.append(begin + needed - done)
                done += end - begin
        return ends[:-1]

    def misses(self) -> dict[int, int]:
        """For each pinned step that cannot keep its pin, by how much."""
        late = {
            step: max(self.bookings[step].start, self.ready(self.tasks[step])) - pin
            for step, pin in enumerate(self._resources.pin.tolist())
            if pin != NONE and step in self.bookings
        }
        return {step: by for step, by in late.items() if by}
