"""Chooses the searches of a run, by the problem, the budget and what a call costs."""

import contextlib
import dataclasses
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from hbmols.problems.base import BaseProblem
from hbmols.problems.custom.calls import Calls
from hbmols.problems.custom.workers import Workers
from hbmols.run import Settings
from hbmols.search.auto.algorithm import MOST_TO_ENUMERATE, auto_search
from hbmols.search.guided.tuning import TUNING
from hbmols.search.paper.algorithm import paper_search
from hbmols.search.simpler_first import SimplerFirst
from hbmols.search.stage import Budget, Stage
from hbmols.search.sums.stage import SumStage
from hbmols.search.team import Strategy, Team
from hbmols.solving.confirmation import seconds_to_keep

# Makes a stage, from what is left of the budget and a seed.
Plan = Callable[[Budget, int], Stage]

# The plain form of a compiled function may try every solution in this share of the time. Where
# the budget has no time, these seconds stand for it.
_PROOF_SECONDS, _PROOF_SHARE = 10.0, 0.5


def plan_stages(
    problem: BaseProblem,
    settings: Settings,
    budget: Budget,
    sums: bool,
    cold: bool,
    cleanup: contextlib.ExitStack,
) -> list[Plan]:
    calls = problem.calls

    def team(budget: Budget, seed: int) -> Stage:
        in_step = calls is None or calls.workers is None
        reserved = _with_reserve(budget, calls)
        stage = Team(
            problem.new_kernel, _strategy(settings), reserved, seed, settings.threads, in_step
        )
        if calls is not None:
            calls.wait_while(lambda: stage.stopped in (None, "time"))
        return stage

    if calls is None:
        simpler = problem.simpler() if settings.algorithm == "auto" else None
        if simpler is None or not (cold or simpler.if_warm):
            return [team]
        return [partial(SimplerFirst, problem, simpler, threads=settings.threads), team]
    calls.plan(settings.threads, budget.evaluations is not None)
    if settings.algorithm != "auto":
        return [team]
    guided = _guided_stage(problem, calls, settings, budget, cleanup)
    plans: list[Plan] = [guided, team] if guided else [team]
    if not sums or calls.workers or problem.space.count() <= MOST_TO_ENUMERATE:
        return plans

    def of_sums(budget: Budget, seed: int) -> Stage:
        return SumStage(problem, calls, budget, seed, settings.threads)

    return [of_sums, *plans]


def _guided_stage(
    problem: BaseProblem,
    calls: Calls,
    settings: Settings,
    budget: Budget,
    cleanup: contextlib.ExitStack,
) -> Plan | None:
    compiled, evaluations = calls.compiled, budget.evaluations
    answer, lists = calls.function.answer, None
    if compiled and _can_prove(problem, compiled.plain_seconds, budget):
        calls.keep_to_plain()
        lists = True
    elif compiled and not problem.space.is_real and _is_ample(compiled.seconds, budget):
        return None
    elif compiled and (problem.space.is_real or not compiled.tolerance):
        answer = partial(compiled.answer, anyway=True)
    from hbmols.search.guided.stage import GuidedStage  # SciPy is slow to import

    workers = calls.workers
    if workers is None and calls.shared and not lists:
        pool = cleanup.enter_context(ThreadPoolExecutor(settings.threads))
        workers = Workers(pool, answer, settings.threads)

    def yields(stage: GuidedStage) -> bool:
        if problem.space.is_real or calls.workers or calls.function.batch:
            return False
        if evaluations is not None:
            most = TUNING.compiled_calls if compiled else TUNING.plain_calls
            return stage.evaluations >= most or stage.stalled
        opened = stage.seconds > TUNING.opening_share * (budget.seconds or 0) or stage.stalled
        return opened and calls.timing.count > 3 and calls.timing.per_solution() < TUNING.slow_call

    def guided(budget: Budget, seed: int) -> Stage:
        return GuidedStage(
            problem.space,
            calls,
            _with_reserve(budget, calls),
            seed,
            answer=answer,
            workers=workers,
            in_step=calls.workers is None and evaluations is not None,
            yields=yields,
            lists=lists,
        )

    return guided


def _is_ample(seconds_of_a_call: float, budget: Budget) -> bool:
    """Whether annealing has so many calls of a compiled function that it needs no opening."""
    if budget.evaluations is not None:
        return budget.evaluations >= TUNING.ample_calls
    return (budget.seconds or 0) >= TUNING.ample_calls * seconds_of_a_call


def _can_prove(problem: BaseProblem, plain_seconds: float, budget: Budget) -> bool:
    """Whether the plain function can try every solution, which alone makes a front exact."""
    solutions = problem.space.count()
    if solutions > min(MOST_TO_ENUMERATE, budget.evaluations or math.inf):
        return False
    return solutions * plain_seconds < _PROOF_SHARE * (budget.seconds or _PROOF_SECONDS)


def _with_reserve(budget: Budget, calls: Calls | None) -> Budget:
    if calls is None or calls.compiled is None or budget.seconds is None:
        return budget
    return dataclasses.replace(budget, reserve=partial(seconds_to_keep, calls, budget.seconds))


def _strategy(settings: Settings) -> Strategy:
    if settings.population is None:
        return auto_search
    return partial(
        paper_search,
        algorithm=settings.algorithm,
        size=settings.population,
        margin=settings.margin or 1.0,
    )
