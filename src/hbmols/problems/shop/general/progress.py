"""Today's shop, if the work so far went as the plan in force has it."""

import graphlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, Literal

from hbmols.errors import InputError
from hbmols.problems.base import objective_names
from hbmols.problems.shop.general.build import machines_named
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.past import Past, Wanted
from hbmols.problems.shop.general.records import Job, Records, Step, step_place
from hbmols.problems.shop.general.resources.in_force import (
    Planned,
    Rows,
    planned_steps,
    rows_of,
    step_names,
)
from hbmols.problems.shop.general.resources.people import People
from hbmols.problems.shop.objectives import CHANGES

Mark = Literal["open", "running", "done"]
Marks = Mapping[tuple[str, int], Mark]

_NAMED = 5
_DIGITS = 9  # of a time that is worked out, so that rounding noise makes no finer ticks


def as_planned(shop: JobShop, current: Any, marks: Marks | None = None, **changes: Any) -> JobShop:
    """A copy without the steps that `current` ends by the shop's start, and with it in force.

    A step that spans the start is running, on its machine and with its people, for the rest of its
    time. Others can take over from one who is away, unless there is a `freeze`.
    Steps that `current` lacks are done if they precede all that it has of their job.

    Args:
        shop: Today's, with its start. A step that it states as running stays as it is.
        current: The plan in force, as `JobShop` takes it.
        marks: What is known of steps, by the job's name and the step's place from 0. These win.
        changes: Further arguments of `replace`, such as `freeze`. Its `jobs` can be the shop's own
            with what only holds once steps are done: pins, and running steps behind others.
    """
    records = replace(shop.records, jobs=changes.pop("jobs", shop.records.jobs))
    if not records.overtaking:
        raise InputError("a line cannot go on as planned. Plan it with overtaking.")
    progress = _Progress(records, rows_of(current, records) or Rows(()), marks or {})
    jobs = progress.jobs_left()
    rows = progress.rows_left(hand_over=not changes.get("freeze"))
    if rows is None and changes.get("objectives"):
        changes["objectives"] = [
            k for k in objective_names(changes["objectives"]) if k != CHANGES
        ] or None
    changes |= {"current": rows} | ({} if rows else {"freeze": None})
    today = shop.replace(jobs=jobs, machines=shop.machines or None, **changes)
    kept = progress.steps_left(jobs)
    today.carry({h: [own[k] for k in kept] for h, own in shop.workshops[0].carried.items()})
    today.notices = (*progress.notices(), *today.notices)
    return today


