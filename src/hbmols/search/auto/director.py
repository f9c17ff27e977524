"""Decides what the search does next, from the size of the budget and of the problem."""

import math

from hbmols.native.chance import exp, log, uniform
from hbmols.native.state import Array, Routine, State, compiled, inlined, zeros
from hbmols.problems.herd import LANES
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import elapsed, spent
from hbmols.search.archive import Archive
from hbmols.search.auto import opening
from hbmols.search.auto import scout as scouting
from hbmols.search.auto.drive import Drover, drive, new_drover
from hbmols.search.auto.explore import explore
from hbmols.search.auto.scout import Scout
from hbmols.search.auto.walk import Walker, new_walker, walk

# Shares are of the budget. A *sweep* is as many evaluations as a solution has neighbours.
_OPENING_SHARE = 0.02
_MOST_TO_TRY_ALL = 1e6
# A herd needs this many sweeps a lane to beat a single walker.
_FEWEST_HERD_SWEEPS = 12.0
# The most sweeps of a herd's run, and its share against walks. From three objectives on, 32
# directions are too few for the front, so new ones are drawn sooner.
_HERD_FOR_TWO, _HERD_FOR_MORE = (5000.0, 0.8), (400.0, 0.65)
_MOST_WALKS = 80.0  # for two objectives
# A walk's first temperature, in typical steps, is within a factor of _SPREAD of this prior
# times what the search has learned. Walks of fewer than _AMPLE_SWEEPS start colder.
_HEAT, _SPREAD, _AMPLE_SWEEPS = 0.12, 2.2, 300.0
# How far the logarithm of the temperature falls in a walk.
_COOLING = 1.4
# After this many barren walks in a row, they count as exhausted. On rugged problems a few are luck.
_PATIENCE = 10
# Walks that melt the solution: how many, the most share and sweeps of each, its heat and cooling.
_MELTS, _MELT_SHARE, _MELT_SWEEPS, _MELT_HEAT, _MELT_COOLING = 4, 0.025, 100.0, 0.6, 2.7


class Director(State):
    scout: Scout
    walker: Walker
    drover: Drover
    solutions: float  # how many there are
    sweep: float  # about how many neighbours a solution has
    listed: float  # about how many neighbours Pareto local search lists, in sweeps
    direction: Array  # scratch
    walks: int  # so far
    barren: int  # how many of the last walks in a row gained nothing
    level: float  # the logarithm of the learned factor on the temperature
    usual_credit: float


def auto_search(kernel: Kernel, archive: Archive) -> Routine:
    scout, size = scouting.new_scout(kernel, archive), len(kernel.current.solution)
    sweep = size * (kernel.parts[0] + 3 if len(kernel.low) else size)
    director = Director(
        scout=scout,
        walker=new_walker(scout),
        drover=new_drover(scout),
        solutions=opening.count_solutions(kernel),
        sweep=sweep,
        listed=max(1, size * (kernel.parts @ kernel.complete) / 2 / sweep),
        direction=zeros(kernel.objectives),
    )
    return Routine(direct, director)


