"""The guide of the beam search: what the jobs that a partial order leaves will cost.

A partial order is worth its cost so far, plus a price on each machine's idle time, plus a price for
each job that is left. Weighted idle time is the guide of Liu and Reeves (2001) and of Libralesso et
al. (2022). The prices of jobs extend it to due dates and weights: a job costs what its cheapest
place in a whole order, the *reference*, would add to that order.

Times are in units of the mean time of an operation. The constants were fitted together, on twelve
shops with uniformly random times, of 50 to 200 jobs and 5 to 20 machines.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import exp
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.flow import line as layout
from hbmols.problems.shop.flow.line import Line
from hbmols.problems.shop.flow.shop import Shop

# Later places are priced at this many points, and the least is softened by this much.
_STRETCHES, _SOFTNESS = 32, 0.3
# A job counts as late gradually, from this long before its due date to this long after it.
_BLUR = 1.4
# The share of a job's work above the mean by which it delays later jobs; the rest fills idle time.
_DELAY = 0.19
# A job that waits for a later place takes this much more than the mean time between two ends.
_SLOWNESS = 1.03
# Early machines count for more: always, and while the critical paths still run through them.
_TILT, _PATH_TILT = 0.4, 0.55
# So do the line's ends, and machines with much work left, the more so for the makespan.
_BOW, _LOAD, _MAKESPAN_LOAD, _TAIL = 0.7, 0.65, 0.4, 1.55
# Idle time weighs as if this many more jobs for each machine were waiting.
_WAITING = 1.0
# A machine that is free less than _BUFFER of its operations after the one before is likely to idle.
_BUFFER, _BUFFER_PRICE = 2.0, 0.15


class Guide(State):
    line: Line
    unit: float  # the ticks in a unit of time
    deviation: float  # of an operation's time from its machine's mean
    # By job, in rows of whole vectors.
    times: Array  # [machine, job]
    due: Array
    release: Array
    excess: Array  # its work above the mean, with busy machines counting for more
    skew: Array  # how much of that lies on early machines
    # By machine.
    means: Array
    buffers: Array
    slopes: Array  # from 1 at the first to −1 at the last

    # A run's weighted sum. A job costs flow × end + tardy × tardiness + changing × changeover.
    flow: Array
    tardy: Array
    changing: float
    makespan: float
    # The reference, by place.
    ends: Array
    waiting: Array  # what a delay of all later jobs costs
    paths: Array  # the slope of the machine at which their critical paths pass, on average
    pace: float
    softness: float
    later: Array  # [stretch, job]: the cost of its cheapest place from there on

    # The prices at one level.
    idle_prices: Array  # [machine]
    place_prices: Array  # [job]: what it will cost if it is left
    job_prices: Array  # with the price of its work, which is part of the front once it is placed
    buffer_price: float


def new_guide(shop: Shop, line: Line) -> Guide:
    jobs, machines = shop.times.shape
    unit = max(float(shop.times.mean()), 1.0)
    times, row = shop.times.T / unit, lanes.padded(jobs, np.float32)
    means, slopes = times.mean(axis=1), np.linspace(1, -1, machines) * (machines > 1)
    deviations = times - means[:, None]
    deviation = max(math.sqrt((deviations**2).mean()), 0.01)
    busy = 1 / (1 + 0.1 * (means.max() - means) * math.sqrt(jobs) / deviation) ** 2

    def by_job(values: Array) -> Array:
        # Rounding hides the last bits, in which NumPy's builds differ.
        padding = [(0, 0)] * (values.ndim - 1) + [(0, row - jobs)]
        return aligned(np.pad(values, padding).round(4), np.float32)

    def column(index: int) -> Array:
        return by_job(line.jobs[:jobs, 2 * (machines + index)] / unit)

    return Guide(
        line=line,
        unit=unit,
        deviation=round(deviation, 4),
        times=by_job(times),
        due=column(layout.DUE),
        release=column(layout.RELEASE),
        excess=by_job((busy[:, None] * deviations).sum(axis=0) / busy.sum()),
        skew=by_job((slopes[:, None] * deviations).mean(axis=0)),
        means=aligned(means.round(4), np.float64),
        buffers=aligned(_BUFFER * means.round(4), np.float32),
        slopes=aligned(slopes.round(4), np.float64),
        flow=zeros(row, np.float32),
        tardy=zeros(row, np.float32),
        ends=zeros(jobs),
        waiting=zeros(jobs),
        paths=zeros(jobs),
        later=zeros((min(jobs, _STRETCHES), row), np.float32),
        idle_prices=zeros(machines, np.float32),
        place_prices=zeros(row, np.float32),
        job_prices=zeros(row, np.float32),
    )


def can_guide(fold: int) -> bool:
    """The greatest tardiness and the count of late jobs have no price by the unit of time."""
    return fold not in (layout.MAXIMUM, layout.COUNT)


@compiled
def aim(guide: Guide, weights: Array, reference: Array) -> None:
    """Prepare a run on a weighted sum. The line must hold the reference."""
    line, jobs = guide.line, len(reference)
    _weigh_jobs(guide, weights)
    layout.extend_heads(line, jobs, jobs)
    waiting = guide.makespan
    nearness, total = waiting / jobs, 0.0
    for place in range(jobs - 1, -1, -1):
        job, end = reference[place], line.heads[place + 1, line.machines - 1] / guide.unit
        guide.ends[place], guide.waiting[place] = end, waiting
        # The path to the job at place t is taken to be straight, so it is at place / t of the line.
        guide.paths[place] = 1 - 2 * (place + 1) * nearness / (waiting + 1e-30)
        late = min(1.0, max(0.0, 0.5 + (end - guide.due[job]) / (2 * _BLUR)))
        weight = guide.flow[job] + guide.tardy[job] * late
        waiting, nearness = waiting + weight, nearness + weight / (place + 1)
        total += waiting
    guide.pace = _SLOWNESS * (guide.ends[jobs - 1] - guide.ends[0]) / max(1, jobs - 1)
    guide.softness = _SOFTNESS * total / jobs + 1e-12
    stretches = len(guide.later)
    for stretch in range(stretches - 1, -1, -1):
        for at in range(0, jobs, lanes.width(guide.later)):
            cost = _cost_at(guide, at, (stretch + 1) * jobs // stretches - 1)
            if stretch + 1 < stretches:
                cost = _soft_minimum(cost, lanes.load(guide.later[stretch + 1], at), guide.softness)
            lanes.store(guide.later[stretch], at, cost)


@inlined
def _weigh_jobs(guide: Guide, weights: Array) -> None:
    """Scale the weights so that a unit of delay of every job would cost 1."""
    line, jobs = guide.line, len(guide.ends)
    for job in range(jobs):
        guide.flow[job] = guide.tardy[job] = 0.0
    guide.makespan = guide.changing = total = 0.0
    for index in range(len(line.goals)):
        goal = line.goals[index]
        weight = weights[goal.row]
        if goal.fold == layout.MAKESPAN:
            guide.makespan += weight
        elif goal.fold == layout.CHANGEOVER:
            guide.changing += weight * line.machines
        elif goal.fold == layout.SUM or goal.fold == layout.WEIGHTED_SUM:
            row = guide.tardy if goal.column == layout.DUE else guide.flow
            for job in range(jobs):
                own = layout.entry(line, job, layout.WEIGHT) if goal.fold != layout.SUM else 1
                row[job] += weight * own
                total += weight * own
    scale = 1 / (total + guide.makespan + guide.changing + 1e-30)
    guide.makespan, guide.changing = guide.makespan * scale + 1e-6, guide.changing * scale
    for job in range(jobs):
        guide.flow[job] *= scale
        guide.tardy[job] *= scale


@compiled
def set_prices(guide: Guide, level: int, front: Array, work_left: Array) -> None:
    """The prices once the job at the place `level` is chosen, given the best order before it."""
    jobs, machines, prices = len(guide.ends), len(front), guide.idle_prices
    waiting, path = guide.waiting[level], guide.paths[level]
    tail, latest = 0.0, -math.inf
    for machine in range(machines - 1, -1, -1):
        prices[machine] = front[machine] + work_left[machine] + tail
        tail, latest = tail + _TAIL * guide.means[machine], max(latest, prices[machine])
    load = _LOAD + _MAKESPAN_LOAD * guide.makespan / waiting
    load /= guide.deviation * math.sqrt(jobs - level + machines)
    total = 0.0
    for machine in range(machines):
        slope = guide.slopes[machine]
        shape = (_TILT + _PATH_TILT * path + _BOW * slope) * slope
        prices[machine] = exp(shape + max(-20.0, load * (prices[machine] - latest)))
        total += prices[machine]
    each = (guide.waiting[0] - guide.makespan) / jobs
    left = math.sqrt(math.sqrt(1 - (level + 1) / jobs))
    scale = (waiting + _WAITING * each * machines * left) / total
    for machine in range(machines):
        prices[machine] *= scale
    guide.buffer_price = _BUFFER_PRICE * waiting / machines

    place, stretches = min(level + 1, jobs - 1), len(guide.later)
    later = guide.later[min(place * stretches // jobs + 1, stretches - 1)]
    for at in range(0, jobs, lanes.width(later)):
        price = _soft_minimum(_cost_at(guide, at, place), lanes.load(later, at), guide.softness)
        price -= _delay(guide, at, place) * guide.waiting[place]
        lanes.store(guide.place_prices, at, price)
        for machine in range(machines):
            price += lanes.load(guide.times[machine], at) * prices[machine]
        lanes.store(guide.job_prices, at, price)


@inlined
def _cost_at(guide: Guide, at: int, place: int) -> Lanes:
    """For a vector of jobs: their own cost at that place, and that of delaying the later ones."""
    end = guide.ends[place]
    early = lanes.load(guide.due, at) - end
    cost = lanes.load(guide.flow, at) * end
    cost -= lanes.load(guide.tardy, at) * _soft_minimum(early, lanes.splat(guide.due, 0.0), _BLUR)
    return cost + (_delay(guide, at, place) + guide.pace) * guide.waiting[place]


@inlined
def _delay(guide: Guide, at: int, place: int) -> Lanes:
    tilt = _PATH_TILT * guide.paths[place]
    return (lanes.load(guide.excess, at) + lanes.load(guide.skew, at) * tilt) * _DELAY


@inlined
def _soft_minimum(a: Lanes, b: Lanes, width: float) -> Lanes:
    least = lanes.minimum(a, b)
    closeness = lanes.maximum(least - lanes.maximum(a, b) + width, 0.0)
    return least - closeness * closeness * (0.25 / width)
