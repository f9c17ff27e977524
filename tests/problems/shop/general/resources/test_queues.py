"""After any move, the queues hold what timing them anew gives, and a plan that keeps the rules.

Compiled functions are ordinary Python too. Run as such, they can be checked after each move.
"""

import numpy as np

import hbmols
from hbmols import Job, JobShop, Step, Worker
from hbmols.native.chance import Rng
from hbmols.native.state import Foreign
from hbmols.problems.meter import Meter
from hbmols.problems.shop.general.resources.kernel import reset_plan
from hbmols.problems.shop.general.resources.queues import lists, timing
from hbmols.problems.shop.general.resources.queues import queues as queueing
from hbmols.problems.shop.general.resources.search import goal as goals
from hbmols.problems.shop.general.resources.search.on_queues import annealing, dispatching
from hbmols.problems.shop.general.resources.search.on_queues.costs import weigh
from hbmols.problems.shop.general.resources.search.on_queues.milestones import set_milestones
from hbmols.problems.shop.general.resources.search.on_queues.moves import propose
from hbmols.problems.shop.general.resources.serial import draft as drafts
from hbmols.problems.shop.general.resources.serial.lists import arrange
from tests.problems.shop.general.resources.reference import START, Rules, random_shop
from tests.problems.shop.general.resources.test_kernel import chances, outcomes


def search_on(shop, rng):
    """The search of queues, on a random plan; or None if that misses a pin."""
    meter = Meter(
        pause=Foreign(lambda: 0), pause_at_work=2**62, pause_at_evaluations=2**62, quota=2**62
    )
    kernel = shop.new_kernel(meter, Rng(counter=int(rng.integers(2**40))))
    search = kernel.improve.state.on_queues
    goal = search.goal
    goal.local.weights[:] = rng.random(len(shop.objectives))
    goals.take_weights(goal)
    kernel.current.solution[:] = shop.space.sample(1, rng)[0]
    reset_plan(kernel.reset.state)
    if kernel.current.costs[-1] or not lists.read(search.queues, goal.lister, goal.builder.present):
        return None
    set_milestones(search.annealer.milestones, goal)
    return search


def state_of(search):
    weigh(search.annealer.costs)
    return search.queues.draft.times.tolist(), search.annealer.costs.values.tolist()


def check_timed(search):
    """Timing every node, with no shortcut, changes nothing."""
    queues, found = search.queues, state_of(search)
    for node in queues.node_at[queues.node_at >= 0].tolist():
        assert lists.keeps_routes(queues, node)
        queueing.begin(queues)
        queues.steady[node] = 0
        timing.time_node(queues, node)
    queues.pending[:] = 0
    assert state_of(search) == found


def check_kept(shop, stated, search):
    """The plain timetable of its list keeps the rules, and ends no step later."""
    queues, draft = search.queues, search.goal.builder.draft
    lists.write(queues, draft)
    arrange(search.goal.lister, draft)
    solution = np.zeros(shop.space.size, np.int32)
    drafts.write(draft, solution)
    if queues.missed.any():
        return False
    schedule = shop.schedule(solution)
    if stated:
        Rules(stated).check(schedule)
    ends = schedule.operations.end[np.argsort(schedule.operations.steps)]
    assert (ends <= queues.draft.end).all()
    if (ends == queues.draft.end).all():
        same = [name != "changes" for name in shop.objectives]
        values = search.annealer.costs.values[:-1]
        assert values[same].tolist() == outcomes(shop, solution)[0, :-1][same].tolist()
    return True


def walk(search, moves):
    """Make random moves, and keep those that cost little. Returns how many were kept."""
    queues, annealer, kept = search.queues, search.annealer, 0
    for _ in range(moves):
        before, cost = state_of(search), weigh(annealer.costs)
        if (
            propose(annealer.proposer)
            and annealing.retime(annealer, 1e4) < np.inf
            and weigh(annealer.costs) < 1.1 * cost
        ):
            kept += 1
        else:
            queueing.undo(queues)
            assert state_of(search) == before
        check_timed(search)
    return kept


def test_any_move_is_timed_as_the_whole_plan_is_and_keeps_the_rules():
    kept = checked = 0
    for rng in chances(6):
        shop, stated = random_shop(rng, jobs=9, dated=rng.random() < 0.8, pins=rng.random() < 0.3)
        search = search_on(shop, rng)
        for _ in range(3 if search else 0):
            lists.sort_by_start(search.queues, search.goal.lister)
            annealing.find_critical(search.annealer)
            kept += walk(search, 25)
            checked += check_kept(shop, stated, search)
    assert kept > 50 and checked > 8


def test_any_dispatched_plan_keeps_the_rules():
    checked = 0
    for rng in chances(10):
        shop, stated = random_shop(rng, jobs=9, dated=rng.random() < 0.8, pins=rng.random() < 0.3)
        if search := search_on(shop, rng):
            search.rules.setting[:] = search.rules.settings[rng.integers(4)]
            assert dispatching.dispatch(search.rules.dispatcher)
            assert (search.queues.slot[search.queues.draft.opener] >= 0).all()
            check_timed(search)
            checked += check_kept(shop, stated, search)
    assert checked > 5


def test_any_count_of_changes_is_true_without_ovens():
    counted = set()
    for rng in chances(5):
        stated = random_shop(rng, jobs=8, pins=False)[1] | {"ovens": {}}
        try:
            shop = JobShop(**stated)
        except hbmols.InputError:  # two steps were running in one oven
            continue
        old = shop.schedule(shop.space.sample(1, rng)[0])
        stated["jobs"].append(Job("Rush", [Step({"A": 9, "B": 20}, needs={"Weld": 1})], due=0))
        today = JobShop(**stated, current=old, freeze=30, objectives="flowtime,changes")
        search = search_on(today, rng)
        for _ in range(4 if search else 0):
            walk(search, 10)
            if check_kept(today, None, search):
                solution = np.zeros(today.space.size, np.int32)
                drafts.write(search.goal.builder.draft, solution)
                assert search.queues.change_count[0] == today.evaluate(solution)[1]
                counted.add(search.queues.change_count.item())
    assert len(counted) > 4


def test_a_staffed_plan_with_no_late_job_is_found_across_nights():
    """Each job is due at the end of the day on which a known plan completes it."""
    rng = np.random.default_rng(2)
    early, late = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"

    def step(centre):
        needs = ({"Machinists": 0.5}, {"Machinists": 1}, {"Welding": 1, "Jig": 1}, {})[centre]
        return Step({f"C{centre}": rng.integers(30, 200)}, needs=needs)

    jobs = [
        Job(f"J{job}", list(map(step, rng.permutation(4))), family="ab"[job % 2])
        for job in range(40)
    ]
    shop = JobShop(
        jobs,
        groups={f"C{centre}": [f"C{centre}a", f"C{centre}b"] for centre in range(3)},
        people=[
            Worker("Machinists", count=2, shifts=early),
            Worker("Machinists", shifts=late),
            *(Worker(name, skills=["Welding"], shifts=early) for name in ("Kim", "Lee")),
        ],
        tools={"Jig": 2},
        ovens={"C3": 3},
        objectives="flowtime",
        **START,
    )
    known = hbmols.solve(shop, evaluations=10_000, seed=1, threads=1)
    days = known.schedule(0).completion // 1440 + 1
    jobs = [
        Job(job.name, job.steps, family=job.family, due=1440 * day)
        for job, day in zip(jobs, days, strict=True)
    ]
    shop = shop.replace(jobs=jobs, objectives="tardiness")
    assert hbmols.solve(shop, evaluations=200_000, seed=1, threads=1).objectives.min() == 0
