"""Random general shops, and the rules of docs/shops.md followed minute by minute.

Nothing here uses the package's timing. It reads `problem.stated`, the arguments that made the shop.
"""

import itertools
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache

from hbmols import Job, JobShop, Step

KINDS = (
    *("makespan", "tardiness", "weighted-tardiness", "max-tardiness", "late-jobs"),
    *("flowtime", "weighted-flowtime", "changeover", "workload", "max-workload"),
)
DAY = 1440
# The days on which shifts begin, and their minutes from that day's midnight.
SHIFTS = {
    None: (range(7), [(0, DAY)]),
    "Mon-Fri 06:00-22:00": (range(5), [(360, 1320)]),
    "Mon-Fri 07:00-12:00, 12:30-15:30": (range(5), [(420, 720), (750, 930)]),
    "Mon-Sat 22:00-14:00": (range(6), [(1320, DAY + 840)]),
    "Fri-Tue 18:10-02:00": ((4, 5, 6, 0, 1), [(1090, DAY + 120)]),
}
MINUTES_IN = {None: 1, "minutes": 1, "hours": 60}


def stated_shop(jobs, **options):
    """A JobShop that remembers its arguments."""
    problem = JobShop(jobs, **options)
    problem.stated = {"jobs": jobs, **options}
    return problem


