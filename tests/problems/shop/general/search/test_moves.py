"""After every kind of move, the graph's times and totals are those of the plain timetable.

Compiled functions are ordinary Python too. Run as such, they can be checked after each move.
"""

import dataclasses
from datetime import datetime

import numpy as np
import pytest

import hbmols
from hbmols.native.chance import Rng
from hbmols.native.state import Foreign
from hbmols.problems.meter import Meter
from hbmols.problems.shop.calendar import Calendar
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph import trial as trials
from hbmols.problems.shop.general.graph.calendars import moment_of, worked_by, working_times
from hbmols.problems.shop.general.search import dispatching, job_order
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.annealing import annealer as annealing
from hbmols.problems.shop.general.search.annealing.proposals import propose
from hbmols.problems.shop.general.search.annealing.rates import find_rates
from hbmols.problems.shop.general.search.one_step import assignment, sequence
from hbmols.problems.shop.general.search.tabu import lateness, makespan, memory
from hbmols.problems.shop.general.timetable import build_schedule
from hbmols.problems.shop.general.working_time import in_working_time
from tests.problems.shop.general.reference import random_shop


def search_on(problem, rng):
    meter = Meter(
        pause=Foreign(lambda: 0), pause_at_work=2**62, pause_at_evaluations=2**62, quota=2**62
    )
    kernel = problem.new_kernel(meter, Rng(counter=int(rng.integers(2**40))))
    search = kernel.improve.state
    search.goal.local.weights[:] = rng.random(len(problem.objectives))
    goals.take_weights(search.goal)
    timing.load(search.goal.graph, problem.space.sample(1, rng)[0])
    return search


def check_graph(problem, goal, totals=True):
    graph, solution = goal.graph, np.zeros(problem.space.size, np.int32)
    graphs.write_list(graph, solution)
    operations = problem.schedule(solution).operations  # which refuses a circle
    assert graph.end[graph.mode_step[solution]].tolist() == operations.end.tolist()
    if totals:
        goals.weigh(goal)
        assert goal.current.costs[:-1].tolist() == problem.compute_costs(solution[None])[0].tolist()
    return operations


def undated_shop(rng, jobs, stages=None, changeovers=False):
    """With `stages`, every job passes that many groups of like machines."""

    def times(place):
        if stages:
            return {f"Stage {place}": int(rng.integers(0, 9))}
        return {f"M{m}": int(rng.integers(0, 9)) for m in rng.choice(4, rng.integers(1, 4))}

    def job(number):
        steps = [
            hbmols.Step(times(place), wait=int(rng.choice([0, 0, 3])), running=running)
            for place in range(stages or rng.integers(1, 5))
            for running in [not (stages or number or place)]
        ]
        return hbmols.Job(
            f"J{number}", steps, release=int(rng.integers(9)), family="ab"[number % 2]
        )

    return hbmols.JobShop(
        map(job, range(jobs)),
        groups={f"Stage {s}": [f"S{s}-{m}" for m in range(2 + s % 2)] for s in range(stages or 0)},
        changeovers={"a": {"b": 4}, "b": {"a": 1, "b": 1}} if changeovers else None,
        objectives="makespan",
    )


def dated_shop(rng, jobs, objectives, machines=4, steps=(2, 5), linked=False, **more):
    """Each step has one machine, and each job a due date."""

    def job(number):
        route = [
            hbmols.Step(
                {f"M{rng.integers(machines)}": int(rng.integers(1, 9))},
                wait=int(rng.choice([0, 0, 3])),
                after=[f"J{number - 2}"] * (linked and number > 1 and rng.random() < 0.2),
                running=not (number or place),
            )
            for place in range(rng.integers(*steps))
        ]
        due, weight = rng.integers([0, 1], [5 * jobs, 5]).tolist()
        return hbmols.Job(f"J{number}", route, due=due, weight=weight, family="abc"[number % 3])

    return hbmols.JobShop(map(job, range(jobs)), objectives=objectives, **more)


CHANGEOVERS = {"a": {"b": 4, "c": 2}, "b": {"a": 1, "b": 1}, "c": {"a": 3, "b": 3}}


