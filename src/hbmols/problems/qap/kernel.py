"""The QAP's kernel: a row of swaps at a time, each in O(1).

For each objective a table holds what every facility would cost at every location, with the others
where they are. A swap's change follows from four of its entries, and moving a facility is a rank-1
update of the table. The arithmetic wraps around, so only the final costs need to fit the lanes.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems import kernel as contract
from hbmols.problems import moves
from hbmols.problems.kernel import Block, Current, Kernel
from hbmols.problems.meter import Meter, spent
from hbmols.problems.numbers import Integers
from hbmols.problems.parts import Scan, order_part

LATER_LOCATIONS, EVERY_LOCATION = range(2)
_NOWHERE = -1
_BRIEF = 0.125  # a table pays once more than this share of a solution's rows is scanned
_SLOW_TABLE = 200  # with more facilities, making a table heeds the meter


class Flow(State):
    """One objective."""

    flows: Array  # [facility, facility]
    # [term, j, i]: the flow that facility j puts on i. Symmetry lets one term do for both ways.
    pulls: Array
    mutual: Array  # [i, j]: the flows within a pair, which the table counts wrongly for its swap
    table: Array  # [facility, location]
    placed: Array  # [facility]: the location that the table assumes
    own: Array  # [location]: the table's entry of the facility there
    ready: bool  # whether `table` and `own` are those of the current solution


class Assignment(State):
    current: Current
    block: Block
    meter: Meter
    rng: Rng
    objectives: tuple[Flow, ...]
    distances: Array
    reaches: Array  # [term, 1 + location, location]: the distances that go with `pulls`
    mutual: Array  # like Flow.mutual
    facilities: Array  # [location]: the inverse of the solution
    # Scans since the last reset, and between the two before.
    scans: int
    earlier_scans: int
    shift: Array  # scratch: how a move changes one row of `reaches`
    strengths: Array  # scratch: the row of `pulls` that goes with it


def qap_kernel(distance: Integers, flows: Integers, bound: float, meter: Meter, rng: Rng) -> Kernel:
    size = len(distance)
    dtype = np.int32 if bound <= np.iinfo(np.int32).max else np.int64
    # Scans load from any location on, so rows have a vector to spare.
    spare = lanes.padded(size, dtype) + lanes.padded(1, dtype) - size

    def rows(matrices: Array | list[Array]) -> Array:
        return aligned(np.pad(matrices, [(0, 0)] * (np.ndim(matrices) - 1) + [(0, spare)]), dtype)

    def mutual(matrix: Array) -> Array:
        return rows(np.add.outer(matrix.diagonal(), matrix.diagonal()) - matrix - matrix.T)

    if np.array_equal(distance, distance.T):
        pulls, reaches = [[flow + flow.T] for flow in flows], [distance]
    elif np.array_equal(flows, flows.transpose(0, 2, 1)):
        pulls, reaches = [[flow] for flow in flows], [distance + distance.T]
    else:
        pulls, reaches = [[flow.T, flow] for flow in flows], [distance.T, distance]
    objectives = tuple(
        Flow(
            flows=aligned(flow, np.int64),
            pulls=rows(terms),
            mutual=mutual(flow),
            table=zeros((size, size + spare), dtype),
            placed=aligned(np.full(size, _NOWHERE), np.int32),
            own=zeros(size + spare, dtype),
        )
        for flow, terms in zip(flows, pulls, strict=True)
    )
    state = Assignment(
        current=contract.new_current(size, len(flows)),
        block=contract.new_block(len(flows), size),
        meter=meter,
        rng=rng,
        objectives=objectives,
        distances=aligned(distance, np.int64),
        reaches=rows(np.pad(reaches, [(0, 0), (1, 0), (0, 0)])),
        mutual=mutual(distance),
        facilities=zeros(size + spare, np.int32),
        shift=zeros(size + spare, dtype),
        strengths=zeros(size + spare, dtype),
    )
    scans = [Scan(1, True, 0), Scan(1, False, 1)]
    variation = contract.variation_of([order_part(size, moves.RELABEL)], state.current, rng)
    return contract.new_kernel(state, (reset, scan, moved), scans, variation)


@compiled
def reset(state: Assignment, evaluate: int) -> int:
    solution = state.current.solution
    size = len(solution)
    for facility in range(size):
        state.facilities[solution[facility]] = facility
    for k in range(len(state.objectives)):
        objective = state.objectives[k]
        objective.ready = False
        if evaluate:
            cost = 0
            for i in range(size):
                flows, distances = objective.flows[i], state.distances[solution[i]]
                for j in range(size):
                    cost += flows[j] * distances[solution[j]]
            state.current.costs[k] = cost
            state.meter.work += size * size // 2
    state.meter.work += size + 10
    if state.scans:
        state.earlier_scans, state.scans = state.scans, 0
    return 0


@compiled
def moved(state: Assignment, kind: int, a: int, b: int) -> int:
    first, second = state.facilities[a], state.facilities[b]
    state.facilities[a], state.facilities[b] = second, first
    for k in range(len(state.objectives)):
        objective = state.objectives[k]
        if objective.ready:
            _relocate(state, objective, first, second)
            _collect_own(state, objective)
    return 0


@compiled
def scan(state: Assignment, which: int, anchor: int) -> int:
    """Score the swaps of the facility at the location `anchor`."""
    block, size = state.block, len(state.current.solution)
    first = anchor + 1 if which == LATER_LOCATIONS else 0
    contract.open_block(block, moves.RELABEL, anchor, first, size - first)
    facility, few = state.facilities[anchor], _BRIEF * size
    state.scans += 1
    # The paper's search often leaves a solution after a row or two, too soon to pay for a table.
    brief = which == LATER_LOCATIONS and max(state.scans, state.earlier_scans) <= few
    for k in range(len(state.objectives)):
        objective = state.objectives[k]
        if not objective.ready and brief:
            _score_without_table(state, k, anchor)
            continue
        if not objective.ready and not _catch_up(state, objective):
            block.size = block.count = 0
            return 0
        table, mutual, across = objective.table, objective.mutual[facility], state.strengths
        # What is indexed by the other facility has to be fetched item by item.
        for location in range(first, size):
            other = state.facilities[location]
            across[location] = table[other, anchor] + mutual[other] * state.mutual[anchor, location]
        rest = int(state.current.costs[k]) - objective.own[anchor]
        for location in range(first, size, lanes.width(table)):
            gain = lanes.load(table[facility], location) - lanes.load(objective.own, location)
            lanes.store(
                block.scores[k], location - first, gain + lanes.load(across, location) + rest
            )
        state.meter.work += 2 * block.size + 20
    if which == EVERY_LOCATION:
        contract.void(block, anchor)
    contract.close_block(block)
    return 0


@compiled
def _score_without_table(state: Assignment, k: int, anchor: int) -> None:
    """The swaps with later locations, in O(n) each, from the two facilities' own flows."""
    objective, solution, block = state.objectives[k], state.current.solution, state.block
    facility, size, width = state.facilities[anchor], len(solution), lanes.width(state.shift)
    changes = state.strengths
    for location in range(block.first, size):
        mutual = objective.mutual[facility, state.facilities[location]]
        changes[location] = int(state.current.costs[k]) + mutual * state.mutual[anchor, location]
    terms = len(state.reaches)
    for term in range(terms):
        # Each term's pulls are the transpose of the other's, or of its own if it is alone.
        pulls, reaches = objective.pulls[terms - 1 - term], state.reaches[term]
        for location in range(block.first, size):
            own, others, change = pulls[facility], pulls[state.facilities[location]], 0
            for first in range(0, size, width):
                differing = lanes.bits(lanes.load(own, first) != lanes.load(others, first))
                while differing:
                    third = first + lanes.lowest_bit(differing)
                    differing &= differing - 1
                    reach = reaches[1 + solution[third]]
                    change += (own[third] - others[third]) * (reach[location] - reach[anchor])
            changes[location] += change
    for location in range(block.first, size, width):
        lanes.store(block.scores[k], location - block.first, lanes.load(changes, location))
    state.meter.work += block.size * size * terms