def random_shop(rng, jobs=5, machines=3, objectives=KINDS, overtaking=True, steps=3):
    """A shop with every feature on, in minutes or in hours with decimals.

    With overtaking, a job has 1 to `steps` steps.
    """
    unit = _pick(rng, ["minutes", "hours"])

    def time(most, least=0):
        # Half hours often meet the edges of shifts.
        grain = _pick(rng, [30, 30, 6])
        minutes = grain * int(rng.integers(least // grain, most // grain + 1))
        return minutes if unit == "minutes" else minutes / 60

    def work():
        return 0 if rng.random() < 0.12 else time(420, 30)

    names = [f"M{number + 1}" for number in range(machines)]
    groups = {"Pair": names[-2:]} if machines > 1 else {}
    families, idle, made = ["red", "grey", "blue"], list(names), []
    for number in range(jobs):
        route = []
        for place in range(rng.integers(1, steps + 1) if overtaking else machines):
            if not overtaking:
                times = {names[place]: work()}
            elif groups and rng.random() < 0.2:
                times = {"Pair": work()}
            else:
                count = min(machines, _pick(rng, [1, 1, 2, 3]))
                times = {names[k]: work() for k in rng.permutation(machines)[:count]}
            running = place == 0 and next(iter(times)) in idle and rng.random() < 0.2
            if running:
                times = dict([next(iter(times.items()))])
                idle.remove(*times)
            waits = overtaking and made and not running and rng.random() < 0.2
            after = [_pick(rng, made).name for _ in range(rng.integers(1, 3))] if waits else []
            wait = time(300) if rng.random() < 0.3 else 0
            route.append(Step(times, wait=wait, after=after, running=running))
        facts = {
            "release": time(DAY, -DAY) if rng.random() < 0.5 else 0,
            "due": time(2 * DAY, -300) if number == 0 or rng.random() < 0.8 else None,
            "weight": _pick(rng, [1, 1, 2, 4, 0.5, 0]),
            "family": families[number] if number < 2 else _pick(rng, [*families, None]),
        }
        made.append(Job(f"J{number + 1}", route, **facts))

    def table():
        pairs = {a: {b: time(120) for b in families if rng.random() < 0.8} for a in families}
        pairs["red"]["grey" if jobs > 1 else "red"] = time(120, 30)
        return pairs

    changing = [name for name in (*groups, *names) if name == names[0] or rng.random() < 0.5]
    closed = []
    for _ in range(rng.integers(4)):
        begin = time(4 * DAY, -300)
        closed.append((begin, begin + time(DAY, 30), _pick(rng, [None, *groups, *names])))
    return stated_shop(
        [made[k] for k in rng.permutation(jobs)],
        objectives=objectives,
        machines=names,
        groups=groups,
        changeovers={name: table() for name in changing},
        shifts={name: _pick(rng, list(SHIFTS)) for name in names},
        closed=closed,
        overtaking=overtaking,
        unit=unit,
        start=datetime(2027, 3, 1) + timedelta(minutes=30 * int(rng.integers(7 * 48))),
    )


def _pick(rng, choices):
    return choices[rng.integers(len(choices))]


class Rules:
    """A stated shop, in whole minutes. A sequence is a list of (job, step, machine)."""

    def __init__(self, problem):
        self.stated = problem.stated
        self.jobs = {job.name: job for job in self.stated["jobs"]}
        self.unit = MINUTES_IN[self.stated.get("unit")]
        self.works, self.span = cache(self._works), cache(self._span)

    def minutes(self, time):
        assert abs(time * self.unit - round(time * self.unit)) < 1e-6
        return round(time * self.unit)

    def members(self, name):
        return self.stated.get("groups", {}).get(name, [name])

    def of_machine(self, by_name, machine):
        """A machine's own entry, or else that of its group."""
        entries = (value for name, value in by_name.items() if machine in self.members(name))
        return by_name.get(machine, next(entries, None))

    def work(self, job, step, machine):
        return self.minutes(self.of_machine(self.jobs[job].steps[step].times, machine))

    def changeover(self, machine, before, job):
        table = self.of_machine(self.stated.get("changeovers", {}), machine) or {}
        return self.minutes(table.get(self.jobs[before].family, {}).get(self.jobs[job].family, 0))

    def _works(self, machine, minute):
        for begin, end, who in self.stated.get("closed", ()):
            concerned = who is None or machine in self.members(who)
            if concerned and self.minutes(begin) <= minute < self.minutes(end):
                return False
        days, hours = SHIFTS[self.of_machine(self.stated.get("shifts", {}), machine)]
        now = self.stated.get("start", datetime.min) + timedelta(minutes=minute)
        return any(
            (now.weekday() - ago) % 7 in days and a <= ago * DAY + 60 * now.hour + now.minute < b
            for ago in (0, 1)
            for a, b in hours
        )

    def _span(self, machine, now, work):
        """The start and the end of work that could begin now."""
        while work and not self.works(machine, now):
            now += 1
        start = now
        while work:
            work -= self.works(machine, now)
            now += 1
        return start, now

    def timetable(self, sequence):
        """{(job, step): (machine, start, end)} in minutes, and the objectives in users' units."""
        table, last, load, changeovers = {}, {}, {}, 0

        def passed(job, step):
            return table[job, step][2] + self.minutes(self.jobs[job].steps[step].wait)

        def complete(job):
            return passed(job, len(self.jobs[job].steps) - 1)

        for job, step, machine in sequence:
            record = self.jobs[job].steps[step]
            assert (job, step) not in table
            assert not (record.running and machine in last)
            ready = [0, self.minutes(self.jobs[job].release), *map(complete, record.after)]
            if step:
                ready.append(passed(job, step - 1))
            if machine in last:
                changeover = self.changeover(machine, last[machine][0], job)
                ready.append(self.span(machine, table[last[machine]][2], changeover)[1])
                changeovers += changeover
            work = self.work(job, step, machine)
            table[job, step] = (machine, *self.span(machine, max(ready), work))
            last[machine], load[machine] = (job, step), load.get(machine, 0) + work

        jobs = self.jobs.values()
        ends = [complete(job.name) for job in jobs]
        pairs = list(zip(jobs, ends, strict=True))
        late = [0 if job.due is None else max(0, end - self.minutes(job.due)) for job, end in pairs]
        flow = [end - self.minutes(job.release) for job, end in pairs]

        def weighted(terms):
            return sum(Fraction(str(j.weight)) * term for j, term in zip(jobs, terms, strict=True))

        minutes = {
            "makespan": max(ends),
            "tardiness": sum(late),
            "weighted-tardiness": weighted(late),
            "max-tardiness": max(late),
            "late-jobs": self.unit * sum(map(bool, late)),
            "flowtime": sum(flow),
            "weighted-flowtime": weighted(flow),
            "changeover": changeovers,
            "workload": sum(load.values()),
            "max-workload": max(load.values()),
        }
        return table, {kind: float(Fraction(value, self.unit)) for kind, value in minutes.items()}

    def sequence(self, solution):
        """What a row of integers stands for, by the encoding in docs/formats.md."""
        jobs = list(self.jobs.values())
        if not self.stated.get("overtaking", True):
            order = sorted((jobs[k] for k in solution), key=lambda job: not job.steps[0].running)
            return [way for job in order for way in self._ways(job)]
        modes = [way for job in jobs for way in self._ways(job)]
        return [modes[mode] for mode in solution]

    def _ways(self, job):
        return [
            (job.name, place, machine)
            for place, step in enumerate(job.steps)
            for machine in dict.fromkeys(m for name in step.times for m in self.members(name))
        ]

    def all_sequences(self):
        """One for each choice of machines and of their sequences."""
        if not self.stated.get("overtaking", True):
            return list(map(self.sequence, itertools.permutations(range(len(self.jobs)))))
        ways = [way for job in self.jobs.values() for way in self._ways(job)]
        plans = [()]
        for _ in range(sum(len(job.steps) for job in self.jobs.values())):
            longer = ((*plan, way) for plan in plans for way in ways if self._follows(plan, *way))
            plans = {tuple(sorted(plan, key=lambda way: way[2])): plan for plan in longer}.values()
        return list(plans)

    def _follows(self, plan, job, step, machine):
        done, record = {way[:2] for way in plan}, self.jobs[job].steps[step]
        return (
            (job, step) not in done
            and (step == 0 or (job, step - 1) in done)
            and all((other, len(self.jobs[other].steps) - 1) in done for other in record.after)
            and not (record.running and any(way[2] == machine for way in plan))
        )


def rules_of(problem):
    if not hasattr(problem, "rules"):
        problem.rules = Rules(problem)
    return problem.rules


def values_of(problem, solution):
    """The objectives of a solution, in the user's units: what `problem.evaluate` must give."""
    rules = rules_of(problem)
    values = rules.timetable(rules.sequence(solution))[1]
    return [values[kind] for kind in problem.objectives]


def exact_front(problem):
    """The sorted tuples of objectives that no plan beats. For up to about 7 steps in all."""
    rules, front = rules_of(problem), []
    values = (rules.timetable(sequence)[1] for sequence in rules.all_sequences())
    for point in sorted({tuple(one[kind] for kind in problem.objectives) for one in values}):
        if not any(all(a <= b for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return front


def check_operations(problem, operations):
    """What must hold of any plan, judged from its operations alone."""
    rules = rules_of(problem)
    spans = {(o.job, o.step): (rules.minutes(o.start), rules.minutes(o.end)) for o in operations}
    assert len(spans) == len(operations) == sum(len(job.steps) for job in rules.jobs.values())

    def worked(machine, begin, end):
        return sum(rules.works(machine, minute) for minute in range(begin, end))

    previous = {}
    for job, step, machine, _, _ in sorted(operations, key=lambda o: (o.start, o.end)):
        (start, end), record = spans[job, step], rules.jobs[job].steps[step]
        assert worked(machine, start, end) == rules.work(job, step, machine)
        assert start == end or (rules.works(machine, start) and rules.works(machine, end - 1))
        assert start >= max(0, rules.minutes(rules.jobs[job].release))
        earlier = [(other, len(rules.jobs[other].steps) - 1) for other in record.after]
        for other, place in earlier + [(job, step - 1)] * (step > 0):
            wait = rules.minutes(rules.jobs[other].steps[place].wait)
            assert start >= spans[other, place][1] + wait
        if machine in previous:
            free = spans[previous[machine]][1]
            assert start >= free
            assert worked(machine, free, start) >= rules.changeover(
                machine, previous[machine][0], job
            )
        assert not (record.running and machine in previous)
        previous[machine] = job, step
