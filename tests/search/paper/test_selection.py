"""The compiled selection against a literal reading of the method, in exact arithmetic."""

from fractions import Fraction
from math import prod

import moocore
import numpy as np
import pytest

from hbmols.native.linker import link
from hbmols.native.state import Array, Foreign, Routine, State, compiled, zeros
from hbmols.problems.kernel import VOID, Block, new_block
from hbmols.problems.meter import Meter
from hbmols.search.paper import contributions, members, selection
from hbmols.search.paper.members import RULES, Population


class Probe(State):
    population: Population
    block: Block
    scaled: Array
    hopeful: Array


@compiled
def refresh(probe):
    members.refresh(probe.population)
    return 0


@compiled
def worst(probe):
    return selection.worst(probe.population)


@compiled
def find_hopefuls(probe):
    return selection.find_hopefuls(probe.population, 0, probe.block, probe.scaled, probe.hopeful)


class Bench:
    def __init__(self, rule, points, margin=1.0, boxes=None):
        size, objectives = points.shape
        meter = Meter(pause=Foreign(lambda: 0), pause_at_work=2**62, pause_at_evaluations=2**62)
        self.population = members.new_population(meter, RULES[rule], size, margin, objectives, 1)
        if boxes:
            tiling = contributions.new_tiling(meter, objectives, size + 1, boxes)
            fields = {name: getattr(self.population, name) for name in Population._fields}
            self.population = Population(**{**fields, "tiling": tiling})
        self.probe = Probe(
            population=self.population,
            block=new_block(objectives, 64),
            scaled=zeros((objectives, 128)),
            hopeful=zeros(128, np.int32),
        )
        routines = [Routine(function, self.probe) for function in (refresh, worst, find_hopefuls)]
        link(*routines)
        self._refresh, self._worst, self._find_hopefuls = routines
        self.seat(points)

    def seat(self, points):
        self.population.costs[:-1, :-1] = points
        self._refresh()

    def loser(self, newcomer):
        self.population.costs[-1, :-1] = newcomer
        return self._worst()

    def hopefuls(self, newcomers):
        block = self.probe.block
        block.size, block.scores[:] = len(newcomers), VOID
        block.scores[:-1, : len(newcomers)] = newcomers.T
        self._find_hopefuls()
        return self.probe.hopeful[: len(newcomers)].astype(bool)


def dominates(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True)) and a != b


def literal_fitness(rule, rows, margin=1.0):
    """The fitness of each row, the last being the newcomer, as something that sorts."""
    low, span = rows[:-1].min(axis=0), np.ptp(rows[:-1], axis=0)
    points = [
        [Fraction(int(v - lo), int(s or 1)) for v, lo, s in zip(row, low, span, strict=True)]
        for row in rows
    ]

    def volume(point):
        return prod(max(0, 2 - value) for value in point)

    def indicator(z, x):
        if rule == "ibmols-eps":
            return max(a - b for a, b in zip(z, x, strict=True))
        return volume(x) - volume(z if dominates(z, x) else list(map(max, z, x)))

    if rule != "hbmols":
        return [
            min(indicator(z, x) for j, z in enumerate(points) if j != i)
            for i, x in enumerate(points)
        ]
    reference = rows.max(axis=0) + margin * np.where(np.ptp(rows, axis=0), np.ptp(rows, axis=0), 1)
    if rows.shape[1] == 1:
        exclusive = np.zeros(len(rows))
    else:
        exclusive = moocore.hv_contributions(rows, ref=reference)
    fitness = []
    for i, x in enumerate(points):
        boxes = [prod(a - b for a, b in zip(x, z, strict=True)) for z in points if dominates(z, x)]
        extreme = i in rows.argmin(axis=0)
        fitness.append((0, -max(boxes)) if boxes else (2, 0) if extreme else (1, exclusive[i]))
    return fitness


def literal_loser(rule, rows, margin=1.0):
    fitness = literal_fitness(rule, rows, margin)
    return len(rows) - 1 if fitness[-1] == min(fitness) else fitness.index(min(fitness))


def near_a_front(rng, count, objectives, levels):
    """Points that are mostly non-dominated, on a grid coarse enough for ties and twins."""
    points = rng.multinomial(levels, rng.dirichlet(np.ones(objectives), count))
    return points + (rng.random((count, 1)) < 0.1) * rng.integers(0, 3, (count, objectives))


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("rule", RULES)
def test_the_same_member_leaves_as_in_the_literal_method(rule, objectives):
    rng = np.random.default_rng(objectives)
    stayed = 0
    for size, levels, margin in (
        (1, 8, 1.0),
        (3, 4, 1.0),
        (8, 8, 0.5),
        (11, 32, 1.0),
        (17, 16, 2.0),
    ):
        points = near_a_front(rng, size, objectives, levels) + 1
        bench = Bench(rule, points, margin)
        for newcomer in near_a_front(rng, 40, objectives, levels):
            rows = np.vstack([points, newcomer + rng.integers(0, 2, objectives)])
            loser, spans = bench.loser(rows[-1]), np.ptp(points, axis=0)
            if rule == "hbmols" or not (spans & (spans - 1)).any():
                assert loser == literal_loser(rule, rows, margin)
            else:  # scaling by other spans than powers of two rounds, which can break a tie
                fitness = literal_fitness(rule, rows)
                assert fitness[loser] == min(fitness)
            if loser < size:
                points[loser], stayed = rows[-1], stayed + 1
                bench.seat(points)
    assert stayed >= 20


@pytest.mark.parametrize("objectives", [2, 3, 4, 5, 7])
@pytest.mark.parametrize("boxes", [None, 8])
def test_contributions_equal_moocores(objectives, boxes):
    rng = np.random.default_rng(objectives)
    compared = 0
    for levels in (3, 6, 40, 1000):
        points = rng.multinomial(levels, rng.dirichlet(np.ones(objectives), 14))
        bench = Bench("hbmols", points, boxes=boxes)
        for newcomer in rng.multinomial(levels, rng.dirichlet(np.ones(objectives), 10)):
            bench.loser(newcomer)
            rows = np.vstack([points, newcomer])
            reference = rows.max(axis=0) + np.maximum(np.ptp(rows, axis=0), 1)
            expected = moocore.hv_contributions(rows, ref=reference) * bench.population.scale.prod()
            found = bench.population.trial[: len(rows)]
            inner = np.setdiff1d(np.arange(len(rows)), rows.argmin(axis=0))
            np.testing.assert_allclose(
                found[inner], expected[inner], rtol=1e-9, atol=1e-9 * expected.max()
            )
            compared += np.count_nonzero(expected[inner])
    assert compared > 150


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
@pytest.mark.parametrize("rule", RULES)
def test_the_quick_rejection_drops_only_neighbours_that_would_leave(rule, objectives):
    rng = np.random.default_rng(objectives)
    dropped = 0
    for levels in (4, 9, 50, 1000) * 5:
        points = near_a_front(rng, 10, objectives, levels)
        bench = Bench(rule, points)
        newcomers = near_a_front(rng, 61, objectives, levels) + rng.integers(
            -1, levels, (61, objectives)
        )
        for newcomer in newcomers[~bench.hopefuls(newcomers)]:
            assert bench.loser(newcomer) == len(points)
            dropped += 1
    assert dropped > 300
