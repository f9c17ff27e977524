"""Tabu search on a program, which crosses the border of its rows under penalties that adapt."""

import numpy as np

from hbmols.native.chance import below, exp, uniform
from hbmols.native.state import Array, State, compiled, inlined, zeros
from hbmols.problems.meter import spent
from hbmols.problems.sums.program import TOLERANCE, Program, choose, choose_start, excess, offer
from hbmols.problems.sums.tuning import TUNING
from hbmols.problems.sums.walk import charge


class Tabu(State):
    program: Program
    penalties: Array  # [row]: for a unit of excess
    emphasis: float  # on the objective: raising it lowers all penalties at once
    fall: float
    objective: Array  # [option]
    # [option]: how the penalised excess would change. It is 0 for those that are chosen.
    changes: Array
    free_at: Array  # [variable]: the iteration from which it may change again
    iteration: int


def new_tabu(program: Program) -> Tabu:
    return Tabu(
        program=program,
        penalties=zeros(len(program.low)),
        objective=zeros(len(program.variables)),
        changes=zeros(len(program.variables)),
        free_at=zeros(len(program.chosen), np.int64),
    )


@compiled
def improve_program(tabu: Tabu, work: int, has_start: int) -> int:
    """Without a start, it begins with the solution of the relaxation."""
    program, meter = tabu.program, tabu.program.walk.meter
    until = meter.work + work
    if has_start and len(program.low):
        choose_start(program)
    _begin(tabu)
    while True:
        if not program.broken:
            offer(program)
        if meter.work >= until or spent(meter) or not len(program.low):
            return 0
        tabu.iteration += 1
        option, change = _best_move(tabu)
        if change >= 0:
            _adapt(tabu)
        if option >= 0 and (change < 0 or not program.broken or not below(program.walk.rng, 4)):
            _move(tabu, option)


@inlined
def _begin(tabu: Tabu) -> None:
    """The multipliers of equalities go into the objective, and the others into the penalties."""
    program, rng = tabu.program, tabu.program.walk.rng
    first = TUNING.first_penalty * exp(TUNING.spread * (2 * uniform(rng) - 1))
    tabu.emphasis, tabu.fall = 1.0, TUNING.fall * exp(TUNING.spread * (2 * uniform(rng) - 1))
    for option in range(len(tabu.changes)):
        tabu.changes[option], tabu.objective[option] = 0.0, program.weighted[option]
        for index in range(program.column_starts[option], program.column_starts[option + 1]):
            row = program.column_rows[index]
            if program.high[row] - program.low[row] <= TOLERANCE:
                tabu.objective[option] += program.multipliers[row] * program.column_entries[index]
    for row in range(len(tabu.penalties)):
        equality = program.high[row] - program.low[row] <= TOLERANCE
        tabu.penalties[row] = (
            TUNING.equality_share * first if equality else first + abs(program.multipliers[row])
        )
        _score(tabu, row, tabu.penalties[row])


@compiled
def _score(tabu: Tabu, row: int, penalty: float) -> None:
    """Add a row's share to the changes."""
    program = tabu.program
    entries, activity, work = program.entries[row], program.activities[row], 5
    now = excess(program, row, activity)
    for index in range(program.row_starts[row], program.row_starts[row + 1]):
        variable = program.row_variables[index]
        without = activity - entries[program.chosen[variable]]
        first, stop = program.firsts[variable], program.firsts[variable + 1]
        for option in range(first, stop):
            then = excess(program, row, without + entries[option])
            tabu.changes[option] += penalty * (then - now)
        work += 2 * (stop - first)
    charge(program.walk, work)


@inlined
def _best_move(tabu: Tabu) -> tuple[int, float]:
    program, best, least = tabu.program, -1, np.inf
    for variable in range(len(program.chosen)):
        if tabu.free_at[variable] <= tabu.iteration:
            held = program.chosen[variable]
            for option in range(program.firsts[variable], program.firsts[variable + 1]):
                rise = tabu.objective[option] - tabu.objective[held]
                change = tabu.emphasis * rise + tabu.changes[option]
                if change < least and option != held:
                    best, least = option, change
    charge(program.walk, 20 + len(tabu.changes))
    return best, least


@inlined
def _adapt(tabu: Tabu) -> None:
    program = tabu.program
    if not program.broken:
        tabu.emphasis *= 1 + tabu.fall
    for row in range(len(tabu.penalties) * (program.broken > 0)):
        if excess(program, row, program.activities[row]) > TOLERANCE:
            more = TUNING.rise * (tabu.penalties[row] + 0.1 * tabu.emphasis)
            tabu.penalties[row] += more
            _score(tabu, row, more)
            if tabu.penalties[row] > 1e6 * tabu.emphasis:
                tabu.emphasis = tabu.penalties[row] / 1e6
    charge(program.walk, len(tabu.penalties))
    if tabu.emphasis > 1e3:  # start the sums afresh, before their rounding errors tell
        for option in range(len(tabu.changes)):
            tabu.changes[option] = 0.0
        for row in range(len(tabu.penalties)):
            tabu.penalties[row] /= tabu.emphasis
            _score(tabu, row, tabu.penalties[row])
        tabu.emphasis = 1.0


@inlined
def _move(tabu: Tabu, option: int) -> None:
    program, variable = tabu.program, tabu.program.variables[option]
    before = program.chosen[variable]
    _score_rows(tabu, before, option, -1.0)
    choose(program, option)
    _score_rows(tabu, before, option, 1.0)
    tabu.free_at[variable] = tabu.iteration + 2 + below(program.walk.rng, TUNING.tenure)


@compiled
def _score_rows(tabu: Tabu, one: int, other: int, sign: float) -> None:
    """Those in which either option has an entry."""
    program = tabu.program
    for index in range(program.column_starts[one], program.column_starts[one + 1]):
        row = program.column_rows[index]
        _score(tabu, row, sign * tabu.penalties[row])
    for index in range(program.column_starts[other], program.column_starts[other + 1]):
        row = program.column_rows[index]
        if not program.entries[row, one]:
            _score(tabu, row, sign * tabu.penalties[row])
