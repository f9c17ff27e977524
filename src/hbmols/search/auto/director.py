"""Decides what the search does next, from the size of the budget and of the problem."""

import math

from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Array, Routine, State, compiled, inlined, zeros
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import elapsed, spent
from hbmols.problems.herd import LANES
from hbmols.search.archive import Archive
from hbmols.search.auto import knobs as K
from hbmols.search.auto import opening, walk
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.drive import Drover, drive, new_drover
from hbmols.search.auto.explore import explore
from hbmols.search.auto.scout import Scout
from hbmols.search.auto.walk import Walker


class Director(State):
    scout: Scout
    walker: Walker
    drover: Drover
    solutions: float  # how many there are
    neighbours: float  # about how many a solution has
    walks: int  # so far
    level: float
    credit: float
    past: Array
    gains: Array
    walk_rate: float
    explore_rate: float


def auto_search(kernel: Kernel, archive: Archive) -> Routine:
    scout, size = scouting.new_scout(kernel, archive), len(kernel.current.solution)
    director = Director(
        scout=scout,
        walker=walk.new_walker(scout),
        drover=new_drover(scout),
        solutions=opening.count_solutions(kernel),
        neighbours=size * (kernel.parts[0] + 3 if len(kernel.low) else size),
        past=zeros((32, kernel.objectives)),
        gains=zeros(32),
    )
    return Routine(direct, director)


@compiled
def direct(director: Director) -> int:
    """Search until the budget is spent. Returns 1 if every solution was tried before that."""
    scout = director.scout
    kernel, meter, knobs = scout.kernel, scout.kernel.meter, scout.knobs
    for place in range(scout.archive.size):
        scouting.remember(scout, scout.archive.members[place])
    opening.try_starts(scout)
    if not meter.pace and director.solutions <= min(1e6, meter.quota - meter.evaluations):
        return opening.try_all(scout)
    scouting.measure_steps(scout, 1.0)
    for objective in range(len(kernel.starts) * (knobs[K.BUILD] > 0)):
        opening.build(scout, objective, 0.5 + 0.3 * objective / len(kernel.starts))
    roam(director, elapsed(meter) + knobs[K.OPEN], 0.001)
    if meter.pace and director.solutions <= min(1e6, _capacity(director) / 10) and opening.try_all(scout):
        return 1

    sweeps = _capacity(director) / director.neighbours / LANES
    if kernel.herd.offered and sweeps > knobs[K.MIN]:
        cycles = int(sweeps / knobs[K.CAP]) + 1
        for cycle in range(cycles):
            if spent(meter):
                break
            began, share = elapsed(meter), (1 - elapsed(meter)) / (cycles - cycle)
            drive(director.drover, knobs[K.HERD] * share, knobs[K.HH] * min(1.0, math.sqrt(sweeps / knobs[K.HS])))
            explore(scout, share * 0.04)
            roam(director, began + share, share * (1 - knobs[K.HERD]))
    roam(director, 1e9, 1.0)
    return 0


@inlined
def _capacity(director: Director) -> float:
    """An estimate of the evaluations of the whole run."""
    meter = director.scout.kernel.meter
    return meter.evaluations / max(elapsed(meter), 1e-12)


@compiled
def roam(director: Director, until: float, span: float) -> None:
    """Walk in random directions, and explore what is new, as if `span` were the whole budget."""
    scout, walker = director.scout, director.walker
    kernel, meter, knobs = scout.kernel, scout.kernel.meter, scout.knobs
    objectives = kernel.objectives
    while elapsed(meter) < until and not spent(meter):
        sweeps = span * _capacity(director) / director.neighbours
        others = max(1, objectives - 1)
        rounds = min(knobs[K.ROUNDS], knobs[K.RS] * math.sqrt(sweeps) + 2) * others * math.sqrt(others)
        share = span / rounds
        if span < 0.002:
            share = knobs[K.OPEN] / (4 * objectives)
            sweeps, rounds = share * _capacity(director) / director.neighbours, 1.0
        share = min(share, max(0.2 * share, (min(until, 1.0) - elapsed(meter)) / (1 + 0.5 * knobs[K.PLS])))
        scouting.draw_direction(scout, walker.direction)
        if director.walks < objectives:
            for k in range(objectives):
                walker.direction[k] = 1.0 if k == director.walks else 0.02
        elif uniform(kernel.rng) < knobs[K.BAND]:
            chosen = scouting.pick(director.gains, uniform(kernel.rng))
            if director.gains[chosen] > 0:
                for k in range(objectives):
                    walker.direction[k] = director.past[chosen, k] * exp(uniform(kernel.rng) - 0.5)
        before = scout.gauge.gained
        level = director.level + log(knobs[K.SPREAD]) * (uniform(kernel.rng) - 0.5)
        walk.walk(walker, share, knobs[K.WH] * exp(level + knobs[K.WA] * log(min(1.0, 1e-6 + sweeps / rounds / knobs[K.WS]))))
        credit = math.sqrt((scout.gauge.gained - before) / share)
        director.credit += 0.15 * (credit - director.credit)
        director.level += knobs[K.ETA] * min(3.0, credit / (director.credit + 1e-30)) * (level - director.level) - 0.1 * knobs[K.ETA] * director.level
        for k in range(objectives):
            director.past[director.walks % 32, k] = walker.direction[k]
        director.gains[director.walks % 32] = math.sqrt(scout.gauge.gained - before)
        director.walk_rate += 0.1 * ((scout.gauge.gained - before) / share - director.walk_rate)
        director.walks += 1
        ratio = 2 * knobs[K.PLS] * elapsed(meter)
        if knobs[K.APLS]:
            ratio = min(4.0, max(0.1, knobs[K.APLS] * math.sqrt((director.explore_rate + 1e-12) / (director.walk_rate + 1e-12))))
        before, began = scout.gauge.gained, elapsed(meter)
        if sweeps > knobs[K.C]:
            explore(scout, ratio * share)
        director.explore_rate += 0.1 * ((scout.gauge.gained - before) / (elapsed(meter) - began + 1e-9) - director.explore_rate)
