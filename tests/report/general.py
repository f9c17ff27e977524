"""A general shop from outside the package, timed by the slowest and plainest means."""

from datetime import datetime

import numpy as np

from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.schedule import Operations, Schedule
from hbmols.problems.shop.workshop import NEVER, Workshop
from hbmols.problems.spaces import Permutation

MONDAY = datetime(2027, 3, 1, 6)
# In ticks. Every second machine stands in the last third of each period.
PERIOD, OPEN = 90, 60


class Shifts(Workshop):
    def time_off(self, machine, until):
        starts = np.arange(OPEN, until if machine % 2 else 0, PERIOD)
        return np.column_stack([starts, starts + PERIOD - OPEN])


def work(machine, time, ticks):
    """The start and the end of so much work, a tick at a time."""
    busy = []
    while len(busy) < ticks:
        if machine % 2 == 0 or time % PERIOD < OPEN:
            busy.append(time)
        time += 1
    return (busy[0], busy[-1] + 1) if busy else (time, time)


class GeneralShop(BaseProblem):
    """Random routes over alternative machines. A solution is an order of the jobs.

    The last machine never gets work.
    """

    kind, solution_noun, name = "general", "schedule", "orders.xlsx"
    objectives = ("makespan", "tardiness", "changeover")
    new_kernel = to_data = from_data = None

    def __init__(self, jobs=9, machines=5, seed=0, scale=1, **facts):
        rng = np.random.default_rng(seed)
        names = [f"WO-{101 + job}" for job in range(jobs)] if isinstance(jobs, int) else jobs
        if isinstance(machines, int):
            machines = [f"Cell {machine + 1}" for machine in range(machines)]
        count, usable = len(names), len(machines) - 1
        self.routes = [
            [
                {int(machine): int(rng.integers(0, 40)) for machine in rng.integers(0, usable, 2)}
                for _ in range(rng.integers(1, 5))
            ]
            for _ in names
        ]
        steps = [(job, step) for job in range(count) for step in range(len(self.routes[job]))]
        self.waits = rng.integers(0, 3, count) * 5
        due = np.where(np.arange(count) == 3, NEVER, rng.integers(10, 25 * count + 20, count))
        defaults = {
            "named": True,
            "unit": "minutes",
            "start": MONDAY,
            "due": due,
            "step_names": tuple(f"0{step + 1}0" if step < 3 else "" for _, step in steps),
            "carried": {
                "Customer": tuple("" if step else f"Müller & Co {job % 2}" for job, step in steps),
                "Drawing": tuple(f"00{job}.{step}" for job, step in steps),
            },
        }
        self.shop = Shifts(
            jobs=tuple(names),
            machines=tuple(machines),
            one_order=False,
            time_scale=scale,
            horizon=1000 * count,
            first_step=np.cumsum([0, *map(len, self.routes)]),
            release=rng.integers(0, 3, count) * 20,
            weight=np.ones(count),
            family=np.arange(count) % 2,
            families=("red", "blue"),
            has_changeovers=True,
            **(defaults | facts),
        )
        self.space, self.cost_divisors = Permutation(count), (scale,) * 3

    @property
    def workshops(self):
        return (self.shop,)

    def size_in_words(self):
        return f"{len(self.shop.jobs)} jobs"

    def baseline(self, by_due_date=False):
        return np.argsort(self.shop.due) if by_due_date else np.arange(self.space.size)

    def earliest_completions(self, shop=0):
        shortest = [sum(min(step.values()) for step in route) for route in self.routes]
        return self.shop.release + shortest + self.waits

    def schedule(self, order, shop=0):
        rows, last, completion, first = [], {}, np.zeros(len(order), np.int64), {}
        for job in order:
            ready, family = self.shop.release[job], self.shop.family[job]
            for step, times in enumerate(self.routes[job]):
                machine = min(times, key=lambda one: last.get(one, (0, family))[0])
                free, before = last.get(machine, (0, family))
                changeover = 7 * int(before != family)
                changing = work(machine, free, changeover)
                start, ready = work(machine, max(ready, changing[1]), times[machine])
                rows.append(
                    (job, step, machine, start, ready, times[machine], changeover, *changing)
                )
                last[machine] = ready, family
                first.setdefault(job, start)
            completion[job] = ready + self.waits[job]
        operations = Operations(self.shop, *np.array(rows).T)
        return Schedule(operations, np.array(sorted(first, key=first.get)), completion)

    def compute_costs(self, solutions):
        return np.array(
            [
                [one.completion.max(), one.late_by.sum(), one.operations.changeover.sum()]
                for one in map(self.schedule, solutions)
            ],
            float,
        )


def sequence(schedule, machine):
    """A machine's operations, by its name."""
    return [operation for operation in schedule.operations if operation.machine == machine]