def test_annealing_moves_are_timed_and_taken_back_exactly():
    sizes = set()
    for seed in range(10):
        rng = np.random.default_rng(seed)
        # With one step a job, moves often reach the ends of the machines' sequences.
        problem = random_shop(rng, jobs=9, steps=1 if seed > 6 else 3)
        state = search_on(problem, rng).annealer
        for turn in range(250):
            if turn % 100 == 50:
                refresh(state)
            if random_move(state, rng):
                sizes.add(state.trial.move_count)
                if timed := trials.retime(state.trial, rng.choice([np.inf, 0.0])):
                    check_graph(problem, state.goal)
                if not timed or rng.random() < 0.4:
                    trials.undo(state.trial)
                    check_graph(problem, state.goal)
    assert sizes >= {1, 2, 3}


def refresh(state):
    graphs.sort_by_end(state.goal.graph, 5)
    state.critical_share = 0.5
    state.critical_count = find_rates(state.trial, state.goal, state.milestones, state.critical)


def random_move(state, rng):
    trials.begin(state.trial)
    return propose(state.trial, *annealing._draw_step(state), rng.integers(3), state.goal.rng)


def test_with_fresh_rates_a_trial_seldom_gives_up_a_move_that_is_allowed():
    rng, given_up, wrongly = np.random.default_rng(5), 0, 0
    problem = dated_shop(rng, 12, "weighted-tardiness,flowtime", changeovers=CHANGEOVERS)
    state = search_on(problem, rng).annealer
    goal, trial = state.goal, state.trial
    for _ in range(400):
        refresh(state)
        before, counter, seed = goals.weigh(goal), goal.rng.counter, rng.integers(999)
        if random_move(state, np.random.default_rng(seed)):
            trials.retime(trial, np.inf)
            change, goal.rng.counter = goals.weigh(goal) - before, counter
            trials.undo(trial)
            random_move(state, np.random.default_rng(seed))
            given_up += not trials.retime(trial, change - 10)
            trials.undo(trial)
            goal.rng.counter = counter
            random_move(state, np.random.default_rng(seed))
            if not trials.retime(trial, change + 1e-6):
                wrongly += 1
                trials.undo(trial)
    assert given_up > 50
    assert wrongly <= 0.05 * given_up


def test_annealing_carries_a_violation_and_gets_rid_of_it():
    rng = np.random.default_rng(3)
    problem = undated_shop(rng, 6, stages=2)
    state = search_on(problem, rng).annealer
    goal, totals = state.goal, state.goal.graph.totals
    goal.local.threshold, last = -1, totals.completion.argmax()
    totals.deadline[last] = problem.earliest_completions()[last] + 2
    timing.count_jobs(goal.graph)
    violations = []
    for _ in range(1500):
        state.cost = goals.weigh(goal)
        violations.append(goal.current.costs[-1])
        assert violations[-1] == max(0, totals.completion[last] - totals.deadline[last])
        annealing._try_move(state, 1.0)
    assert violations[0] > 0 == violations[-1]


@pytest.mark.parametrize("seed", range(8))
def test_every_rule_dispatches_a_true_plan(seed):
    rng = np.random.default_rng(seed)
    problem = random_shop(rng, jobs=8)
    state = search_on(problem, rng).dispatcher
    for rule in state.rules[:8]:
        state.rule[:] = rule
        dispatching._vary_rule(state)
        dispatching.dispatch(state)
        check_graph(problem, state.goal)


@pytest.mark.parametrize("seed", range(12))
def test_tabu_moves_keep_heads_tails_and_order_true(seed):
    rng = np.random.default_rng(seed)
    problem = undated_shop(rng, 8, changeovers=seed % 2)
    if seed >= 8:
        problem = dated_shop(rng, 10, "makespan", linked=True)
    state = search_on(problem, rng).memetic.for_makespan
    graph, moves = state.graph, 0
    makespan._retime(state, 0, graph.steps - 1)
    for state.memory.iteration in range(1, 100):
        makespan._find_path(state)
        makespan._choose_move(state)
        if state.mode >= 0:
            makespan._make_move(state)
            moves += 1
        check_graph(problem, state.goal, totals=False)
        assert [state.makespan] == problem.evaluate(graph.mode[graph.order]).tolist()
    assert moves > 3


