"""The population, and the fitness that one member takes from another."""

import numpy as np

from hbmols.native import lanes
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import PADDING, VOID
from hbmols.problems.meter import Meter
from hbmols.search.paper.contributions import Tiling, new_tiling
from hbmols.search.paper.tuning import TUNING

HYPERVOLUME, EPSILON, PAIR_VOLUME = range(3)
RULES = {"hbmols": HYPERVOLUME, "ibmols-eps": EPSILON, "ibmols-hyp": PAIR_VOLUME}
# The fitness by pairs of a member that nothing threatens.
SAFE = VOID


class Population(State):
    """Row `size` of each array is the newcomer's."""

    meter: Meter
    rule: int
    size: int
    margin: float  # how far beyond the worst value the reference point lies, in ranges
    solutions: Array
    costs: Array  # [member, objective or violation]
    joined: Array  # [member]: the step in which it did
    # A scaled cost is (cost − origin) × scale.
    origin: Array
    scale: Array
    scaled: Array  # [member, objective]
    columns: Array  # [objective, member]: the same
    # [member]: the least that another member leaves it. Under HYPERVOLUME that is minus the
    # largest box to a member that dominates it, and SAFE if none does.
    fitness: Array
    least: float  # of `fitness`
    trial: Array  # scratch: `fitness` with the newcomer counted
    ranked: Array  # the members by their first objective; kept for two objectives only
    tiling: Tiling
    tiled: bool  # whether `tiling` and `volumes` are those of these members
    volumes: Array  # [member]: its contribution without the newcomer


def new_population(
    meter: Meter, rule: int, size: int, margin: float, objectives: int, length: int
) -> Population:
    row = size + 1 + PADDING
    return Population(
        meter=meter,
        rule=rule,
        size=size,
        margin=margin,
        solutions=zeros((size + 1, length), np.int32),
        costs=zeros((size + 1, objectives + 1)),
        joined=zeros(size + 1, np.int64),
        origin=zeros(objectives),
        scale=zeros(objectives),
        scaled=zeros((size + 1, objectives)),
        columns=zeros((objectives, lanes.padded(row))),
        fitness=zeros(row),
        trial=zeros(row),
        ranked=aligned(np.arange(size), np.int32),
        tiling=new_tiling(meter, objectives, size + 1),
        volumes=zeros(row),
    )


@compiled
def refresh(population: Population) -> None:
    """Scale the objectives by the population's bounds, and compute each member's fitness."""
    size, objectives = population.size, len(population.scale)
    for k in range(objectives):
        low = high = population.costs[0, k]
        for member in range(1, size):
            low, high = (
                min(low, population.costs[member, k]),
                max(high, population.costs[member, k]),
            )
        population.origin[k] = low
        span = high - low if high > low else 1.0
        # The scale cannot change the order of volumes, and a power of two keeps their ties exact.
        population.scale[k] = 1 / (_power_of_two(span) if population.rule == HYPERVOLUME else span)
    for member in range(size):
        place(population, member)
        population.fitness[member] = SAFE
    for member in range(size):
        weaken(population, member, population.fitness)
    population.least = SAFE
    for member in range(size):
        population.least = min(population.least, population.fitness[member])
    population.tiled = False
    if objectives == 2:
        _rank(population)


@inlined
def place(population: Population, member: int) -> None:
    for k in range(len(population.scale)):
        value = (population.costs[member, k] - population.origin[k]) * population.scale[k]
        population.scaled[member, k] = population.columns[k, member] = value


@compiled
def weaken(population: Population, rival: int, fitness: Array) -> None:
    """Lower each other member's fitness to what the rival leaves it."""
    own = fitness[rival]
    for at in range(0, population.size, lanes.width(fitness)):
        left = indicator(population.rule, population.columns, at, population.scaled[rival], False)
        lanes.store(fitness, at, lanes.minimum(lanes.load(fitness, at), left))
    fitness[rival] = own
    population.meter.work += population.size * len(population.scale) // 8 + 5


@compiled
def newcomer_fitness(population: Population) -> float:
    """The least that a member leaves the newcomer."""
    least = lanes.splat(population.fitness, SAFE)
    for at in range(0, population.size, lanes.width(population.fitness)):
        left = indicator(
            population.rule, population.columns, at, population.scaled[population.size], True
        )
        real = lanes.numbers(population.fitness) < population.size - at
        least = lanes.minimum(least, lanes.where(real, left, SAFE))
    return lanes.smallest(least)


@inlined
def indicator(rule: int, columns: Array, at: int, point: Array, against_point: bool) -> Lanes:
    """I(z, x) of Eqs. 1 and 2, or the box of a dominated x, for a vector of scaled points.

    With `against_point`, x is the point and the lanes are z. Otherwise it is the other way round.
    """
    one = lanes.splat(columns, 1.0)
    epsilon, gain = one * -VOID, one * VOID
    box = of_x = of_z = of_both = one
    for k in range(len(columns)):
        x, z = lanes.load(columns[k], at), one * point[k]
        if against_point:
            x, z = z, x
        epsilon, gain = lanes.maximum(epsilon, z - x), lanes.minimum(gain, z - x)
        if rule == HYPERVOLUME:
            box *= x - z
        elif rule == PAIR_VOLUME:
            x, z = (
                lanes.maximum(TUNING.ibea_reference - x, 0.0),
                lanes.maximum(TUNING.ibea_reference - z, 0.0),
            )
            of_x, of_z, of_both = of_x * x, of_z * z, of_both * lanes.minimum(x, z)
    dominated = (epsilon <= 0.0) & (gain < 0.0)
    if rule == HYPERVOLUME:
        return lanes.where(dominated, 0.0 - box, SAFE)
    if rule == PAIR_VOLUME:
        return of_x - lanes.where(dominated, of_z, of_both)
    return epsilon


@inlined
def _power_of_two(value: float) -> float:
    """One that is within a factor of 16 of the value."""
    power = 1.0
    while power < value:
        power *= 16.0
    while power > 16.0 * value:
        power /= 16.0
    return power


@inlined
def _rank(population: Population) -> None:
    """Insertion sort, which is O(N) after one replacement."""
    ranked, first = population.ranked, population.columns[0]
    for end in range(1, population.size):
        member, place = ranked[end], end
        while place and first[ranked[place - 1]] > first[member]:
            ranked[place] = ranked[place - 1]
            place -= 1
        ranked[place] = member