@compiled
def direct(director: Director) -> int:
    """Search until the budget is spent. Returns 1 if every solution was tried before that."""
    scout = director.scout
    kernel, meter = scout.kernel, scout.kernel.meter
    for place in range(scout.archive.size):
        scouting.remember(scout, scout.archive.members[place])
    if not meter.pace and director.solutions <= min(_MOST_TO_TRY_ALL, meter.quota):
        return opening.try_all(scout)
    opening.try_starts(scout)
    scouting.measure_steps(scout, 1.0)
    for objective in range(len(kernel.starts)):
        opening.build(scout, objective, 0.5 + 0.4 * objective / len(kernel.starts))
    # Short walks give the front its scale, and the user something to stop at.
    for _ in range(4 * kernel.objectives):
        _excursion(director, _OPENING_SHARE / (4 * kernel.objectives), False)
    few = director.solutions <= min(_MOST_TO_TRY_ALL, _capacity(director) / 20)
    if meter.pace and few and opening.try_all(scout):
        return 1

    if not len(kernel.starts) and _MELT_SHARE * _capacity(director) > director.sweep:
        _melt(director)
    sweeps = _capacity(director) / director.sweep / LANES
    if kernel.herd.offered and sweeps > _FEWEST_HERD_SWEEPS:
        longest, herded = _HERD_FOR_TWO if kernel.objectives <= 2 else _HERD_FOR_MORE
        runs = int(sweeps / longest) + 1
        for run in range(runs):
            if spent(meter):
                break
            began, share = elapsed(meter), (1 - elapsed(meter)) / (runs - run)
            drive(director.drover, herded * share, sweeps)
            explore(scout, 0.2 * (1 - herded) * share)
            _roam(director, began + share, (1 - herded) * share)
    _roam(director, math.inf, 1.0)
    return 0


@inlined
def _capacity(director: Director) -> float:
    """An estimate of the evaluations of the whole run."""
    meter = director.scout.kernel.meter
    return meter.evaluations / max(elapsed(meter), 1e-12)


@inlined
def _melt(director: Director) -> None:
    """Give a random start some chances at a better basin: later walks are too cold to leave."""
    for k in range(len(director.direction)):
        director.direction[k] = 1 / len(director.direction)
    share = min(_MELT_SHARE, _MELT_SWEEPS * director.sweep / _capacity(director))
    for _ in range(_MELTS):
        walk(director.walker, director.direction, share, _MELT_HEAT, _MELT_COOLING)


@compiled
def _roam(director: Director, until: float, span: float) -> None:
    """Make excursions, of the length that suits a budget of `span`."""
    meter = director.scout.kernel.meter
    others = max(1, director.scout.kernel.objectives - 1)
    while elapsed(meter) < until and not spent(meter):
        sweeps = span * _capacity(director) / director.sweep
        share = span / (min(_MOST_WALKS, 5 * math.sqrt(sweeps) + 2) * others * math.sqrt(others))
        # The last walks are shorter, so that they cool in time.
        left = min(until, 1.0) - elapsed(meter)
        _excursion(director, min(share, max(0.2 * share, 0.7 * left)), sweeps > 5 * director.listed)


@compiled
def _excursion(director: Director, share: float, exploring: bool) -> None:
    """A walk in a random direction, then Pareto local search if `exploring`."""
    scout, direction = director.scout, director.direction
    kernel, gained = scout.kernel, scout.gauge.gained
    scouting.draw_direction(scout, direction)
    if director.walks < len(direction):
        for k in range(len(direction)):
            direction[k] = 1.0 if k == director.walks else 0.02
    director.walks += 1
    sweeps = share * _capacity(director) / director.sweep
    trial = log(_SPREAD) * (2 * uniform(kernel.rng) - 1)
    heat = (
        _HEAT * exp(director.level + trial) * math.sqrt(math.sqrt(min(1.0, sweeps / _AMPLE_SWEEPS)))
    )
    strayed = walk(director.walker, direction, share, heat + 1e-6, _COOLING)

    # Move towards the temperatures that gain hypervolume, and up if the walk came back.
    credit = math.sqrt((scout.gauge.gained - gained) / share)
    director.usual_credit += 0.15 * (credit - director.usual_credit)
    director.level += 0.2 * trial * min(3.0, credit / (director.usual_credit + 1e-30))
    director.level += 0.3 * (sweeps > 0.5 and strayed < 0.05) - 0.02 * director.level
    director.level = max(-4.0, min(3.0, director.level))
    director.barren = 0 if credit else director.barren + 1
    if exploring:
        # Early points are soon dominated, so their neighbours are worth less. Once walks find
        # nothing, what the front still lacks lies between their optima.
        ratio = 0.4 if director.barren < _PATIENCE else 3.4
        explore(scout, ratio * elapsed(kernel.meter) * share)
