"""Simulated annealing of the jobs' order, and of single steps."""

from hbmols.native import lanes
from hbmols.native.chance import exp, log, uniform
from hbmols.native.state import compiled, inlined
from hbmols.problems.meter import elapsed
from hbmols.problems.shop.general.graph import totals as sums
from hbmols.problems.shop.general.resources.data import NONE
from hbmols.problems.shop.general.resources.plans import BEHIND
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search import moves
from hbmols.problems.shop.general.resources.search.goal import Goal, tuned
from hbmols.problems.shop.general.resources.search.moves import Mover
from hbmols.problems.shop.general.resources.search.replanning import Replanner, replan
from hbmols.problems.shop.general.resources.serial import builder as building
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial import lists
from hbmols.problems.shop.general.resources.serial.builder import CREW, MODE_AND_CREW, NOTHING


@compiled
def anneal(replanner: Replanner, until: float, by_jobs: bool, most_heat: float) -> None:
    """From the present plan."""
    mover = replanner.mover
    goal, builder, tuning = mover.goal, mover.goal.builder, tuned(mover.goal)
    began, mover.length = elapsed(builder.meter), 0
    heat, last = (
        (tuning.jobs_heat, tuning.jobs_last_heat) if by_jobs else (tuning.heat, tuning.last_heat)
    )
    cooling, lowest = log(last / heat), goal.makespan
    if not by_jobs and (goal.local.warm or goal.local.held >= 0):
        heat = min(heat, tuning.keeping_heat)
    heat = min(heat, most_heat)
    by_sums = goal.weights[sums.MAKESPAN] * goal.usual_time < 0.999 * goal.usual_change
    can_replan = len(builder.facts.shared) > 0 and not builder.facts.one_order
    while not goals.is_over(goal, until):
        progress = (elapsed(builder.meter) - began) / (until - began)
        temperature = goal.usual_change * heat * exp(cooling * progress)
        # The archive takes only plans that are built forwards.
        is_record = builder.present.backward and goal.makespan < lowest
        lowest, place = min(lowest, goal.makespan), builder.facts.steps
        if is_record or (not by_jobs and uniform(goal.rng) < tuning.sorting):
            if goal.both_ways:
                goals.reverse(goal, NOTHING)
                mover.length = 0
                continue
            goals.wish_by_start(goal)
            _keep_loads(goal)
            _mark_all(goal, BEHIND * (uniform(goal.rng) < tuning.behind))
            mover.keeps_choices = True
        else:
            drafts.copy(builder.present, builder.draft)
            if by_jobs:
                moves.move_job(mover)
            else:
                lanes.copy(builder.draft.order, builder.draft.wish)
                if can_replan and uniform(goal.rng) < tuning.replanning:
                    place = replan(replanner)
                else:
                    moves.move_step(mover)
        lists.arrange(goal.lister, builder.draft)
        builder.meter.work += 100 + 6 * builder.facts.steps
        place = min(place, building.first_change(builder), _place_of_fresh(goal))
        allowed = -temperature * log(uniform(goal.rng))
        patience = tuning.patience * goal.usual_change * by_sums
        if place == builder.facts.steps:
            builder.meter.evaluations += 1
        elif (
            goals.trial(goal, place, _freedom(mover, by_jobs), allowed, patience)
            <= builder.present.cost + allowed
        ):
            goals.accept(goal)
            mover.length = 0
        for job in range(len(goal.shifted)):
            goal.shifted[job] = 0


@inlined
def _mark_all(goal: Goal, marks: int) -> None:
    facts = goal.builder.facts
    for step in range(facts.steps * (not facts.one_order)):
        goal.builder.draft.marks[step] = marks


@inlined
def _freedom(mover: Mover, by_jobs: bool) -> int:
    chance, tuning = uniform(mover.goal.rng), tuned(mover.goal)
    if mover.keeps_choices:
        return NOTHING
    if by_jobs or chance < tuning.free_modes:
        return MODE_AND_CREW
    return CREW if chance < tuning.free_crews else NOTHING


@inlined
def _place_of_fresh(goal: Goal) -> int:
    order = goal.builder.draft.order
    place = len(order) if goal.fresh == NONE else 0
    while place < len(order) and order[place] != goal.fresh:
        place += 1
    return place


@compiled
def _keep_loads(goal: Goal) -> None:
    """Make mates of the steps that share a load. The wishes must go by start."""
    facts, draft = goal.builder.facts, goal.builder.draft
    for place in range(facts.steps):
        step = draft.wish[place]
        draft.mate[step], before = step, place - 1
        if not facts.holds[facts.machine[draft.mode[step]]]:
            continue
        while before >= 0 and draft.start[draft.wish[before]] == draft.start[step]:
            other, before = draft.wish[before], before - 1
            same = facts.machine[draft.mode[other]] == facts.machine[draft.mode[step]]
            if same and drafts.can_share(facts, draft, step, other):
                drafts.join_ring(draft, step, other)
                break
