"""The neighbours of a program's solution: small sets of the changes of least reduced cost."""

import numpy as np

from hbmols.native.state import Array, State, compiled, zeros
from hbmols.problems.meter import spent
from hbmols.problems.sums.program import Program, choose, choose_start, offer
from hbmols.problems.sums.walk import charge, shortlist

# A change of rank r has the size √r, and the sizes in a set add up to this plus the level, at most.
_FIRST_SIZE, _LEVELS, _MOST_CHANGES = 8.0, 12, 16


class Core(State):
    program: Program
    rises: Array  # [option]: in reduced cost
    changes: Array  # [rank]: options
    sizes: Array  # [rank]
    # The set at hand, by depth.
    ranks: Array
    replaced: Array
    room: Array


def new_core(program: Program) -> Core:
    others = len(program.variables) - len(program.chosen)
    count = min(others, int(_FIRST_SIZE + _LEVELS) ** 2)
    return Core(
        program=program,
        rises=zeros(len(program.variables)),
        changes=zeros(count, np.int32),
        sizes=np.sqrt(np.arange(1.0, count + 1)),
        ranks=zeros(_MOST_CHANGES, np.int32),
        replaced=zeros(_MOST_CHANGES, np.int32),
        room=zeros(_MOST_CHANGES),
    )


@compiled
def explore_core(core: Core, level: int) -> int:
    program, ranks = core.program, core.ranks
    choose_start(program)
    for option in range(len(core.rises)):
        held = program.chosen[program.variables[option]]
        rise = abs(program.reduced[option] - program.reduced[held])
        core.rises[option] = np.inf if option == held else rise
    room = _FIRST_SIZE + min(level, _LEVELS - 1)
    count = min(len(core.changes), int(room * room))
    shortlist(core.rises, core.changes, count)
    charge(program.walk, 4 * len(core.rises) + count * count)
    depth, ranks[0], core.room[0] = 0, 0, room
    while True:
        rank = ranks[depth]
        if rank == count or core.sizes[rank] > core.room[depth]:
            depth -= 1
            if depth < 0 or spent(program.walk.meter):
                return 0
            choose(program, core.replaced[depth])
            continue
        ranks[depth] += 1
        option, repeated = core.changes[rank], False
        for earlier in range(depth):
            repeated |= program.variables[core.replaced[earlier]] == program.variables[option]
        if not repeated:
            core.replaced[depth] = choose(program, option)
            if not program.broken:
                offer(program)
            depth += 1
            ranks[depth], core.room[depth] = rank + 1, core.room[depth - 1] - core.sizes[rank]
