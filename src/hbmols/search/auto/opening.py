"""The first solutions of a search: ready-made, built greedily, or all that there are."""

import math

from hbmols.native import lanes
from hbmols.native.state import Array, compiled
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import elapsed, spent
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.scout import Scout


def count_solutions(kernel: Kernel) -> float:
    """How many solutions there are, if that is few enough to think of trying them all."""
    size = len(kernel.current.solution)
    choices = (kernel.high - kernel.low + 1).tolist() if len(kernel.low) else range(1, size + 1)
    return math.prod(map(float, choices))


@compiled
def try_starts(scout: Scout) -> None:
    """Evaluate the problem's own starts as they are or, if it has none, a random solution."""
    kernel = scout.kernel
    for start in range(max(1, len(kernel.starts))):
        if len(kernel.starts):
            lanes.copy(kernel.starts[start], kernel.current.solution)
        else:
            contract.randomise(kernel)
        contract.evaluate(kernel)
        scouting.offer_current(scout)
        if spent(kernel.meter):
            return


@compiled
def build(scout: Scout, objective: int, until: float) -> None:
    """Insert the items one by one, each at its best place so far (Nawaz, Enscore and Ham, 1983).

    When the budget runs out at `until`, the remaining items keep the order of the start.
    """
    kernel = scout.kernel
    current, block, size = kernel.current, kernel.block, len(kernel.current.solution)
    lanes.copy(kernel.starts[objective], current.solution)
    current.focus = objective
    for length in range(2, size + 1):
        if spent(kernel.meter) or elapsed(kernel.meter) > until:
            break
        current.length = length
        lanes.call(kernel.reset, 1, 0, 0)
        scouting.look(kernel, 0, length - 1, 0)
        best, least = -1, current.costs[objective]
        for lane in range(block.size):
            if block.scores[objective, lane] < least:
                best, least = lane, block.scores[objective, lane]
        if best >= 0:
            contract.step_to(kernel, best)
    scouting.leave_focus(scout)


@compiled
def try_all(scout: Scout) -> bool:
    """Evaluate every solution. Returns whether the budget was enough."""
    kernel = scout.kernel
    solution = kernel.current.solution
    for place in range(len(solution)):
        solution[place] = kernel.low[place] if len(kernel.low) else place
    while not spent(kernel.meter):
        contract.evaluate(kernel)
        scouting.offer_current(scout)
        if not (_next_values(solution, kernel) if len(kernel.low) else _next_order(solution)):
            return True
    return False


@compiled
def _next_values(solution: Array, kernel: Kernel) -> bool:
    for place in range(len(solution)):
        if solution[place] < kernel.high[place]:
            solution[place] += 1
            return True
        solution[place] = kernel.low[place]
    return False


@compiled
def _next_order(order: Array) -> bool:
    """The next in lexicographic order."""
    last = pivot = len(order) - 1
    while pivot and order[pivot - 1] > order[pivot]:
        pivot -= 1
    if not pivot:
        return False
    larger = last
    while order[larger] < order[pivot - 1]:
        larger -= 1
    moves.perform(order, moves.SWAP, pivot - 1, larger)
    moves.perform(order, moves.REVERSE, pivot, last)
    return True
