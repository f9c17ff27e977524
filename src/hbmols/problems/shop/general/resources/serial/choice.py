"""Chooses the mode and the crew with which a step ends first."""

import numpy as np

from hbmols.native.chance import Rng, uniform
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.serial import task as tasks
from hbmols.problems.shop.general.resources.serial import timing
from hbmols.problems.shop.general.resources.serial.draft import Draft, take_usual_crew
from hbmols.problems.shop.general.resources.serial.task import Task

# Each round looks for a crew from the time at which the last one's latest member was free.
_ROUNDS = 8
# A tick by which a pin is missed counts like so many by which a step ends later.
_PIN_WEIGHT = 1e6


class Chooser(State):
    task: Task
    rng: Rng
    thrift: float  # what a tick of work or changeover counts, beside one by which the step ends
    loyalty: float  # what it counts, in ticks, to leave the machine of the plan in force
    noise: float  # the most that chance adds to a choice's score, in ticks
    # By resource.
    scarcity: Array  # from 0 to 1: how much other steps want it. It breaks ties.
    score: Array
    free_from: Array
    taken: Array
    liking: Array
    demand: Array  # one of the step's that it can meet, or NONE if it is not among the candidates
    # The search for an augmenting path: whom each was reached from, and through which demand.
    parent: Array
    through: Array
    queue: Array
    candidates: Array
    count: int


def new_chooser(task: Task, rng: Rng) -> Chooser:
    facts = task.facts
    steps = np.repeat(np.arange(facts.steps), np.diff(facts.first_demand))
    work = np.bincount(
        facts.skill, facts.amount * facts.time[facts.first_mode[steps]], len(facts.can)
    )
    wanted = (work / np.maximum(facts.can @ facts.counts, 1)) @ facts.can
    count = len(facts.counts)
    indices = ("free_from", "taken", "demand", "parent", "through", "queue", "candidates")
    return Chooser(
        task=task,
        rng=rng,
        # Rounding hides the last bits, in which NumPy's builds differ.
        scarcity=aligned((wanted / (wanted.max(initial=0) + 1)).round(6), np.float64),
        score=zeros(count),
        liking=zeros(count),
        **{name: aligned(np.full(count, NONE), np.int64) for name in indices},
    )


@compiled
def choose(chooser: Chooser, draft: Draft, place: int, any_mode: bool) -> int:
    """Set the crew of the step at that place, and perhaps its mode. Returns a time not after its
    start. Of equal choices, the present one stays.
    """
    task, facts, step = chooser.task, chooser.task.facts, draft.order[place]
    any_mode &= facts.first_mode[step + 1] - facts.first_mode[step] > 1
    if not facts.choices[step]:
        return _choose_mode(chooser, draft, place) if any_mode else 0
    _list_candidates(chooser, draft, step)
    start = _choose_mode(chooser, draft, place) if any_mode else 0
    _choose_crew(chooser, draft, place, start)
    for index in range(chooser.count):
        chooser.demand[chooser.candidates[index]] = NONE
    if any_mode and task.start > start:
        return _choose_mode(chooser, draft, place)
    return 0


@compiled
def _choose_mode(chooser: Chooser, draft: Draft, place: int) -> int:
    task, facts, step = chooser.task, chooser.task.facts, draft.order[place]
    first, count = facts.first_mode[step], facts.first_mode[step + 1] - facts.first_mode[step]
    mode = best = draft.mode[step]
    least, start, ready = np.inf, 0, NONE
    for _ in range(count):
        draft.mode[step], extra = mode, chooser.thrift * facts.time[mode]
        if chooser.loyalty and NONE != facts.earlier_machine[step] != facts.machine[mode]:
            extra += chooser.loyalty
        if chooser.noise:
            extra += chooser.noise * uniform(chooser.rng)
        if ready + facts.time[mode] + extra < least:
            tasks.take(task, draft, step)
            timing.gather_load(task, draft, place, True)
            earliest = timing.earliest_start(task, draft, place) if _may_work(task) else FAR
            ready = earliest if ready == NONE and earliest < FAR else ready
            if timing.find(task, draft, earliest, int(min(least - extra + 1, FAR))):
                score = task.end + extra + chooser.thrift * timing.added_changeover(task)
                if facts.pin[step] != NONE:
                    score += _PIN_WEIGHT * (task.start - facts.pin[step])
                if score < least:
                    best, least, start = mode, score, task.start
        mode = mode + 1 if mode + 1 < first + count else first
    draft.mode[step] = best
    return start


@inlined
def _may_work(task: Task) -> bool:
    return not task.facts.choices[task.step] or tasks.is_possible(task)