@pytest.mark.parametrize("seed", range(4))
def test_the_lanes_tell_what_each_swap_on_a_longest_path_costs(seed):
    rng, swaps = np.random.default_rng(seed), 0
    problem = dated_shop(rng, 9, "weighted-tardiness,makespan,max-tardiness", linked=seed % 2)
    state = search_on(problem, rng).memetic.for_lateness
    graph = state.graph
    lateness._set_terms(state)
    for _ in range(60):
        lateness._list_moves(state)
        lateness._estimate(state)
        if state.count:
            index = rng.integers(state.count)
            step, before, first, last, _ = state.moves[index]
            state.memory.iteration += 1
            cost = lateness._retime(
                state, memory.move(state.memory, graph.mode[step], before, 1)[0]
            )
            check_graph(problem, state.goal)
            if first == last:
                assert state.estimates[index] == pytest.approx(cost, rel=1e-5)
                swaps += 1
    assert swaps > 10


@pytest.mark.parametrize("seed", range(4))
def test_blocks_on_one_machine_are_scored_exactly(seed):
    rng, moves = np.random.default_rng(seed), 0
    objectives = "weighted-tardiness,flowtime,changeover"
    problem = dated_shop(rng, 12, objectives, machines=1, steps=(1, 2), changeovers=CHANGEOVERS)
    state = search_on(problem, rng).sequencer
    start = problem.space.sample(1, rng)[0]
    sequence.anneal_sequence(state, start, 0.0)
    weights, before = state.goal.local.weights, problem.evaluate(start)
    for _ in range(400):
        if sequence._try_move(state, 20.0):
            change = (problem.evaluate(state.order[1:-1]) - before) @ weights
            assert state.cost == pytest.approx(change, abs=1e-6)
            moves += 1
    assert moves > 30


def parallel_shop(rng, jobs, machines):
    times = [
        {f"M{m}": int(rng.integers(1, 50)) for m in range(job % 2, machines)} for job in range(jobs)
    ]
    listed = [hbmols.Job(f"J{job}", [hbmols.Step(own)]) for job, own in enumerate(times)]
    return hbmols.JobShop(listed, objectives="makespan")


def test_loads_follow_the_moves_between_parallel_machines():
    rng, seen = np.random.default_rng(1), set()
    problem = parallel_shop(rng, 12, 4)
    state = search_on(problem, rng).assigner
    assignment.anneal_assignment(state, problem.space.sample(1, rng)[0], 0.0)
    for _ in range(300):
        assignment._try_move(state, 20.0)
        assert [assignment._makespan(state)] == problem.evaluate(state.mode).tolist()
        seen.add(state.mode.tobytes())
    assert len(seen) > 30


def test_machines_that_stop_together_rank_plans_as_in_working_time():
    rng = np.random.default_rng(2)
    hours = {"start": datetime(2027, 3, 1), "unit": "hours", "shifts": "Mon-Fri 06:00-14:00"}
    shop = dated_shop(rng, 8, "makespan", closed=[(30, 50)], **hours)
    jobs = [
        dataclasses.replace(
            job, steps=[dataclasses.replace(step, wait=0) for step in job.steps], release=9
        )
        for job in shop._records.jobs[1:]
    ]
    shop = shop.replace(jobs=jobs)
    undated, calendar = in_working_time(shop._shop), shop._shop.calendars[0]
    assert not any(undated.calendars)
    for solution in shop.space.sample(10, rng):
        worked = build_schedule(undated, shop.workshops[0], solution).completion
        assert list(map(calendar.moment, worked)) == shop.schedule(solution).completion.tolist()
    mended = shop.replace(closed=[(30, 50, "M1")])._shop
    assert in_working_time(mended) is mended


@pytest.mark.parametrize("seed", range(4))
def test_an_order_of_jobs_is_decoded_both_ways_into_its_makespan(seed):
    rng = np.random.default_rng(seed)
    problem = undated_shop(rng, 9, stages=3)
    state = search_on(problem, rng).job_order
    for way in (job_order.FORWARDS, job_order.BACKWARDS):
        makespan = job_order._decode(state, rng.permutation(9), way)
        assert [makespan] == problem.evaluate(state.modes[:: 1 - 2 * way]).tolist()


def test_compiled_calendars_equal_the_plain_ones_also_past_their_tables():
    rng = np.random.default_rng(1)
    for _ in range(10):
        edges = np.sort(rng.choice(130, 10, replace=False)).reshape(-1, 2).tolist()
        calendar = Calendar(edges, [(150, 260), (int(rng.integers(900)), 900)], 100)
        (hours,) = working_times([calendar])
        for value in rng.integers(1, 6000, 200).tolist():
            assert worked_by(hours, value) == calendar.worked(value)
            assert moment_of(hours, value) == calendar.moment(value)
