"""Who leaves when a neighbour joins: the member of least fitness, or the newcomer on a tie."""

from hbmols.native import lanes
from hbmols.native.state import Array, compiled, inlined
from hbmols.problems.kernel import VOID, Block
from hbmols.search.paper import contributions, members
from hbmols.search.paper.members import HYPERVOLUME, SAFE, Population


@compiled
def worst(population: Population) -> int:
    """The row of least fitness, among the members and the newcomer in row `size`."""
    newcomer, trial = population.size, population.trial
    members.place(population, newcomer)
    lanes.copy(population.fitness, trial)
    members.weaken(population, newcomer, trial)
    trial[newcomer] = members.newcomer_fitness(population)
    loser = _weakest(trial, newcomer)
    if population.rule != HYPERVOLUME or trial[loser] != SAFE:
        return loser
    # Nobody is dominated, so the contributions decide.
    if len(population.scale) == 2:
        _rectangles(population)
    else:
        _contributions(population)
    return _weakest(trial, newcomer)


@compiled
def most_violating(population: Population) -> int:
    """The row that breaks the constraints most, or −1 if all keep them."""
    violation, loser = len(population.scale), population.size
    for member in range(population.size):
        if population.costs[member, violation] > population.costs[loser, violation]:
            loser = member
    return loser if population.costs[loser, violation] > 0 else -1


@compiled
def find_hopefuls(
    population: Population, visited: int, block: Block, scaled: Array, hopeful: Array
) -> int:
    """Mark the neighbours that `worst` has to judge. Returns whether there is one.

    The others would leave at once: a member z dominates such a y, and leaves it no more than the
    least fitness there is. All three rules are monotone, so y takes from no other member more
    than z does already, and from z it takes nothing. So y stays the weakest.
    """
    width, objectives = lanes.width(scaled), len(population.scale)
    # With nobody dominated, every dominated newcomer is the weakest.
    least, found = min(population.least, VOID / 2), 0
    for at in range(0, block.size, width):
        for k in range(objectives):
            lanes.store(
                scaled[k],
                at,
                (lanes.load(block.scores[k], at) - population.origin[k]) * population.scale[k],
            )
        left = lanes.bits(lanes.load(block.scores[0], at) != VOID)
        rival, tried = visited, 0
        while left and tried < population.size:
            fitness = members.indicator(
                population.rule, scaled, at, population.scaled[rival], False
            )
            left &= ~lanes.bits(fitness <= min(least, 0.0))
            rival, tried = rival + 1 if rival + 1 < population.size else 0, tried + 1
        for lane in range(width):
            hopeful[at + lane] = left >> lane & 1
        found |= left
    population.meter.work += block.size * (objectives + 2)
    return found != 0


@inlined
def _weakest(fitness: Array, newcomer: int) -> int:
    loser, least = newcomer, fitness[newcomer]
    for member in range(newcomer):
        if fitness[member] < least:
            loser, least = member, fitness[member]
    return loser


@compiled
def _rectangles(population: Population) -> None:
    """Two objectives, O(N): a contribution is the rectangle between the neighbours on the front."""
    newcomer, trial, first, second = (
        population.size,
        population.trial,
        population.columns[0],
        population.columns[1],
    )
    before = middle = -1
    taken, waiting = 0, True
    for _ in range(newcomer + 1):
        if waiting and (taken == newcomer or first[newcomer] < first[population.ranked[taken]]):
            after, waiting = newcomer, False
        else:
            after = population.ranked[taken]
            taken += 1
        if before >= 0:
            trial[middle] = (first[after] - first[middle]) * (second[before] - second[middle])
        # A compiled form of an end is not an end.
        if middle >= 0 and first[after] == first[middle]:
            trial[middle] = trial[after] = 0.0
        before, middle = middle, after
    _protect_extremes(population)


@compiled
def _contributions(population: Population) -> None:
    newcomer, tiling, trial = population.size, population.tiling, population.trial
    moved = False
    for k in range(len(population.scale)):
        low = high = population.columns[k, 0]
        for member in range(1, newcomer + 1):
            low, high = (
                min(low, population.columns[k, member]),
                max(high, population.columns[k, member]),
            )
        reference = high + population.margin * (high - low if high > low else 1.0)
        moved |= reference != tiling.reference[k]
        tiling.reference[k] = reference
    if not population.tiled:
        contributions.tile(tiling, population.scaled, newcomer)
    elif moved and tiling.whole:
        contributions.measure(tiling, population.scaled[newcomer], False)
    if moved or not population.tiled:
        for member in range(newcomer):
            population.volumes[member] = tiling.totals[1 + member]
    population.tiled = True

    if tiling.whole:
        contributions.measure(tiling, population.scaled[newcomer], True)
        for member in range(newcomer):
            trial[member] = population.volumes[member] - tiling.totals[1 + member]
        trial[newcomer] = tiling.totals[0]
    else:
        contributions.tile(tiling, population.scaled, newcomer + 1)
        tiling.whole = False
        for member in range(newcomer + 1):
            trial[member] = tiling.totals[1 + member]
    _protect_extremes(population)


@compiled
def _protect_extremes(population: Population) -> None:
    """The first of the best in each objective cannot leave."""
    for k in range(len(population.scale)):
        values, best = population.columns[k], 0
        for member in range(1, population.size + 1):
            best = member if values[member] < values[best] else best
        population.trial[best] = SAFE
