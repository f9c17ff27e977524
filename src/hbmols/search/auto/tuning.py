"""The tuned numbers of `auto`, a record for each search. `benchmarks/parts.py` shows their worth.

Shares are of the budget. A *pass* is as many evaluations as a solution has neighbours. A *heat* is
a temperature in typical steps of the weighted sum.
"""

from typing import NamedTuple


class Plan(NamedTuple):
    enumeration_trial: float = 0.04  # the share after which its speed is known
    feasibility: float = 0.05  # the share of the first search for a feasible solution
    patience: float = 2.0  # the passes without a gain that end a descent on the violation
    restart: int = 3  # every so many descents start at random, and the others near the best
    greedy_before_beams: float = 0.15  # the share of greedy insertion; without beams it is all
    warm_walks: float = 0.15  # the share that mends a warm start, before the beams refer to it
    narrow_beams: float = 0.1  # of the beams' share; they give the wide ones their references
    between_beams: float = 0.12  # of the same, for replicas that improve those
    wide_beams: float = 0.75
    beam_mixes: tuple[int, int] = (1, 3)  # narrow and wide, for each objective but one
    floor: float = 0.02  # the other objectives' weight, where one counts nearly alone
    beam_floor: float = 0.001  # the same for beams, which run while the ranges still mislead
    # A neighbour is offered to the archive only if its weighted sum is within this share of the
    # front's ranges of the archive's best, and within this many temperatures of the current one.
    margin: float = 0.12
    reach: float = 5.0


class Walks(NamedTuple):
    opening: float = 0.02  # the share of the first, short walks
    most: float = 100.0  # for two objectives
    heat: float = 0.1  # at the start, times what is learned, and within a factor of `spread`
    spread: float = 2.2
    ample_passes: float = 300.0  # shorter walks start colder
    cooling: float = 1.4  # the fall of the heat's logarithm
    quench: float = 2.0  # its further fall in the last tenth
    learning: float = 0.2  # how far a walk that gains hypervolume pulls the learned heat
    reheating: float = 0.3  # how far one that comes back to its start raises it
    forgetting: float = 0.02
    patience: int = 10  # barren walks in a row that mean exhaustion; a few are bad luck
    exploring: tuple[float, float] = (0.4, 2.6)  # Pareto local search to walks, until then and on
    least_merit: float = 0.03  # of a kind of move
    polish_from: float = 0.94  # when each end of a line's front is annealed in the other objectives
    polish: float = 0.03  # the share of that
    polish_floor: float = 1e-3  # their weight
    polish_heat: float = 0.05
    hot: tuple[int, float, float] = (4, 0.025, 100.0)  # how many, and their most share and passes
    hot_schedule: tuple[float, float] = (0.6, 2.7)  # their heat and cooling


class ReplicaRuns(NamedTuple):
    fewest_passes: float = 12.0  # of a lane, to beat a single walk
    for_two: tuple[float, float] = (5000.0, 0.8)  # the most passes of a run, and its share
    for_more: tuple[float, float] = (400.0, 0.65)  # 32 directions are few for more objectives
    reviews: int = 200  # how often temperatures are steered and subproblems exchanged
    acceptance: float = 0.028  # the share of proposals that go clearly uphill, at first
    ample_passes: float = 100.0  # shorter runs start calmer
    cooling: float = 20.0  # the factor by which the acceptance falls
    quench: float = 0.06  # the last part of a run, which freezes
    adopting_from: float = 0.3  # from this part on, a lane may take the archive's best
    adoption: float = 0.018  # the chance of that at a review
    reach: tuple[float, float] = (14.0, 0.3)  # a proposal's mean length, and its most of the order
    swaps: float = 0.35  # their share of the proposals
    blocks: float = 0.06  # the share of insertions that move 2 or 3 items


class KernelRuns(NamedTuple):
    opening: float = 0.04  # the share of the first, short runs
    exploring: float = 0.05  # that of Pareto local search
    runs: tuple[int, float] = (3, 40.0)  # the fewest and the most, for each objective but one
    length: int = 40  # the root of the moves for each anchor, over this, gives further runs
    floor: float = 0.05  # the least weight
    ends: float = 0.6  # the least share of the runs for the front's ends
    polishing: float = 0.06  # the share of the last runs, each of which holds one objective
    floor_when_held: float = 0.001  # the weight of the others in those
    least_range: float = 0.15  # an objective's scale is at least this share of its best value
    # In a run for its own end it is at most this share, unless that is so many times less.
    own_range: float = 0.3
    sharpest: float = 50.0


PLAN, WALKS, REPLICAS, KERNEL_RUNS = Plan(), Walks(), ReplicaRuns(), KernelRuns()
