"""The guide of the beam search: what the jobs that a partial order leaves will cost.

A partial order is worth its cost so far, plus a price on each machine's idle time, plus a price for
each job that is left. Weighted idle time is the guide of Liu and Reeves (2001) and of Libralesso et
al. (2022). The prices of jobs extend it to due dates and weights: a job costs what its cheapest
place in a whole order, the *reference*, would add to that order.
"""

import math

import numpy as np

from hbmols.native import lanes
from hbmols.native.chance import exp
from hbmols.native.lanes import Lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.flow import layout
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.layout import Line
from hbmols.problems.shop.flow.tuning import BEAM

_STRETCHES = 32  # later places are priced at this many points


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


def new_guide(shop: FlowData, line: Line) -> Guide:
    jobs, machines = shop.times.shape
    unit = max(float(shop.times.mean()), 1.0)
    times, row = shop.times.T / unit, lanes.padded(jobs, np.float32)
    means, slopes = times.mean(axis=1), np.linspace(1, -1, machines) * (machines > 1)
    deviations = times - means[:, None]
    deviation = max(math.sqrt((deviations**2).mean()), 0.01)
    busy = 1 / (1 + 0.1 * (means.max() - means) * math.sqrt(jobs) / deviation) ** 2
    buffers = BEAM.buffer * means * (1 + BEAM.buffer_tilt * slopes)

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
        buffers=aligned(buffers.round(4), np.float32),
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
        end *= 1 - BEAM.optimism
        guide.ends[place], guide.waiting[place] = end, waiting
        # The path to the job at place t is taken to be straight, so it is at place / t of the line.
        guide.paths[place] = 1 - 2 * (place + 1) * nearness / (waiting + 1e-30)
        late = min(1.0, max(0.0, 0.5 + (end - guide.due[job]) / (2 * BEAM.blur)))
        weight = guide.flow[job] + guide.tardy[job] * late
        waiting, nearness = waiting + weight, nearness + weight / (place + 1)
        total += waiting
    guide.pace = BEAM.slowness * (guide.ends[jobs - 1] - guide.ends[0]) / max(1, jobs - 1)
    guide.softness = BEAM.softness * total / jobs + 1e-12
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
    for index in range(len(line.measures)):
        measure = line.measures[index]
        weight = weights[measure.row]
        if measure.fold == layout.MAKESPAN:
            guide.makespan += weight
        elif measure.fold == layout.CHANGEOVER:
            guide.changing += weight * line.machines
        elif measure.fold == layout.SUM or measure.fold == layout.WEIGHTED_SUM:
            row = guide.tardy if measure.column == layout.DUE else guide.flow
            for job in range(jobs):
                own = layout.entry(line, job, layout.WEIGHT) if measure.fold != layout.SUM else 1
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
        tail, latest = tail + BEAM.tail * guide.means[machine], max(latest, prices[machine])
    load = BEAM.load + BEAM.makespan_load * guide.makespan / waiting
    load /= guide.deviation * math.sqrt(jobs - level + machines)
    total = 0.0
    for machine in range(machines):
        slope = guide.slopes[machine]
        shape = (BEAM.tilt + BEAM.path_tilt * path + BEAM.bow * slope) * slope
        prices[machine] = exp(shape + max(-20.0, load * (prices[machine] - latest)))
        total += prices[machine]
    each = (guide.waiting[0] - guide.makespan) / jobs
    left = math.sqrt(math.sqrt(1 - (level + 1) / jobs))
    scale = (waiting + BEAM.waiting * each * machines * left) / total
    for machine in range(machines):
        prices[machine] *= scale
    guide.buffer_price = BEAM.buffer_price * waiting / math.sqrt(machines)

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
    early, zero = lanes.load(guide.due, at) - end, lanes.splat(guide.due, 0.0)
    cost = lanes.load(guide.flow, at) * end
    cost -= lanes.load(guide.tardy, at) * _soft_minimum(early, zero, BEAM.blur)
    return cost + (_delay(guide, at, place) + guide.pace) * guide.waiting[place]


@inlined
def _delay(guide: Guide, at: int, place: int) -> Lanes:
    tilt = BEAM.skew[0] + BEAM.skew[1] * guide.paths[place]
    return (lanes.load(guide.excess, at) + lanes.load(guide.skew, at) * tilt) * BEAM.delay


@inlined
def _soft_minimum(a: Lanes, b: Lanes, width: float) -> Lanes:
    least = lanes.minimum(a, b)
    closeness = lanes.maximum(least - lanes.maximum(a, b) + width, 0.0)
    return least - closeness * closeness * (0.25 / width)
