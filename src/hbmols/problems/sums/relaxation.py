"""The Lagrangian relaxation of a program's rows, by the subgradient method."""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, compiled, zeros
from hbmols.problems.meter import spent
from hbmols.problems.sums.program import Program, add_up
from hbmols.problems.sums.tuning import TUNING
from hbmols.problems.sums.walk import charge

_FEWEST_STEPS, _MOST_STEPS, _STEPS_FOR_A_ROW = 24, 60, 8


class Relaxation(State):
    program: Program
    slopes: Array  # [row]
    best: Array  # [row]: the multipliers of the highest bound


def new_relaxation(program: Program) -> Relaxation:
    return Relaxation(program=program, slopes=zeros(len(program.low)), best=zeros(len(program.low)))


@compiled
def relax(relaxation: Relaxation) -> int:
    """Weigh the terms, and improve on the multipliers of the weights before."""
    program, walk = relaxation.program, relaxation.program.walk
    multipliers, slopes, unit = program.multipliers, relaxation.slopes, 0.0
    for k in range(len(walk.weights)):
        unit += walk.weights[k] * program.scales[k]
    for option in range(len(program.weighted)):
        total = 0.0
        for k in range(len(walk.weights)):
            total += walk.weights[k] * program.terms[option, k]
        program.weighted[option] = total / unit
    steps = min(_MOST_STEPS, _FEWEST_STEPS + _STEPS_FOR_A_ROW * len(slopes))
    highest, length, decay = -np.inf, TUNING.first_step * math.sqrt(len(slopes)), 1 - 5.0 / steps
    for _ in range(steps * (len(slopes) > 0)):
        bound, norm = choose_cheapest(program), 0.0
        for row in range(len(slopes)):
            above = program.activities[row] - program.high[row]
            below = program.activities[row] - program.low[row]
            if multipliers[row]:
                slopes[row] = above if multipliers[row] > 0 else below
                bound += multipliers[row] * slopes[row]
            else:
                slopes[row] = max(above, 0.0) + min(below, 0.0)
            norm += slopes[row] * slopes[row]
        if bound > highest:
            highest = bound
            lanes.copy(multipliers, relaxation.best)
        if norm == 0 or spent(walk.meter):
            break
        for row in range(len(slopes)):
            moved = multipliers[row] + length * slopes[row] / math.sqrt(norm)
            unbounded = program.high[row] == np.inf if moved > 0 else program.low[row] == -np.inf
            multipliers[row] = 0.0 if unbounded else moved
        length *= decay
        charge(walk, 6 * len(slopes))
    if len(multipliers):
        lanes.copy(relaxation.best, multipliers)
    choose_cheapest(program)
    return 0


@compiled
def choose_cheapest(program: Program) -> float:
    """Price the options, and take each variable's cheapest. Returns their weighted sum."""
    total = 0.0
    for variable in range(len(program.chosen)):
        best = program.firsts[variable]
        for option in range(best, program.firsts[variable + 1]):
            price = program.weighted[option]
            for index in range(program.column_starts[option], program.column_starts[option + 1]):
                row = program.column_rows[index]
                price += program.multipliers[row] * program.column_entries[index]
            program.reduced[option] = price
            best = option if price < program.reduced[best] else best
        program.chosen[variable] = best
        total += program.weighted[best]
    charge(program.walk, 3 * len(program.weighted) + len(program.column_rows))
    add_up(program)
    return total
