"""Names each rule that a given timetable breaks."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from hbmols.errors import quoted
from hbmols.problems.shop.general.given.entries import Entry, Fault
from hbmols.problems.shop.general.given.following import loads_of, order_of_jobs
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import FROZEN, RUNNING, Listing
from hbmols.problems.shop.general.resources.timetable import Booking, Slot, Task, Timetable
from hbmols.problems.shop.workshop import Workshop

_NAMED = 3


class Checker(Timetable):
    """Books each step at its given start, whatever is in the way.

    `moment` words a time in ticks, and `named` a step.
    """

    def __init__(
        self,
        listing: Listing,
        workshop: Workshop,
        moment: Callable[[int], str],
        named: Callable[[int], str],
    ) -> None:
        super().__init__(listing)
        self._workshop, self._moment, self._named = workshop, moment, named
        self._last: dict[int, Booking] = {}  # by machine, the one that ends last
        self._holders: list[list[tuple[int, int, int]]] = [[] for _ in listing.resources.names]

    def faults(self, entries: Sequence[Entry]) -> Iterator[Fault]:
        """Steps without an entry are in nobody's way, and nobody waits for them."""
        for load in loads_of(self.listing, entries):
            task = self.task([entry.mode for entry in load], load[0].crew)
            assert task is not None
            steps = [entry.step for entry in load]
            yield from (Fault(steps[-1], cause) for cause in self._of_load(task, steps))
            yield from (Fault(steps[0], cause) for cause in self._book(task, steps, load[0].start))
        for entry in entries:
            yield from (Fault(entry.step, cause) for cause in self._of_step(entry))
        yield from self._of_line(entries) if self.listing.one_order else self._of_firm_steps()

    def _of_load(self, task: Task, steps: list[int]) -> Iterator[str]:
        if len(steps) < 2:
            return
        shop, resources = self._shop, self._resources
        others = f"is in a load with {self._some(steps[:-1])}"
        if len({shop.modes[mode].family for mode in task.modes}) > 1:
            yield f"{others}, and a load is of one family"
        if task.size > (holds := resources.holds.item(task.machine)):
            size, room = task.size / resources.size_scale, holds / resources.size_scale
            oven = self._machine(task)
            yield f"{others}. Their sizes add up to {size:g}, and {oven} holds {room:g}"
        if len({self._firm[step] for step in steps}) > 1:
            yield f"{others}, and no step joins a load that is running or frozen"

    def _book(self, task: Task, steps: list[int], given: int) -> Iterator[str]:
        starts = f"starts at {self._moment(given)}"
        if given < 0:
            yield f"{starts}, before the plan does"
        pieces = self.pieces(task, start := max(0, given))
        if pieces and pieces[0][1].begin > start:
            yield f"{starts}, when {self._absent(task, start)}"
        start, end = (pieces[0][1].begin, pieces[-1][1].end) if pieces else (start, start)
        if before := self._last.get(task.machine):
            other, (_, over, time) = (
                before.steps[0],
                self.changeover(task.machine, before, task.family),
            )
            if start < before.end:
                until = self._moment(before.end)
                yield f"{starts}, and {self._named(other)} has {self._machine(task)} until {until}"
            elif time and start < over:
                until = self._moment(over)
                yield f"{starts}, and the changeover after {self._named(other)} lasts until {until}"
        holds, short = list(self.holds(task, pieces)), set()
        for resource, _, (begin, stop), spare, *_ in holds:
            until_then = self._profiles[resource].overfull_until(begin, stop, spare)
            if until_then and resource not in short:
                short.add(resource)
                last = min(until_then, stop) - 1
                rivals = [step for a, b, step in self._holders[resource] if a <= last < b]
                yield (
                    f"needs {quoted(self._resources.names[resource])} from {self._moment(begin)}, "
                    f"and until {self._moment(last + 1)} that is taken by {self._some(rivals)}"
                )
        for hold in holds:
            self._holders[hold.resource].append((*hold.span, steps[0]))
        self.append(task, Slot(end, start, len(self.sequences[task.machine]), False))
        if task.machine != self._resources.no_machine and (not before or end >= before.end):
            self._last[task.machine] = self.bookings[steps[0]]

    def _absent(self, task: Task, moment: int) -> str:
        resources = self._resources
        levels = resources.attendance.levels[resources.attendance.period_at(moment)[0]]
        for resource, amount in task.setup.amounts.items():
            there = levels[resources.column_of(resource)]
            if there < amount and levels[resources.attendance.column[task.machine]]:
                name = quoted(resources.names[resource])
                return f"there is not enough of {name}" if there else f"{name} is not there"
        return f"{self._machine(task)} does not work"

    def _of_step(self, entry: Entry) -> Iterator[str]:
        step, start = entry.step, self.bookings[entry.step].start
        starts = f"starts at {self._moment(entry.start)}"
        if (pin := self._resources.pin.item(step)) not in (NONE, entry.start):
            yield f"{starts}, and is pinned to {self._moment(pin)}"
        if start >= (ready := self.ready(self.tasks[step])):
            return
        job, cause = self._shop.job_of_step.item(step), "the job's release"
        for other in (one for one in self.listing.awaited[step] if one in self.arrivals):
            is_own = self._shop.job_of_step.item(other) == job
            if ready == self.arrivals[other][-1] or (is_own and ready > self._shop.release[job]):
                lots = "the lots of " * (is_own and len(self.arrivals[other]) > 1)
                waits = self.arrivals[other][-1] > self.bookings[other].end
                cause = lots + self._named(other) + " and the wait after it" * waits
        yield f"{starts}, and must wait until {self._moment(ready)} for {cause}"

    def _of_firm_steps(self) -> Iterator[Fault]:
        """Nothing goes before a running step, and only a pinned one before a frozen one."""
        for sequence in self.sequences:
            firm = None
            for step in (booking.steps[0] for booking in reversed(sequence)):
                if firm is not None and self._firm[firm] == RUNNING:
                    yield Fault(step, f"goes before {self._named(firm)}, which is running")
                elif firm is not None and not self.listing.leads[step]:
                    yield Fault(step, f"goes before {self._named(firm)}, which is frozen")
                elif self._firm[step] in (RUNNING, FROZEN):
                    firm = step

    def _of_line(self, entries: Sequence[Entry]) -> Iterator[Fault]:
        if len(entries) < self._shop.steps:
            return
        by_step, first_step = sorted(entries), self._shop.first_step.tolist()
        for before, job in pairwise(order_of_jobs(self.listing, entries)):
            for place in range(first_step[1]):
                other, own = (by_step[first_step[one] + place] for one in (before, job))
                if (own.start, own.takes_time) < (other.start, other.takes_time):
                    cause = f"overtakes {self._named(other.step)}, and a line keeps one order"
                    yield Fault(own.step, cause)
                    break
            else:
                if (
                    self._shop.running[step := first_step[job]]
                    > self._shop.running[first_step[before]]
                ):
                    yield Fault(step, f"is running, and follows {self._named(first_step[before])}")

    def _machine(self, task: Task) -> str:
        return quoted(self._workshop.machines[task.machine])

    def _some(self, steps: Sequence[int]) -> str:
        more = len(steps) - _NAMED
        return "; ".join(map(self._named, steps[:_NAMED])) + f"; and {more} more" * (more > 0)