class _Progress:
    """Jobs go by their numbers, and steps by those and their places."""

    def __init__(self, records: Records, rows: Rows, marks: Marks) -> None:
        self._jobs = records.jobs
        self._names = list(map(step_names, self._jobs))
        self._planned, self._gone = planned_steps(records.jobs, rows)
        self._numbers = {str(job.name): number for number, job in enumerate(self._jobs)}
        self._machines, self._people = machines_named(records), People(records)
        self._ovens = {self._machines.names[k] for k in self._machines.spread(records.ovens or {})}
        self._marks = {
            (self._numbers[job], place): mark
            for (job, place), mark in marks.items()
            if job in self._numbers
        }
        for number, job in enumerate(self._jobs):
            self._marks |= {(number, k): "running" for k, s in enumerate(job.steps) if s.running}
        self._began = min(0, *(one.start for one in self._planned.values()))
        self._past = Past(records, self._began)
        self._unbroken = Past(replace(records, closed=None), self._began)
        self._states: dict[int, list[Mark]] = {}
        self._fed: list[str] = []  # steps that have begun on the first lots of a running one
        self._stalled: list[str] = []  # running steps that a closure holds up
        self._away: dict[tuple[int, int], set[str]] = {}  # of their people
        self._taken = self._machines_of_marked()
        waits = {
            number: [earlier for step in job.steps for earlier in self._awaited(step)]
            for number, job in enumerate(self._jobs)
        }
        for number in graphlib.TopologicalSorter(waits).static_order():
            self._states[number] = self._states_of(number)

    def _awaited(self, step: Step) -> list[int]:
        after: Any = () if step.after is None else step.after
        names = [after] if isinstance(after, str) or not isinstance(after, Iterable) else after
        return [self._numbers[str(name)] for name in names]

    def _ways(self, step: Step) -> dict[tuple[str | None, str | None], float]:
        """Its times, by machine and by the worker on whom they depend."""
        if not isinstance(step.times, Mapping):
            return {(None, None): float(step.times)}
        by_worker: dict[str | None, dict[Any, float]] = {}
        for key, time in step.times.items():
            machine, worker = key if isinstance(key, tuple) else (key, None)
            by_worker.setdefault(worker, {})[machine] = float(time)
        return {
            (self._machines.names[machine], worker): time
            for worker, own in by_worker.items()
            for machine, time in self._machines.spread(own).items()
        }

    def _way(self, number: int, place: int) -> tuple[str | None, str | None] | None:
        """That of the plan in force, if the step still has it."""
        planned = self._planned.get((number, place))
        if planned is None:
            return None
        ways = [w for w in self._ways(self._jobs[number].steps[place]) if w[0] == planned.machine]
        named = {who for need, who, _ in planned.uses if need == who}
        return next((way for way in ways if way[1] in named), ways[0] if ways else None)

    def _machines_of_marked(self) -> set[str | None]:
        """Those on which a step is known to run, so that no other can."""
        taken: set[str | None] = set()
        for (number, place), mark in self._marks.items():
            if mark == "running":
                way = self._way(number, place)
                own = (
                    {way[0]} if way else {m for m, _ in self._ways(self._jobs[number].steps[place])}
                )
                taken |= own if len(own) == 1 else set()
        return taken - self._ovens - {None}

    def _states_of(self, number: int) -> list[Mark]:
        """Done steps come first, unless marks say otherwise."""
        steps = self._jobs[number].steps
        marks = [self._marks.get((number, place)) for place in range(len(steps))]
        planned = [self._planned.get((number, place)) for place in range(len(steps))]
        first = next((place for place, one in enumerate(planned) if one), 0)
        behind = max((k for k, mark in enumerate(marks) if mark in ("done", "running")), default=0)
        states: list[Mark] = []
        for place, (step, mark, one) in enumerate(zip(steps, marks, planned, strict=True)):
            is_next = all(state == "done" for state in states)
            is_fed = not is_next and states[-1] == "running" and steps[place - 1].lots > 1
            is_free = all(self._is_finished(job) for job in self._awaited(step))
            way = self._way(number, place) if one and one.start < 0 < one.end else None
            if mark:
                states.append(mark)
            elif is_next and (place < first or (is_free and one and one.start < 0 >= one.end)):
                states.append("done")
            elif (is_next or is_fed) and is_free and way and way[0] not in self._taken:
                is_over = place < behind and step.lots == 1
                states.append("done" if is_over else "running")
            else:
                states.append("done" if is_next and place < behind else "open")
        return states

    def _is_finished(self, number: int) -> bool:
        return all(state == "done" for state in self._states[number])

    def _wait_ends(self, number: int, place: int) -> float:
        """When the wait after a step that is done is over."""
        step, planned = self._jobs[number].steps[place], self._planned.get((number, place))
        following = self._planned.get((number, place + 1))
        if planned is None and following is None:
            return 0.0
        # One that the plan lacks had ended by its beginning, and the next step waited for it.
        end = min(0, planned.end) if planned else self._began
        over = self._past.days_later(end, step.wait_days) + float(step.wait)
        if following and (planned is None or step.lots > 1):
            over = min(over, following.start)
        return max(0.0, round(over, _DIGITS))

    def jobs_left(self) -> list[Job]:
        finished = filter(self._is_finished, range(len(self._jobs)))
        over = {job: self._wait_ends(job, len(self._jobs[job].steps) - 1) for job in finished}
        left: dict[int, Job] = {}
        for number, job in enumerate(self._jobs):
            states, names, steps = self._states[number], self._names[number], list[Step]()
            release = job.release
            for place in (k for k, state in enumerate(states) if state != "done"):
                step = replace(job.steps[place], name=names[place], running=False)
                awaited = [other for other in self._awaited(step) if over.get(other, 1)]
                if not steps:
                    ends = [over[other] for other in awaited if other in over]
                    ends += [self._wait_ends(number, place - 1)] if place else []
                    release = max([release, *filter(None, ends)])
                    awaited = [other for other in awaited if other not in over]
                left |= {
                    other: self._last_wait(other, over[other]) for other in {*awaited} & {*over}
                }
                step = replace(step, after=[str(self._jobs[other].name) for other in awaited])
                if states[place] == "running":
                    step = replace(self._rest(number, place, step), running=not (steps or awaited))
                    self._fed += [step_place(job, place)] * (not step.running)
                    release = min(release, 0) if step.running else release
                elif step.pin is not None and step.pin < 0:
                    raise InputError(
                        f"{step_place(job, place)}: its fixed start has passed, and it has not "
                        "begun. Mark it as running or done, or give it a later start."
                    )
                steps.append(step)
            if steps:
                left[number] = replace(job, steps=steps, release=release)
        if not left:
            raise InputError(
                "by the plan in force every step is done, so there is nothing to plan."
            )
        return [left[number] for number in sorted(left)]

    def _last_wait(self, number: int, rest: float) -> Job:
        """A finished job, for as long as its wait holds back a step in the middle of a route."""
        job = self._jobs[number]
        return replace(job, steps=[Step(0, wait=rest, name=step_names(job)[-1])], release=0)

    def _rest(self, number: int, place: int, step: Step) -> Step:
        """What is left of a step that has begun. Its rest in as many lots comes no sooner."""
        step, way = replace(step, pin=None), self._way(number, place)
        if way is None:
            return step
        planned, time = self._planned[number, place], self._ways(step)[way]
        is_stated = self._jobs[number].steps[place].running or not planned.start < 0 < planned.end
        rest = time if is_stated else self._time_left(step, planned, way[1], time)
        stands = self._is_held_up(planned, [])
        self._away[number, place] = set() if stands else self._those_away(planned)
        if stands or self._away[number, place]:
            self._stalled.append(step_place(self._jobs[number], place))
        setup = round(max(0.0, float(step.setup) - (time - rest)), _DIGITS)
        return replace(
            step,
            times=rest if way[0] is None else {way if way[1] else way[0]: rest},
            setup=setup,
            setup_needs=step.setup_needs if setup else None,
        )

    def _is_held_up(self, planned: Planned, wanted: Wanted) -> bool:
        """Whether closures leave no time at all for the rest of the step."""
        span = planned.machine, wanted, 0, planned.end
        return not self._past.worked(*span) and self._unbroken.worked(*span) > 0

    def _those_away(self, planned: Planned) -> set[str]:
        known = [(who, amount) for _, who, amount in planned.uses if who in self._people.names]
        return {who for who, amount in known if self._is_held_up(planned, [(amount, [who])])}

    def _time_left(self, step: Step, planned: Planned, worker: str | None, time: float) -> float:
        """The working time up to its planned end. A closure since then does not shorten it."""
        names, wanted = self._people.names, list[tuple[float, Sequence[str]]]()
        for need, amount in (step.needs or {}).items():
            named = [(own, [who]) for of, who, own in planned.uses if of == need and who in names]
            wanted += named or [(amount, [names[one] for one in self._people.able(str(need))])]
        wanted += [(1, [worker])] if worker else []
        machine, start, end = planned.machine, planned.start, planned.end
        least = self._past.worked(machine, wanted, 0, end)
        most = self._unbroken.worked(machine, wanted, 0, end)
        undone = time - self._past.worked(machine, wanted, start, 0)
        return round(min(time, max(least, min(undone, most)) or max(0, undone)), _DIGITS)

    def steps_left(self, jobs: Sequence[Job]) -> list[int]:
        """The numbers that the steps of these jobs had, counted through all jobs."""
        stops = list(accumulate(len(job.steps) for job in self._jobs))
        found = []
        for number in (self._numbers[str(job.name)] for job in jobs):
            own = list(enumerate(self._states[number], stops[number] - len(self._states[number])))
            found += [step for step, state in own if state != "done"] or [own[-1][0]]
        return found

    def rows_left(self, *, hand_over: bool) -> Rows | None:
        """The plan in force, with the places that the steps now have."""
        operations, uses, gone = [], [], list(self._gone)
        for (number, place), one in self._planned.items():
            states, name = self._states[number], str(self._jobs[number].name)
            if states[place] != "done":
                now = place - states[:place].count("done")
                operations.append((name, now, one.machine, one.start, one.end))
                away = self._away.get((number, place), ()) if hand_over else ()
                uses += [(name, now, *use) for use in one.uses if use[1] not in away]
            else:  # by these, a saved run still knows on a later day what is finished
                times = min(one.start, 0), min(one.end, 0)
                gone.append((name, self._names[number][place], one.machine, *times))
        return Rows(operations, uses, gone) if operations else None

    def notices(self) -> list[str]:
        states = [
            state
            for number, own in self._states.items()
            for place, state in enumerate(own)
            if (number, place) not in self._marks
        ]
        finished = [str(j.name) for k, j in enumerate(self._jobs) if self._is_finished(k)]
        done, running = states.count("done"), states.count("running")
        overruled = [
            step_place(self._jobs[number], place)
            for (number, place), one in self._planned.items()
            if one.start < 0 and self._states[number][place] == "open"
        ]
        lists = {
            "By a status or for want of their machine, these steps have not begun": overruled,
            "These jobs are finished": finished,
            "A closure holds up these running steps. Without a freeze others can take over, and "
            'with the status "open" one can begin again elsewhere': self._stalled,
            "These steps have begun, and wait for work before them to go on": self._fed,
        }
        return [
            f"As planned, {done:,} step{' is' if done == 1 else 's are'} done, and {running:,} "
            "running.",
            *(
                f"{cause}: {'; '.join(names[:_NAMED])}"
                + f"; and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
                + "."
                for cause, names in lists.items()
                if names
            ),
        ]
