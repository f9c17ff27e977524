"""Each rule on a shop that is small enough to plan in one's head, and what is refused."""

import numpy as np
import pytest

import hbmols
from hbmols import InputError, Job, JobShop, Step, Worker, limits
from tests.problems.shop.general.resources.reference import DAY, START, Rules, random_shop

EARLY, LATE = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"


def shop_of(*routes, **more):
    jobs = [Job(name, route) for name, route in zip("ABCDE", routes, strict=False)]
    return JobShop(jobs, objectives="makespan", **more)


def times(shop):
    return sorted(
        (one.job, one.start, one.end) for one in shop.schedule(shop.baseline()).operations
    )


def test_a_crew_that_shrinks_at_the_change_of_shift_takes_over_only_what_it_can():
    crew = [Worker("Crew", count=2, shifts=EARLY), Worker("Crew", shifts=LATE)]
    shop = shop_of(*([Step({m: 600}, needs={"Crew": 1})] for m in "XY"), people=crew, **START)
    assert times(shop) == [("A", 360, 960), ("B", 960, DAY + 600)]
    both = shop_of([Step({"X": 600}, needs={"Crew": 2})], people=crew, **START)
    assert times(both) == [("A", 360, DAY + 480)]


def test_a_tool_is_held_over_the_weekend_and_a_worker_is_not():
    friday = {"release": 4 * DAY + 780}
    for need, start in ("Jig", 7 * DAY + 420), ("Kim", 4 * DAY + 840):
        jobs = [Job(m, [Step({m: 120}, needs={need: 1})], **friday) for m in "XY"]
        shop = JobShop(jobs, shifts={"X": EARLY}, people=[Worker("Kim")], tools={"Jig": 1}, **START)
        assert times(shop) == [("X", 4 * DAY + 780, 7 * DAY + 420), ("Y", start, start + 120)]


def test_a_setter_is_free_after_the_setup_and_half_a_worker_tends_two_machines():
    step = {"needs": {"Kim": 0.5}, "setup": 20, "setup_needs": {"Setter": 1}}
    people = [Worker("Kim"), Worker("Setter")]
    shop = shop_of(*([Step({m: 100}, **step)] for m in "XYZ"), people=people)
    assert times(shop) == [("A", 0, 100), ("B", 20, 120), ("C", 100, 200)]
    uses = shop.schedule(shop.baseline()).uses
    assert uses[:2] == [("A", 0, "Kim", "Kim", 0.5), ("A", 0, "Setter", "Setter", 1)]


def test_the_next_step_never_runs_out_of_lots_across_a_pause():
    route = [Step({"X": 80}, lots=4, wait=5), Step({"Y": 40})]
    assert times(shop_of(route)) == [("A", 0, 80), ("A", 55, 95)]
    assert times(shop_of(route, closed=[(30, 130, "X")], **START))[1] == ("A", 155, 195)
    assert times(shop_of(route, closed=[(40, 100, "Y")], **START))[1] == ("A", 30, 130)
    assert times(shop_of([route[0], Step(40)]))[1] == ("A", 85, 125)
    hours = shop_of([Step({"X": 1}, lots=4), Step({"Y": 2})], unit="hours")
    assert times(hours)[1] == ("A", 0.25, 2.25)


def test_a_load_waits_for_a_shorter_step_if_that_pays():
    jobs = [Job("A", [Step({"Oven": 100})], size=3), Job("B", [Step({"Oven": 80})], release=10)]
    result = hbmols.solve(JobShop(jobs, ovens={"Oven": 4}, objectives="makespan"), evaluations=99)
    assert {one[3:] for one in result.schedule(0).operations} == {(10, 110)}


def test_the_time_goes_by_the_worker_and_a_project_has_no_machine():
    people = [Worker("Kim"), Worker("Lee")]
    shop = shop_of([Step({("X", "Lee"): 45, ("X", "Kim"): 30}), Step(5)], people=people)
    schedule = shop.schedule(shop.baseline())
    assert schedule.operations == [("A", 0, "X", 0, 30), ("A", 1, None, 30, 35)]
    assert schedule.uses == [("A", 0, "Kim", "Kim", 1)]
    assert shop_of([Step(5)], [Step(5)]).size_in_words() == "2 jobs (2 operations)"


def test_a_wait_in_working_days_passes_over_weekends_and_holidays():
    route = [Step({"X": 60}, wait_days=2, wait=5), Step({"Oven": 10}, wait_days=1)]
    job = Job("A", route, release=3 * DAY + 600)  # on Thursday
    for closed, day in ([], 7), ([(7 * DAY, 8 * DAY)], 8), ([(0, 40 * DAY, "X")], 44):
        shop = JobShop([job], shifts={"X": EARLY}, closed=closed, objectives="makespan", **START)
        start = day * DAY + (665 if day < 9 else 425)
        assert times(shop)[1] == ("A", start, start + 10)
        assert hbmols.solve(shop, evaluations=20).objectives.tolist() == [[start + 10 + DAY]]


def test_others_go_round_a_pin():
    shop = shop_of([Step({"X": 30})], [Step({"X": 10}, pin=20)], [Step({"X": 20})])
    assert times(shop) == [("A", 30, 60), ("B", 20, 30), ("C", 0, 20)]


def test_a_search_that_keeps_no_pin_names_them_and_starts_from_no_such_plan():
    shop = shop_of(*([Step({"X": 10}), Step({m: 5}, pin=10)] for m in "YZ"))
    result = hbmols.solve(shop, evaluations=50, initial=shop.baseline())
    assert not len(result)
    assert (
        "step 2 is pinned to 10, but the steps before it let it start only at 20"
        in result.notices[0]
    )
    with pytest.raises(InputError, match="does not keep its pins"):
        shop.schedule(result.least_violating)