@compiled
def _list_candidates(chooser: Chooser, draft: Draft, step: int) -> None:
    """And leave the demands open that they could meet."""
    facts, skill = chooser.task.facts, NONE
    chooser.count = 0
    for demand in range(facts.first_demand[step], facts.first_demand[step + 1]):
        if _has_choice(chooser, demand) and facts.skill[demand] != skill:
            skill = facts.skill[demand]
            for link in range(facts.able.first[skill], facts.able.first[skill + 1]):
                one = facts.able.items[link]
                if chooser.demand[one] == NONE:
                    chooser.demand[one], chooser.candidates[chooser.count] = demand, one
                    chooser.liking[one] = 0.5 * chooser.scarcity[one]
                    chooser.count += 1
                    if chooser.noise:
                        chooser.liking[one] += chooser.noise * uniform(chooser.rng)
    for demand in range(facts.first_demand[step], facts.first_demand[step + 1]):
        if _has_choice(chooser, demand):
            chooser.liking[draft.crew[demand]] -= 0.45
            draft.crew[demand] = NONE


@inlined
def _has_choice(chooser: Chooser, demand: int) -> bool:
    facts = chooser.task.facts
    return facts.able.first[facts.skill[demand] + 1] - facts.able.first[facts.skill[demand]] > 1


@compiled
def _choose_crew(chooser: Chooser, draft: Draft, place: int, start: int) -> None:
    """Those who are free first and can meet all demands together. The task is left timed."""
    task, facts, step = chooser.task, chooser.task.facts, draft.order[place]
    for _ in range(_ROUNDS):
        for demand in range(facts.first_demand[step], facts.first_demand[step + 1]):
            if _has_choice(chooser, demand):
                draft.crew[demand] = NONE
        tasks.take(task, draft, step)
        start = max(start, timing.earliest_start(task, draft, place))
        latest = _match(chooser, draft, start)
        tasks.take(task, draft, step)
        if latest == NONE or not tasks.is_possible(task):
            take_usual_crew(facts, draft, step)
            task.start = FAR
            return
        task.start = latest
        if facts.choices[step] == 1 or latest == start:
            return
        timing.find(task, draft, latest, FAR)
        if task.start == latest:
            return
        start = latest


@compiled
def _match(chooser: Chooser, draft: Draft, start: int) -> int:
    """Fill the open demands. Returns when the last of the crew is free, or NONE without a crew."""
    task, latest = chooser.task, start
    for index in range(chooser.count):
        chooser.taken[chooser.candidates[index]] = 0
        _ask(chooser, draft, chooser.candidates[index], start)
    missing = task.facts.choices[task.step]
    while missing:
        best = chooser.candidates[0]
        for index in range(1, chooser.count):
            if chooser.score[chooser.candidates[index]] < chooser.score[best]:
                best = chooser.candidates[index]
        if chooser.score[best] == np.inf:
            return NONE
        chooser.score[best] = np.inf
        if _augment(chooser, draft, best):
            latest, missing = max(latest, chooser.free_from[best]), missing - 1
            chooser.taken[best] += task.facts.amount[chooser.demand[best]]
            if missing:
                _ask(chooser, draft, best, start)
    return latest


@compiled
def _ask(chooser: Chooser, draft: Draft, one: int, start: int) -> None:
    """When the task could be done with one more share of this resource, and nobody else."""
    task, facts, demand = chooser.task, chooser.task.facts, chooser.demand[one]
    amount, count = chooser.taken[one] + facts.amount[demand], task.count
    chooser.score[one] = np.inf
    if amount <= facts.counts[one]:
        tasks.hold(task, one, amount, facts.in_setup[demand])
        if tasks.is_possible(task) and timing.find(task, draft, start, FAR):
            chooser.score[one], chooser.free_from[one] = task.end + chooser.liking[one], task.start
            if facts.pin[task.step] != NONE:
                chooser.score[one] += _PIN_WEIGHT * (task.start - start)
        tasks.hold(task, one, -amount, facts.in_setup[demand])
        task.count = count


@compiled
def _augment(chooser: Chooser, draft: Draft, newcomer: int) -> bool:
    """Give the resource an open demand, or one whose holder can move on to another."""
    facts, step = chooser.task.facts, chooser.task.step
    chooser.queue[0], chooser.parent[newcomer] = newcomer, newcomer
    done, count, found, one = 0, 1, NONE, newcomer
    while done < count and found == NONE:
        one, done = chooser.queue[done], done + 1
        for demand in range(facts.first_demand[step], facts.first_demand[step + 1]):
            holder = draft.crew[demand]
            if not facts.can[facts.skill[demand], one]:
                continue
            if holder == NONE:
                found = demand
                break
            if chooser.parent[holder] == NONE:
                chooser.parent[holder], chooser.through[holder] = one, demand
                chooser.queue[count], count = holder, count + 1
    chooser.task.effort += done
    if found != NONE:
        draft.crew[found] = one
        while one != newcomer:
            draft.crew[chooser.through[one]], one = chooser.parent[one], chooser.parent[one]
    for index in range(count):
        chooser.parent[chooser.queue[index]] = NONE
    return found != NONE
