"""Decides what the search does next."""

from hbmols.native import lanes
from hbmols.native.chance import below, exp, log, uniform
from hbmols.native.state import Routine, State, compiled, inlined
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import ALL, VOID, Kernel
from hbmols.problems.meter import spent, total_work
from hbmols.search import tree as boxes
from hbmols.search.archive import Archive
from hbmols.search.auto import gauge as gauges
from hbmols.search.auto import knobs as K
from hbmols.search.auto import scout as scouting
from hbmols.search.auto import walk
from hbmols.search.auto.explore import explore
from hbmols.search.auto.scout import Scout
from hbmols.search.auto.walk import Walker


class Director(State):
    scout: Scout
    walker: Walker


def auto_search(kernel: Kernel, archive: Archive) -> Routine:
    scout = scouting.new_scout(kernel, archive)
    return Routine(direct, Director(scout=scout, walker=walk.new_walker(scout)))


@compiled
def direct(director: Director) -> int:
    scout, walker = director.scout, director.walker
    kernel, archive, gauge, knobs = scout.kernel, scout.archive, scout.gauge, scout.knobs
    meter, rng, objectives, size = kernel.meter, kernel.rng, kernel.objectives, len(kernel.current.solution)
    contract.randomise(kernel)
    contract.evaluate(kernel)
    scouting.offer_current(scout)
    measure_steps(scout, 1.0)
    for start in range(len(kernel.starts) * (knobs[K.BUILD] > 0)):
        build(walker, start)
    round, work = 0, 300.0 * size * size
    while not spent(meter):
        gauges.survey(gauge, archive, knobs[K.FLOOR])
        total = 0.0
        for k in range(objectives):
            share = exp(knobs[K.POW] * log(-log(uniform(rng)))) + knobs[K.EPS]
            if round < objectives:
                share = 1.0 if k == round else 0.02
            walker.weights[k] = share
            total += share
        focus = ALL
        if objectives > 1 and uniform(rng) < knobs[K.FOCUS]:
            focus = 0
        scale = 0.0
        for k in range(objectives):
            walker.weights[k] /= total * gauge.ranges[k]
            if focus != ALL:
                walker.weights[k] = (k == focus) / gauge.ranges[k]
        slot = boxes.cheapest(archive.tree, walker.weights)
        contract.go_to(kernel, archive.solutions[slot], archive.costs[slot])
        measure_steps(scout, 0.2)
        for k in range(objectives):
            scale += walker.weights[k] * gauge.steps[k]
        progress = meter.work / total_work(meter)
        level = scale * exp(log(knobs[K.SPREAD]) * (uniform(rng) - 0.5)) + 1e-12
        walker.first, walker.places = 0, size
        if knobs[K.WIN] and uniform(rng) < knobs[K.A]:
            walker.places = min(size, int(knobs[K.WIN]))
            walker.first = max(0, min(size - walker.places, below(rng, size + walker.places // 2) - 3 * walker.places // 4))
        if knobs[K.ZONE]:
            late = walker.weights[1] * gauge.steps[1] / scale
            for anchor in range(size):
                walker.zones[anchor] = 1 + late * knobs[K.ZONE] * (1 - 2 * anchor / size)
        kernel.current.focus = focus
        start = walk.weigh(walker)
        walk.anneal(walker, work * walker.places / size, level * knobs[K.HOT] * exp(log(knobs[K.GLOB]) * (0.5 - progress)), level * knobs[K.COLD], start + knobs[K.MARGIN])
        kernel.current.focus = ALL
        if focus != ALL and walker.best_cost < VOID:
            lanes.copy(walker.best, kernel.current.solution)
            lanes.call(kernel.reset, 1, 0, 0)
            scouting.offer_current(scout)
        if round >= objectives:
            explore(scout, knobs[K.PLS] * work * walker.places / size)
        round += 1
        work = min(2 * work, total_work(meter) / knobs[K.ROUNDS] / max(1, objectives - 1) ** 2)
    return 0


@compiled
def measure_steps(scout: Scout, rate: float) -> None:
    """Update the typical change of each objective, from a few blocks of the current solution."""
    kernel, steps, costs = scout.kernel, scout.gauge.steps, scout.costs
    count = 0
    for k in range(kernel.objectives):
        costs[k] = 0.0
    for _ in range(8):
        if spent(kernel.meter):
            return
        scouting.look(kernel, 2 if len(kernel.parts) == 5 else 0, below(kernel.rng, len(kernel.current.solution)), 0)
        count += kernel.block.count
        for lane in range(kernel.block.size):
            if kernel.block.scores[0, lane] != VOID:
                for k in range(kernel.objectives):
                    costs[k] += abs(kernel.block.scores[k, lane] - kernel.current.costs[k])
    for k in range(kernel.objectives):
        steps[k] += rate * (costs[k] / max(count, 1) - steps[k])


@compiled
def build(walker: Walker, start: int) -> None:
    scout = walker.scout
    kernel = scout.kernel
    current, size = kernel.current, len(kernel.current.solution)
    lanes.copy(kernel.starts[start], current.solution)
    for k in range(kernel.objectives):
        walker.weights[k] = k == start
    current.focus = start
    for length in range(2, size + 1):
        if spent(kernel.meter):
            break
        current.length = length
        lanes.call(kernel.reset, 1, 0, 0)
        scouting.look(kernel, 0, length - 1, 0)
        lane = walk.choose(walker, 0.0, -VOID)
        if lane >= 0:
            contract.step_to(kernel, lane)
    current.focus, current.length = ALL, size
    lanes.call(kernel.reset, 1, 0, 0)
    scouting.offer_current(scout)
