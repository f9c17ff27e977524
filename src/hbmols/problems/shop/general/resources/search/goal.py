"""The weighted sum that the searches minimise, trials of drafts, and the way to the archive."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import local_search
from hbmols.problems.kernel import Current
from hbmols.problems.local_search import LocalSearch
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import BEHIND, Listing
from hbmols.problems.shop.general.resources.search.rules import heads_and_tails
from hbmols.problems.shop.general.resources.search.tuning import Tuned, tunings_of
from hbmols.problems.shop.general.resources.serial import builder as building
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial.builder import MODE_AND_CREW, NOTHING, Builder
from hbmols.problems.shop.general.resources.serial.draft import Draft
from hbmols.problems.shop.general.resources.serial.facts import after_wait
from hbmols.problems.shop.general.resources.serial.lists import Lister
from hbmols.problems.shop.general.resources.variation import Varier


class Goal(State):
    builder: Builder
    lister: Lister
    varier: Varier
    current: Current
    rng: Rng
    local: LocalSearch
    tunings: tuple[Tuned, ...]  # by `both_ways`
    both_ways: bool  # whether plans are built backwards too, since only the makespan counts
    weights: Array  # [kind]
    change_weight: float  # of the objective "changes"
    usual_time: float  # of a step
    usual_weight: float  # of a job
    usual_change: float  # about what it costs if one job ends a usual time later
    tails: Array  # [backward, step]
    reversible: bool  # whether a plan can be built backwards, from its end
    # Of the present plan.
    makespan: int
    feasible: bool
    best: Draft
    fresh: int  # a step that the next trial gives a mode and a crew with some chance, or NONE
    shifted: Array  # [job]: by how many places the move took its route, whose steps choose anew
    # In the next trial, a step before that place, and of that machine unless it is NONE, chooses
    # anew and takes any gap if it would start more than `tolerance` after the plan in force has it.
    mend_until: int
    mend_machine: int
    tolerance: int


def new_goal(listing: Listing, varier: Varier, current: Current) -> Goal:
    shop, resources = listing.shop, listing.resources
    heads, tails = heads_and_tails(shop)
    timed = resources.attendance.dated or (resources.lots > 1).any() or resources.setup.any()
    return Goal(
        builder=varier.builder,
        lister=varier.lister,
        varier=varier,
        current=current,
        rng=varier.rng,
        local=local_search.new_local_search(len(current.costs) - 1),
        tunings=tuple(Tuned(**one._asdict()) for one in tunings_of(listing)),
        weights=zeros(sums.VIOLATION + 1),
        usual_time=max(1, np.minimum.reduceat(shop.time, shop.first_mode[:-1]).mean()),
        usual_weight=max(1, shop.weight.mean()),
        tails=aligned([tails, heads], np.int64),
        reversible=not (
            timed
            or resources.in_force
            or resources.wait_days.any()
            or listing.leading
            or listing.one_order
            or shop.changeovers.any()
            or resources.holds.any()
        ),
        best=drafts.new_draft(varier.builder.facts),
        fresh=NONE,
        shifted=zeros(len(shop.due), np.int64),
    )


@inlined
def tuned(goal: Goal) -> Tuned:
    return goal.tunings[int(goal.both_ways)]


@compiled
def take_weights(goal: Goal) -> None:
    weights, tuning = goal.weights, tuned(goal)
    for k in range(len(goal.local.weights)):
        if k == goal.builder.changes_at:
            goal.change_weight = goal.local.weights[k]
        else:
            weights[goal.builder.totals.kinds[k]] = goal.local.weights[k]
    change = (
        weights[sums.WEIGHTED_TARDINESS] + weights[sums.WEIGHTED_FLOWTIME]
    ) * goal.usual_weight
    change += weights[sums.TARDINESS] + weights[sums.FLOWTIME]
    peaks = weights[sums.MAKESPAN] + weights[sums.MAX_TARDINESS] + weights[sums.CHANGEOVER]
    change += tuning.peak_change * (peaks + weights[sums.WORKLOAD] + weights[sums.MAX_WORKLOAD])
    goal.usual_change = change * goal.usual_time + tuning.late_change * weights[sums.LATE_JOBS]
    # A step that leaves its machine changes its own place, and two others.
    by_time = max(goal.usual_change, 1e-3 * goal.change_weight)
    goal.builder.chooser.loyalty = 3 * goal.change_weight * goal.usual_time / by_time
    goal.usual_change += tuning.one_change * goal.change_weight
    weights[sums.VIOLATION] = tuning.pin_change * goal.usual_change / goal.usual_time
    goal.builder.chooser.thrift = tuning.thrift


@compiled
def is_over(goal: Goal, until: float) -> bool:
    return spent(goal.builder.meter) or elapsed(goal.builder.meter) >= until


@compiled
def trial(goal: Goal, place: int, freedom: int, allowed: float, patience: float) -> float:
    """Time the draft from that place on, offer it to the archive, and return its cost.

    That is infinite if the draft is dropped: because it will cost `allowed` more than the present
    plan in makespan, or its jobs so far cost `patience` more than that. Ask `is_over` first.
    """
    builder, facts, draft = goal.builder, goal.builder.facts, goal.builder.draft
    builder.meter.evaluations += 1
    building.begin(builder, place)
    tails, behind, longest, fresh = goal.tails[int(draft.backward)], 0.0, goal.makespan, goal.fresh
    mend_until, loyalty = goal.mend_until, builder.chooser.loyalty
    goal.fresh, goal.mend_until, draft.cost = NONE, 0, np.inf
    while not building.is_done(builder):
        first = builder.task.bookings.place
        is_fresh = draft.order[first] == fresh
        builder.chooser.noise = tuned(goal).noise * goal.usual_time * is_fresh
        is_free = is_fresh or goal.shifted[facts.job[draft.order[first]]] != 0
        if first < mend_until and _is_held_up(goal, draft.order[first]):
            draft.marks[draft.order[first]] &= ~BEHIND
            is_free, builder.chooser.loyalty = True, min(loyalty, goal.tolerance)
        is_timed = building.append(builder, MODE_AND_CREW if is_free else freedom)
        builder.chooser.loyalty = loyalty
        if not is_timed:
            return np.inf
        for member in range(first, builder.task.bookings.place):
            step = draft.order[member]
            longest = max(longest, draft.end[step] + tails[step])
            if patience and step + 1 == facts.first_step[facts.job[step] + 1]:
                job, was = facts.job[step], after_wait(facts, step, builder.present.end[step])
                behind += job_cost(goal, job, after_wait(facts, step, draft.end[step]))
                behind -= job_cost(goal, job, was)
        longer = goal.weights[sums.MAKESPAN] * (longest - goal.makespan)
        if behind + longer > allowed + patience and goal.feasible:
            return np.inf
    building.write_costs(builder, goal.current.costs)
    draft.cost = weigh(goal)
    if not draft.backward:
        building.note_if_nearest(builder, goal.current.costs, goal.current)
        if local_search.is_new(goal.local):
            drafts.write(draft, goal.current.solution)
            local_search.keep(goal.local)
    return draft.cost


@inlined
def _is_held_up(goal: Goal, step: int) -> bool:
    facts = goal.builder.facts
    machine = facts.machine[goal.builder.draft.mode[step]]
    if facts.rank[step] < facts.steps or facts.earlier_machine[step] == NONE:
        return False
    if goal.mend_machine != NONE and goal.mend_machine != machine:
        return False
    return not building.starts_by(goal.builder, facts.earlier_start[step] + goal.tolerance)


@inlined
def job_cost(goal: Goal, job: int, moment: int) -> float:
    """What it adds to the sums over the jobs, if it is complete then."""
    totals, weights = goal.builder.totals, goal.weights
    late = max(0, moment - totals.due[job])
    cost = (weights[sums.TARDINESS] + weights[sums.WEIGHTED_TARDINESS] * totals.weight[job]) * late
    cost += (weights[sums.FLOWTIME] + weights[sums.WEIGHTED_FLOWTIME] * totals.weight[job]) * moment
    return cost + weights[sums.LATE_JOBS] * (late > 0)


@compiled
def weigh_costs(goal: Goal, costs: Array) -> float:
    """Of the objectives and the violation."""
    total = goal.weights[sums.VIOLATION] * costs[len(costs) - 1]
    for k in range(len(goal.local.weights)):
        total += goal.local.weights[k] * costs[k]
    return total


@compiled
def weigh(goal: Goal) -> float:
    """The cost of the draft whose objectives are in `current`."""
    facts, draft, costs = goal.builder.facts, goal.builder.draft, goal.current.costs
    if costs[len(costs) - 1] == np.inf:
        return np.inf
    total = goal.weights[sums.VIOLATION] * costs[len(costs) - 1]
    for k in range(len(goal.local.weights)):
        # Backwards, only the makespan has its meaning.
        if not draft.backward or goal.builder.totals.kinds[k] == sums.MAKESPAN:
            total += goal.local.weights[k] * costs[k]
    if tuned(goal).mean_time:
        times = 0
        for step in range(facts.steps):
            times += facts.time[draft.mode[step]]
        total += goal.weights[sums.MAKESPAN] * tuned(goal).mean_time * times
    return total


@compiled
def accept(goal: Goal) -> None:
    """The draft that was timed last becomes the present plan."""
    builder, costs = goal.builder, goal.current.costs
    building.accept(builder)
    goal.makespan, goal.feasible = builder.totals.values[sums.MAKESPAN], not costs[len(costs) - 1]
    if builder.draft.cost < goal.best.cost and not builder.draft.backward:
        drafts.copy(builder.draft, goal.best)


@compiled
def build_anew(goal: Goal, freedom: int) -> None:
    """Make a list of the draft's wishes, time all of it, and stand on it whatever it costs."""
    lists.arrange(goal.lister, goal.builder.draft)
    if not spent(goal.builder.meter) and trial(goal, 0, freedom, np.inf, 0.0) < np.inf:
        accept(goal)


@compiled
def reverse(goal: Goal, freedom: int) -> None:
    """Build the present plan from its other end, which seldom lengthens it (Valls et al., 2005)."""
    present, draft = goal.builder.present, goal.builder.draft
    drafts.copy(present, draft)
    for place in range(len(draft.wish)):
        draft.wish[len(draft.wish) - 1 - place] = present.order[place]
        goal.lister.key[place], draft.marks[place] = -present.end[place], 0
    draft.backward = not present.backward
    lists.sort_wishes(goal.lister, draft)
    build_anew(goal, freedom)


@compiled
def wish_by_start(goal: Goal) -> None:
    """Make the draft the present plan, with its steps wished in the order of their starts."""
    draft = goal.builder.draft
    drafts.copy(goal.builder.present, draft)
    lanes.copy(draft.order, draft.wish)
    lanes.copy(draft.start, goal.lister.key)
    lists.sort_wishes(goal.lister, draft)


@compiled
def go_to_best(goal: Goal) -> None:
    drafts.copy(goal.best, goal.builder.draft)
    if not spent(goal.builder.meter) and trial(goal, 0, NOTHING, np.inf, 0.0) < np.inf:
        accept(goal)
