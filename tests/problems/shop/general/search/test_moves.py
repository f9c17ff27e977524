"""After every kind of move, the graph's times and totals are those of the plain timetable.

Compiled functions are ordinary Python too. Run as such, they can be checked after each move.
"""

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
from hbmols.problems.shop.general.search import dispatching
from hbmols.problems.shop.general.search import goal as goals
from hbmols.problems.shop.general.search.annealing import annealer as annealing
from hbmols.problems.shop.general.search.annealing.proposals import propose
from hbmols.problems.shop.general.search.annealing.slack import find_slack, sort_by_end
from hbmols.problems.shop.general.search.makespan import job_order, tabu
from tests.problems.shop.general.reference import random_shop


def search_on(problem, rng):
    meter = Meter(pause=Foreign(lambda: 0), pause_at_work=2**62, pause_at_evaluations=2**62)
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


def test_annealing_moves_are_timed_and_taken_back_exactly():
    sizes = [check_annealing_moves(np.random.default_rng(seed)) for seed in range(8)]
    assert set.union(*sizes) >= {1, 2, 3}


def check_annealing_moves(rng):
    """Returns how many steps the moves took at once."""
    problem = random_shop(rng, jobs=9)
    state = search_on(problem, rng).annealer
    sizes = set()
    for turn in range(250):
        if turn % 100 == 50:
            sort_by_end(state.goal.graph, 5)
            state.critical_count = find_slack(state.trial, state.goal, state.critical)
        trials.begin(state.trial)
        if propose(state.trial, annealing._draw_step(state), rng.integers(3), state.goal.rng):
            sizes.add(state.trial.move_count)
            if timed := trials.retime(state.trial, rng.choice([np.inf, 0.0])):
                check_graph(problem, state.goal)
            if not timed or rng.random() < 0.4:
                trials.undo(state.trial)
                check_graph(problem, state.goal)
    return sizes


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


@pytest.mark.parametrize("seed", range(8))
def test_tabu_moves_keep_heads_tails_and_order_true(seed):
    rng = np.random.default_rng(seed)
    problem = undated_shop(rng, 8, changeovers=seed % 2)
    state = search_on(problem, rng).memetic.tabu
    graph, moves = state.graph, 0
    tabu._retime(state, 0, graph.steps - 1)
    for state.iteration in range(1, 100):
        tabu._find_path(state)
        tabu._choose_move(state)
        if state.mode >= 0:
            tabu._make_move(state)
            moves += 1
        check_graph(problem, state.goal, totals=False)
        assert [state.makespan] == problem.evaluate(graph.mode[graph.order]).tolist()
    assert moves > 3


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