def test_resources_that_cannot_bind_leave_the_shop_as_it_was():
    def shop(hands):
        routes = (
            [Step({"X": t}, needs={"Hands": 1}), Step({"Y": 9}, needs={"Hands": 1})]
            for t in (3, 20)
        )
        return shop_of(*routes, people=[Worker("Hands", count=hands)])

    assert (shop(2).space.kind, shop(1).space.kind) == ("operations", "plans")
    assert len(shop(2).schedule(shop(2).baseline()).uses) == 4
    assert [hbmols.solve(shop(n), evaluations=99).objectives[0, 0] for n in (2, 1)] == [32, 41]


KIM = {"people": [Worker("Kim", shifts=EARLY, skills=["Welding"])], **START}


@pytest.mark.parametrize(
    ("routes", "more", "message"),
    [
        ([[Step({"X": 5}, needs={"Weld": 1})]], KIM, 'step 1: it needs "Weld".* no skill.*Welding'),
        ([[Step({"X": 5}, needs={"Welding": 2})]], KIM, "step 1: it needs 2 .*more than 1"),
        ([[Step({"X": 5}, needs={"Kim": 1})]], KIM | {"shifts": LATE}, 'never there .*"X" works'),
        ([[Step({"X": 5}, needs=["Kim"])]], KIM, "step 1: needs must be like"),
        ([[Step({"X": 5}, needs={"Kim": -1})]], KIM, '"Kim" in needs is -1'),
        ([[Step({("X", "Kin"): 5})]], KIM, 'no worker "Kin"'),
        ([[Step({"X": 5}, setup=6)]], {}, "setup is longer than its time"),
        ([[Step({"X": 5}, setup_needs={"Kim": 1})]], KIM, "setup_needs, and no setup"),
        (
            [[Step({"X": 5}, wait_days=1)]],
            {},
            "step 1: a wait in working days needs the plan's start",
        ),
        ([[Step({"X": 5}, lots=1.5)]], {}, "lots is 1.5"),
        ([[Step({"X": 5}, lots=limits.LOTS + 1)]], {}, "from 1 to 1,000"),
        ([[Step({"X": 5})]], {"ovens": {"X": 0.5}}, 'size of 1 is more than the 0.5 that "X"'),
        ([[Step({"X": 5})]], {"ovens": {"Y": 1}}, 'ovens: there is no machine "Y"'),
        ([[Step({"X": 5}, needs={"Kim": 1})]], KIM | {"ovens": {"X": 2}}, "a load has no needs"),
        ([[Step({"X": 5}, running=True)]] * 3, {"ovens": {"X": 2}}, "take more room than it has"),
        ([[Step(5)]], {"people": ["Kim"]}, "people must be a list like"),
        ([[Step(5)]], {"people": [Worker("Kim", count=0.5)]}, 'worker "Kim": the count is 0.5'),
        ([[Step(5)]], {"people": [Worker("K")] * (limits.WORKERS + 1)}, "limit of 1,000"),
        ([[Step(5)]], {"people": [Worker("Kim", shifts="often")], **START}, 'worker "Kim"'),
        ([[Step(5)]], KIM | {"tools": {"Welding": 1}}, "is a tool, and a worker or a skill"),
        ([[Step(5)]], KIM | {"closed": [(0, 5, "Kin")]}, 'no machine, worker or tool "Kin"'),
        ([[Step(5)]], {"overtaking": False}, "without a machine need overtaking"),
        ([[Step({"X": 5}, pin=70)]], {"closed": [(60, 90)], **START}, '01:10\\), but "X" does not'),
        ([[Step({"X": 5}, pin=70, needs={"Kim": 1})]], KIM, 'not enough of "Kim" then'),
        ([[Step(9), Step({"X": 5}, pin=7)]], {}, "step 2 is pinned to 7, .* ready before 9"),
        (
            [[Step({"X": 5}, pin=7)], [Step({"X": 5}, pin=9)]],
            {},
            '"B", step 1 is pinned to 9, but job "A", step 1 has "X" from 7',
        ),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(routes, more, message):
    with pytest.raises(InputError, match=message):
        shop_of(*routes, **more)


def test_plans_by_hand_keep_the_rules_and_survive_their_text():
    rng = np.random.default_rng(1)
    for number in range(8):
        shop, stated = random_shop(rng, pins=False, line=number == 3)
        plans = np.array([shop.baseline(), *shop.space.sample(1, rng)])
        for plan, text in zip(plans, shop.format_solutions(plans), strict=True):
            assert shop.parse_solution(text).tolist() == plan.tolist()
            assert Rules(stated).check(shop.schedule(plan))["makespan"] == shop.evaluate(plan)[0]


def test_the_plans_of_an_earlier_shop_are_carried_over():
    rng = np.random.default_rng(2)
    earlier, stated = random_shop(rng, jobs=6, pins=False)
    stated["jobs"].append(Job("Rush", [Step({"B": 9}, needs={"Weld": 1})], due=0))
    stated["closed"].append((0, DAY, "Lee"))
    today = JobShop(**stated)
    (plan,) = today.solutions_from(earlier, earlier.baseline()[np.newaxis])
    assert Rules(stated).check(today.schedule(plan))
    machines = {one[:3] for one in earlier.schedule(earlier.baseline()).operations}
    assert machines < {one[:3] for one in today.schedule(plan).operations}
