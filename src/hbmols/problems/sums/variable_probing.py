"""Finds the terms of a function of variables, by changing one at a time."""

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.sums.constraints import constraint_rows
from hbmols.problems.sums.gradients import Gradients, Samples
from hbmols.problems.sums.options import Options
from hbmols.problems.sums.prober import NoSum, Prober, Reason, agree, is_additive, sizes_of
from hbmols.problems.sums.program import MOST_ENTRIES, Rows
from hbmols.problems.sums.repair import completed_terms
from hbmols.problems.sums.terms import OptionTerms

_TRIALS = 4
_UNIFORM, _DENSITIES = 16, 12  # samples; the second for each corner


def variable_terms(prober: Prober, rng: np.random.Generator) -> OptionTerms:
    options = Options(prober.space)
    if len(options) * (prober.objectives + prober.constraints) > MOST_ENTRIES:
        raise NoSum(Reason.SIZE)
    solutions = _varied_solutions(options, rng)
    anyway = _screen(prober, options, solutions, rng)
    samples = Samples(solutions, prober.values(solutions, extreme=True))
    gradients = Gradients(prober, options)
    base = _deepest(samples, prober.objectives)
    rows = constraint_rows(gradients, samples, base, rng)

    constants, terms = (found[..., : prober.objectives] for found in gradients.at(base))
    unknown = np.isnan(terms[:, 0]) & (anyway | ~_is_hopeless(options, rows))
    rarely_feasible = np.isnan(samples.values[:_UNIFORM, 0]).all()
    if (np.isnan(constants[0]) or unknown.any()) and (anyway or rarely_feasible):
        constants, terms = (found[..., : prober.objectives] for found in gradients.at(base, True))
    elif unknown.any():
        terms = completed_terms(gradients, base, rows, terms, np.flatnonzero(unknown).tolist())
    found = OptionTerms(options, np.nan_to_num(terms), constants, rows)
    costs = samples.values[:, : prober.objectives]
    wrong = ~np.all(agree(found.sums(solutions), costs, sizes_of(costs) + sizes_of(terms)), axis=1)
    # A cap or a discount may bend the function near a corner, and leave the terms of use.
    if wrong[:_UNIFORM].any() or wrong.sum() > np.isfinite(costs[:, 0]).sum() / 4:
        raise NoSum(Reason.OBJECTIVES)
    return found


def _varied_solutions(options: Options, rng: np.random.Generator) -> Array:
    """Uniform ones, the two corners, and others ever further from those."""
    size = options.space.size
    shares = np.append(0, np.geomspace(min(2 / size, 0.1), 0.8, _DENSITIES)).repeat(2)
    solutions = options.space.sample(_UNIFORM + len(shares), rng)
    pulled = rng.random((len(shares), size)) >= shares[:, np.newaxis]
    for places, _ in options.subsets:
        pulled[2:, places] = False
    corners = np.resize([options.low, options.high], pulled.shape)
    solutions[_UNIFORM:][pulled] = corners[pulled]
    return solutions


def _screen(prober: Prober, options: Options, solutions: Array, rng: np.random.Generator) -> bool:
    """Give up after a few calls unless changes add up in the costs.

    Returns whether the costs of infeasible solutions may be asked for. Where `violation=` guards
    the function, that is only so if nearly every change breaks a constraint.
    """
    passed, size = 0, options.space.size
    for base in (solutions[0], *solutions[_UNIFORM:]) if prober.guarded else ():
        extreme = base is not solutions[0]
        if np.isnan(prober.values(base[np.newaxis], extreme=extreme)[0, 0]):
            continue
        for count in (size, size // 4, size // 16, 4, 2, 2):
            four = _two_changes(options, base, max(2, count), rng)
            costs = prober.values(four, extreme=extreme)[:, : prober.objectives]
            if not is_additive(costs).all():
                raise NoSum(Reason.OBJECTIVES)
            passed += not np.isnan(costs).any()
            if passed == _TRIALS:
                return False
    for base in solutions[: _TRIALS * (not passed)]:
        costs = prober.values(_two_changes(options, base, size, rng), anyway=True)
        if not is_additive(costs[:, : prober.objectives]).all():
            raise NoSum(Reason.OBJECTIVES)
    return not passed


def _two_changes(options: Options, base: Array, count: int, rng: np.random.Generator) -> Array:
    """Neither, each and both of two changes, at that many places in all."""
    spans = options.high - options.low
    other = options.low + (base - options.low + rng.integers(1, spans.clip(1) + 1)) % (spans + 1)
    for places, items in options.subsets:
        outside = np.setdiff1d(np.arange(items.stop - items.start), base[places])
        other[places] = base[places]
        at = rng.permutation(len(base[places]))[: len(outside)]
        other[places][at] = rng.permutation(outside)[: len(at)]
    solutions, changed = np.tile(base, (4, 1)), rng.permutation(len(base))[:count]
    for rows, some in (([1, 3], changed[::2]), ([2, 3], changed[1::2])):
        solutions[np.c_[rows], some] = other[some]
    return options.space.canonical(solutions)


def _deepest(samples: Samples, objectives: int) -> Array:
    """The sample whose neighbours are the likeliest to be feasible."""
    constraints = samples.values[:, objectives:]
    if not constraints.size:
        return samples.solutions[0]
    worst = (constraints / np.maximum(sizes_of(constraints), 1e-300)).max(axis=1)
    # A constraint inside max(0, ...) hides its room, and the corners come first among equals.
    order = np.roll(np.arange(len(worst)), -_UNIFORM)
    return samples.solutions[order[worst[order].argmin()]]


def _is_hopeless(options: Options, rows: Rows) -> Array:
    """For each option, whether it breaks a row whatever the other variables are."""
    least = np.minimum.reduceat(rows.entries, options.firsts[:-1])
    lowest = least.sum(axis=0) + rows.entries - least[options.variables]
    return (lowest > rows.high + 1e-9 * sizes_of(rows.entries)).any(axis=1)