@compiled
def _catch_up(state: Assignment, objective: Flow) -> bool:
    """Bring the table to the current solution. It can take seconds, so it heeds the meter."""
    solution = state.current.solution
    for facility in range(len(solution)):
        if objective.placed[facility] != solution[facility]:
            _relocate(state, objective, facility, _NOWHERE)
            if len(solution) > _SLOW_TABLE and spent(state.meter):
                return False
    _collect_own(state, objective)
    objective.ready = True
    return True


@compiled
def _relocate(state: Assignment, objective: Flow, facility: int, partner: int) -> None:
    """Move a facility in the table to its current location, and any partner the other way."""
    size, width = len(objective.table), lanes.width(state.shift)
    old, new = objective.placed[facility], state.current.solution[facility]
    objective.placed[facility] = new
    if partner != _NOWHERE:
        objective.placed[partner] = old
    touched = 0
    for term in range(len(state.reaches)):
        reaches, pulls = state.reaches[term], objective.pulls[term]
        for at in range(0, size, width):
            lanes.store(
                state.shift, at, lanes.load(reaches[1 + new], at) - lanes.load(reaches[1 + old], at)
            )
        for first in range(0, size, width):
            strengths = lanes.load(pulls[facility], first)
            if partner != _NOWHERE:
                strengths -= lanes.load(pulls[partner], first)
            lanes.store(state.strengths, first, strengths)
            pulled = lanes.bits(strengths != 0)  # real flows are often sparse
            while pulled:
                other = first + lanes.lowest_bit(pulled)
                pulled &= pulled - 1
                row, strength = objective.table[other], state.strengths[other]
                for at in range(0, size, width):
                    lanes.store(
                        row, at, lanes.load(row, at) + lanes.load(state.shift, at) * strength
                    )
                touched += 1
    state.meter.work += touched * (size + 24) // 12 + 30


@inlined
def _collect_own(state: Assignment, objective: Flow) -> None:
    for location in range(len(objective.table)):
        objective.own[location] = objective.table[state.facilities[location], location]
    state.meter.work += len(objective.table)
