"""The rules of a shop with resources, minute by minute, and random shops that use them all.

A shop here is the arguments of `JobShop`, in whole minutes from a Monday's midnight.
"""

from collections import Counter, defaultdict
from datetime import datetime
from itertools import pairwise

import numpy as np

from hbmols import InputError, Job, JobShop, Step, Worker

DAY = 1440
MINUTES = 24 * DAY
START = {"start": datetime(2027, 3, 1), "unit": "minutes"}
# The days from Monday on, and the minutes of each.
SHIFTS = {
    "Mon-Sun 00:00-02:00": (7, 0, 120),
    "Mon-Sun 00:30-03:00": (7, 30, 180),
    "Mon-Fri 01:00-09:00": (5, 60, 540),
    "Mon-Fri 06:00-14:00": (5, 360, 840),
    "Mon-Fri 14:00-22:00": (5, 840, 1320),
}


class Rules:
    """Checks timetables. It knows nothing of lists, marks or builders."""

    def __init__(self, stated):
        self.stated, self.jobs = stated, {job.name: job for job in stated["jobs"]}
        self.tools, self.ovens = stated.get("tools", {}), stated.get("ovens", {})
        self.there = defaultdict(int, {None: np.ones(MINUTES)})
        for name in stated.get("machines", ()):
            self.there[name] = self._open(name, stated.get("shifts", {}).get(name))
        for one in stated.get("people", ()):
            self.there[one.name] = self.there[one.name] + one.count * self._open(
                one.name, one.shifts
            )
        for name, count in self.tools.items():
            self.there[name] = count * self._open(name, None)

    def _open(self, name, shifts):
        minute, there = np.arange(MINUTES), np.ones(MINUTES)
        if shifts:
            days, begin, end = SHIFTS[shifts]
            there *= (minute // DAY % 7 < days) & (begin <= minute % DAY) & (minute % DAY < end)
        for begin, end, *who in self.stated.get("closed", ()):
            if who == [name] or (not who and name not in self.tools):
                there[begin:end] = 0
        return there

    def minutes(self, machine, start, time, setup, during, later):
        """Those in which a step works."""
        found = []
        for count, amounts in (setup, during), (time - setup, later):
            span = slice(found[-1] + 1 if found else start, None)
            works = self.there[machine][span] > 0
            for name, amount in amounts.items():
                works &= self.there[name][span] >= amount
            found += (span.start + np.flatnonzero(works)[:count]).tolist()
        assert len(found) == time
        return found

    def held(self, step, machine, uses):
        """Its time, and its amounts during the setup and after it."""
        wanted, times = Counter(step.needs or {}) + Counter(step.setup_needs or {}), step.times
        time = times if machine is None else times.get(machine)
        for use in uses if machine else ():
            if (machine, use.need) in times:
                time, wanted[use.need] = times[machine, use.need], wanted[use.need] + 1
        during, later, given = Counter(), Counter(), Counter()
        for use in uses:
            skills = [
                one.skills for one in self.stated.get("people", ()) if one.name == use.resource
            ]
            assert use.need == use.resource or any(use.need in own for own in skills)
            assert use.amount == wanted[use.need] or use.amount % 1 == 0
            given[use.need] += use.amount
            during[use.resource] += use.amount
            later[use.resource] += use.amount * (use.need not in (step.setup_needs or {}))
        assert given == wanted
        return time, during, +later

    def check(self, schedule, idle_before=0):
        """The objectives of a schedule that keeps all rules. Frozen steps may wait for nothing."""
        rows = {(one.job, one.step): one for one in schedule.operations}
        assert (
            len(rows) == len(schedule.operations) == sum(len(j.steps) for j in self.jobs.values())
        )
        done = {n: rows[n, len(j.steps) - 1].end + j.steps[-1].wait for n, j in self.jobs.items()}
        used, times, timed = defaultdict(lambda: np.zeros(MINUTES)), {}, []
        for job in self.jobs.values():
            arrivals = [job.release]
            for place, step in enumerate(job.steps):
                _, _, machine, start, end = row = rows[job.name, place]
                uses = [use for use in schedule.uses if use[:2] == row[:2]]
                times[row[:2]], during, later = self.held(step, machine, uses)
                assert start >= max([0, *(done[name] for name in step.after)])
                assert step.pin in (None, start)
                if machine in self.ovens:
                    assert start >= arrivals[-1]
                    arrivals = [end + step.wait]
                    continue
                minutes = self.minutes(machine, start, times[row[:2]], step.setup, during, later)
                assert (start, end) == ((minutes[0], minutes[-1] + 1) if minutes else (end, start))
                assert self.has_parts(step, machine, start, minutes, arrivals)
                for name, own in self.taken(step, minutes, during, later):
                    used[name] += own
                timed.append((job, step, row, minutes, during, later, arrivals))
                run = minutes[step.setup :]
                lots = step.lots if step.lots <= len(run) else 1
                ends = [run[-(-k * len(run) // lots) - 1] + 1 for k in range(1, lots)]
                arrivals = [moment + step.wait for moment in (*ends, end)]
        for name, amounts in used.items():
            assert (amounts <= self.tools.get(name, self.there[name])).all(), name
        changeover = sum(
            self._sequence(m, schedule, times) for m in self.stated.get("machines", ())
        )
        for one in (one for one in timed if one[2].start >= idle_before):
            self._check_no_idling(*one, used, rows, done)
        late = [
            max(0, done[n] - j.due) * j.weight for n, j in self.jobs.items() if j.due is not None
        ]
        loads = Counter()
        for key, time in times.items():
            loads[rows[key].machine] += time * (rows[key].machine is not None)
        return {
            "makespan": max(done.values()),
            "weighted-tardiness": sum(late),
            "flowtime": sum(done[name] - job.release for name, job in self.jobs.items()),
            "changeover": changeover,
            "workload": loads.total(),
            "max-workload": max(loads.values()),
        }

    @staticmethod
    def has_parts(step, machine, start, minutes, arrivals):
        if machine is None or not minutes:
            return start >= arrivals[-1]
        run, lots = len(minutes) - step.setup, len(arrivals)
        firsts = [min(step.setup + k * run // lots, len(minutes) - 1) for k in range(1, lots)]
        return all(minutes[at] >= moment for at, moment in zip([0, *firsts], arrivals, strict=True))

    def taken(self, step, minutes, during, later):
        for name in during if minutes else ():
            own, setup = np.zeros(MINUTES), minutes[: step.setup]
            if name in self.tools:
                own[minutes[0] : minutes[-1] + 1] = later[name]
                own[minutes[0] : max(setup, default=-1) + 1] = during[name]
            else:
                own[minutes], own[setup] = later[name], during[name]
            yield name, own

    def _sequence(self, machine, schedule, times):
        """Returns its changeover time."""
        loads = []
        for row in (one for one in schedule.operations if one.machine == machine):
            if (
                machine in self.ovens
                and loads
                and loads[-1][0][3:] == row[3:]
                and row.end > row.start
            ):
                loads[-1].append(row)
            else:
                loads.append([row])
        for number, load in enumerate(loads):
            jobs, (*_, start, end) = [self.jobs[row.job] for row in load], load[0]
            running = {self.jobs[row.job].steps[row.step].running for row in load}
            assert running == {False} or (running == {True} and not number)
            if machine in self.ovens:
                assert len({job.family for job in jobs}) == 1
                assert sum(job.size for job in jobs) <= self.ovens[machine]
                minutes = self.minutes(
                    machine, start, max(times[row[:2]] for row in load), 0, {}, {}
                )
                assert (start, end) == ((minutes[0], minutes[-1] + 1) if minutes else (end, start))
        total, table = 0, self.stated.get("changeovers", {}).get(machine, {})
        for (before, *_), (after, *_) in pairwise(loads):
            time = table.get(self.jobs[before.job].family, {}).get(self.jobs[after.job].family, 0)
            assert before.end <= after.start
            assert self.there[machine][before.end : after.start].sum() >= time
            total += time
        if not self.stated.get("overtaking", True):
            order = [row.job for load in loads for row in load]
            assert order == [r.job for r in schedule.operations if r.step == 0]
        return total

    def _check_no_idling(self, job, step, row, minutes, during, later, arrivals, used, rows, done):
        """The step cannot start one working minute sooner, all else as it is."""
        machine, start = row.machine, row.start
        if step.pin is not None or not minutes or machine in self.stated.get("changeovers", {}):
            return
        works = self.there[machine][:start] > 0
        for name, amount in (during if step.setup else later).items():
            works &= self.there[name][:start] >= amount
        if not works.any():
            return
        sooner = self.minutes(
            machine, np.flatnonzero(works)[-1], len(minutes), step.setup, during, later
        )
        others = [
            one for one in rows.values() if one.machine == machine and one is not row and machine
        ]
        old = dict(self.taken(step, minutes, during, later))
        assert (
            not self.has_parts(step, machine, sooner[0], sooner, arrivals)
            or any(done[name] > sooner[0] for name in step.after)
            or any(sooner[0] < one.end <= start for one in others)
            or any(
                (used[name] - old[name] + own > self.tools.get(name, self.there[name])).any()
                for name, own in self.taken(step, sooner, during, later)
            )
        ), f"{row} waits for nothing"


def random_shop(rng, jobs=5, steps=3, dated=True, pins=True, line=False):
    """The shop and its arguments. Each feature is in most shops."""
    while True:
        stated = _random_arguments(rng, jobs, steps, dated, pins, line)
        changing = ["changeover"] * bool(stated["changeovers"])
        objectives = ["makespan", "weighted-tardiness", "flowtime", "workload", "max-workload"]
        try:
            shop = JobShop(**stated, objectives=objectives + changing)
        except InputError:
            continue
        if shop.workshops[0].has_resources:
            return shop, stated


def _random_arguments(rng, jobs, steps, dated, pins, line):
    def one_of(*options):
        return options[rng.integers(len(options))]

    def shifts():
        return one_of(None, None, *list(SHIFTS)[:3]) if dated else None

    def time():
        return one_of(0, *rng.integers(1, 70, 12).tolist())

    machines = ["A", "B", "Oven"] if line else ["A", "B", "C", "Oven", "Kiln"]

    def step(place, earlier):
        kind = one_of("plain", "plain", "plain", "oven", "oven", "none", "worker")
        if line:
            kind = "oven" if place == 2 else one_of("plain", "worker")
        names = (
            [machines[place]] if line else rng.permutation(machines[:3])[: one_of(1, 2)].tolist()
        )
        more = {"wait": one_of(0, 0, 7), "lots": one_of(1, 1, 2, 3, 5)}
        if earlier and not line and rng.random() < 0.15:
            more["after"] = [one_of(*earlier).name]
        elif not place and rng.random() < 0.1:
            more["running"] = True
        if pins and rng.random() < 0.06:
            more["pin"] = one_of(60, 100, DAY + 70, DAY + 100, 2 * DAY + 61)
        if kind == "oven":
            ovens = (
                ["Oven"] if line else one_of(["Oven"], ["Oven"], ["Oven", "Kiln"], ["Kiln", "A"])
            )
            return Step({name: time() for name in ovens}, **more)
        times = {name: time() for name in names}
        needs = {"Crew": one_of(0.5, 1, 2), "Weld": one_of(0.5, 1, 1, 2), "Pack": 1, "Jig": 1}
        more["needs"] = {name: amount for name, amount in needs.items() if rng.random() < 0.35}
        if min(times.values()) > 5 and kind != "worker" and rng.random() < 0.4:
            more["setup"] = one_of(5, min(times.values()))
            more["setup_needs"] = one_of({"Setter": 1}, {"Set": 1, "Gauge": 1}, {})
        if kind == "worker":
            times = {(name, who): time() for name in names for who in ("Kim", "Lee")}
        return Step(min(times.values()) if kind == "none" else times, **more)

    made = []
    for number in range(jobs):
        route = [step(place, made) for place in range(3 if line else rng.integers(1, steps + 1))]
        facts = {
            "release": one_of(0, 0, -5, 40),
            "weight": one_of(1, 3),
            "size": one_of(1, 1, 2, 3),
        }
        due = int(rng.integers(400))
        made.append(Job(f"J{number}", route, due=due, family=one_of("x", "x", "y"), **facts))
    stated = {
        "jobs": made,
        "machines": machines,
        "people": [
            Worker("Crew", count=2, shifts=shifts()),
            Worker("Crew", shifts=shifts(), skills=one_of([], ["Weld"])),
            Worker("Kim", shifts=shifts(), skills=["Weld", "Pack"]),
            Worker("Lee", shifts=shifts(), skills=["Weld"]),
            Worker("Max", skills=["Pack", "Set"]),
            Worker("Setter", shifts=shifts(), skills=["Set"]),
        ],
        "tools": {"Jig": one_of(1, 2), "Gauge": 1},
        "ovens": {name: size for name, size in {"Oven": 4, "Kiln": 2}.items() if name in machines},
        "changeovers": {
            name: {"x": {"y": 9}, "y": {"x": 25}} for name in ("A", "Oven") if rng.random() < 0.5
        },
        "overtaking": not line,
    }
    if dated:
        closed = [(75, 95), (20, 50, "Kim"), (110, DAY + 10, "Jig"), (65, 80, "A"), (0, 9, "Crew")]
        stated |= START | {
            "shifts": {name: shifts() for name in machines},
            "closed": [one for one in closed if rng.random() < 0.5],
        }
    return stated
