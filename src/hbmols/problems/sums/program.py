"""A sum over variables as an integer program: an option for each variable, within bounded rows."""

from typing import NamedTuple

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.sums.options import Options
from hbmols.problems.sums.walk import Walk, charge, is_new, keep

# How far a row may pass its bound by rounding, in typical entries.
TOLERANCE = 1e-9
# Of options times rows.
MOST_ENTRIES = 2**23


class Rows(NamedTuple):
    """Constraints: low ≤ the sum of the chosen options' entries ≤ high."""

    entries: Array  # [option, row]
    low: Array
    high: Array


def joined(some: list[Rows]) -> Rows:
    return Rows(*map(np.hstack, zip(*some, strict=True)))


def holds(options: Options, rows: Rows, solutions: Array) -> Array:
    sums = np.array([rows.entries[row].sum(axis=0) for row in options.of(solutions)])
    margin = TOLERANCE * abs(rows.entries).max(axis=0, initial=0)
    return np.all((rows.low - margin <= sums) & (sums <= rows.high + margin), axis=1)


class Program(State):
    walk: Walk
    # As in `Options`.
    firsts: Array
    offsets: Array
    strides: Array
    variables: Array
    values: Array
    listed: Array
    terms: Array  # [option, objective]
    constants: Array
    scales: Array  # [objective]: the size of a typical term
    # The rows, scaled so that a typical entry is 1. A variable's first option has no entries.
    entries: Array  # [row, option]
    low: Array
    high: Array
    column_starts: Array  # [option], and the end: in the next two
    column_rows: Array
    column_entries: Array
    row_starts: Array  # [row], and the end: in the next
    row_variables: Array
    # For the weights at hand, in typical terms.
    weighted: Array  # [option]
    multipliers: Array  # [row]: Lagrange's, below 0 where the lower bound binds
    reduced: Array  # [option]: the weighted term and the priced entries
    # The current solution.
    chosen: Array  # [variable]: the option
    costs: Array
    activities: Array  # [row]
    broken: int  # rows


def new_program(
    walk: Walk, options: Options, terms: Array, constants: Array, scales: Array, rows: Rows
) -> Program:
    entries, low, high = rows
    option, row = np.nonzero(entries)
    variables = len(options.firsts) - 1
    touched = np.unique(row * variables + options.variables[option])
    return Program(
        walk=walk,
        firsts=aligned(options.firsts, np.int32),
        offsets=aligned(options.offsets, np.int64),
        strides=aligned(options.strides, np.int32),
        variables=aligned(options.variables, np.int32),
        values=aligned(options.values, np.int32),
        listed=aligned(options.listed, np.int32),
        terms=aligned(terms, np.float64),
        constants=aligned(constants, np.float64),
        scales=aligned(scales, np.float64),
        entries=aligned(entries.T, np.float64),
        low=aligned(low, np.float64),
        high=aligned(high, np.float64),
        column_starts=aligned(np.searchsorted(option, np.arange(len(options) + 1)), np.int32),
        column_rows=aligned(row, np.int32),
        column_entries=aligned(entries[option, row], np.float64),
        row_starts=aligned(np.searchsorted(touched // variables, range(len(low) + 1)), np.int32),
        row_variables=aligned(touched % variables, np.int32),
        weighted=zeros(len(options)),
        multipliers=zeros(len(low)),
        reduced=zeros(len(options)),
        chosen=zeros(variables, np.int32),
        costs=zeros(len(constants)),
        activities=zeros(len(low)),
    )


def standard_rows(options: Options, rows: Rows) -> Rows:
    """With a row for the size of each subset, in the form that `Program` holds."""
    sizes = [places.stop - places.start for places, _ in options.subsets]
    counting = np.zeros((len(options), len(sizes)))
    for column, (_, items) in enumerate(options.subsets):
        counting[options.firsts[items] + 1, column] = 1
    entries = np.hstack([rows.entries, counting])
    firsts = entries[options.firsts[:-1]]
    entries -= firsts[options.variables]
    low, high = (np.append(bound, sizes) - firsts.sum(axis=0) for bound in (rows.low, rows.high))
    steps = abs(np.diff(entries, axis=0)[np.diff(options.variables) == 0])
    used = steps.any(axis=0)
    scales = steps.sum(axis=0)[used] / np.count_nonzero(steps, axis=0)[used]
    # An equality is found with either sign.
    scales *= np.where((low == high) & (high < 0), -1, 1)[used]
    return Rows(entries[:, used] / scales, low[used] / scales, high[used] / scales)


@inlined
def excess(program: Program, row: int, activity: float) -> float:
    return max(0.0, activity - program.high[row], program.low[row] - activity)


@compiled
def choose_start(program: Program) -> None:
    start = program.walk.start
    for variable in range(len(program.chosen)):
        program.chosen[variable] = program.firsts[variable]
    for place in range(len(start)):
        option = program.offsets[place] + program.strides[place] * start[place]
        program.chosen[program.variables[option]] = option
    add_up(program)


@compiled
def add_up(program: Program) -> None:
    """Compute all else of the current solution from `chosen`."""
    lanes.copy(program.constants, program.costs)
    program.broken = 0
    for row in range(len(program.activities)):
        program.activities[row] = 0.0
        program.broken += excess(program, row, 0.0) > TOLERANCE
    for variable in range(len(program.chosen)):
        _add(program, program.chosen[variable], 1.0)


@inlined
def choose(program: Program, option: int) -> int:
    """Returns the option that it replaces."""
    before = program.chosen[program.variables[option]]
    program.chosen[program.variables[option]] = option
    _add(program, before, -1.0)
    _add(program, option, 1.0)
    return before


@compiled
def _add(program: Program, option: int, sign: float) -> None:
    first, stop, broken = program.column_starts[option], program.column_starts[option + 1], 0
    for k in range(len(program.costs)):
        program.costs[k] += sign * program.terms[option, k]
    for index in range(first, stop):
        row = program.column_rows[index]
        before = program.activities[row]
        after = program.activities[row] = before + sign * program.column_entries[index]
        broken += int(excess(program, row, after) > TOLERANCE)
        broken -= int(excess(program, row, before) > TOLERANCE)
    program.broken += broken
    charge(program.walk, 4 + 3 * (stop - first))


@compiled
def offer(program: Program) -> None:
    """Offer the current solution, which must be feasible."""
    walk, place = program.walk, 0
    for k in range(len(walk.costs)):
        walk.costs[k] = program.costs[k]
    if is_new(walk):
        for variable in range(len(program.chosen)):
            option = program.chosen[variable]
            if program.listed[option]:
                walk.solution[place] = program.values[option]
                place += 1
        charge(walk, len(program.chosen))
        keep(walk)
