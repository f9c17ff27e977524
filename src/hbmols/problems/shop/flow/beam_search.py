"""Beam search for a flow shop: it builds many orders at once, from the first place to the last.

A *node* is a partial order, and its *front* says when each machine is free after it. Each level
tries jobs after every node, a lane each, and keeps the children that the guide rates best. The beam
is as wide as the budget allows. Its times are floats, so the kernel evaluates what it builds.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined, zeros
from hbmols.problems.beam import Beam
from hbmols.problems.kernel import Current
from hbmols.problems.meter import Meter, elapsed, spent
from hbmols.problems.shop.flow import guide as guidance
from hbmols.problems.shop.flow import layout, ranking
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.guide import Guide
from hbmols.problems.shop.flow.layout import Line
from hbmols.problems.shop.flow.ranking import Ranking
from hbmols.problems.shop.flow.tuning import BEAM

_WIDEST, _MOST_NODES = 2**14, 2**22
# Candidates come in groups that fill the widest vector. This many children are one evaluation.
_GROUP, _CHILDREN_OF_AN_EVALUATION = 16, 8
_BITS = 32  # jobs in a word of a set
_LANE_BITS = 16  # a child is its parent, and these bits for the lane of its job
_FINISHED = 24  # the most orders that a run gives


class Level(State):
    """The nodes of one length, the most promising first."""

    count: int
    fronts: Array  # [node, machine]
    left: Array  # [node, word]: the set of the jobs that are not in it
    costs: Array  # of the jobs in it
    hashes: Array  # of that set
    last: Array  # its last job


class Candidates(State):
    """The jobs that a level tries, a lane each, the cheapest first."""

    count: int
    jobs: Array
    families: Array
    times: Array  # [machine, lane]
    release: Array
    due: Array
    flow: Array
    tardy: Array
    prices: Array
    setups: Array  # scratch: after the node at hand
    scores: Array  # scratch: one vector


class BeamSearch(State):
    current: Current
    meter: Meter
    guide: Guide
    levels: tuple[Level, ...]  # the last two
    candidates: Candidates
    ranking: Ranking
    steps: Array  # [level, node]: its parent × jobs + its job
    reach: float  # the mean lane of the jobs that were lately chosen
    # The jobs that the best node leaves, and their work by machine.
    best_left: Array
    work_left: Array
    keys: Array  # [job]: random bits, whose sums hash sets
    seen: Array  # a hash table of the nodes kept
    weights: Array  # those of `Beam`
    until: Array


def flow_shop_beam(shop: FlowData, line: Line, current: Current, meter: Meter) -> Beam:
    jobs, machines = shop.times.shape
    widest, words = min(_WIDEST, _MOST_NODES // max(jobs, machines)), -(-jobs // _BITS)
    row = lanes.padded(jobs, np.float32)
    by_lane = ("release", "due", "flow", "tardy", "prices", "setups", "scores")
    state = BeamSearch(
        current=current,
        meter=meter,
        guide=guidance.new_guide(shop, line),
        levels=tuple(
            Level(
                fronts=zeros((widest, machines), np.float32),
                left=zeros((widest, words), np.uint32),
                costs=zeros(widest),
                hashes=zeros(widest, np.int64),
                last=zeros(widest, np.int32),
            )
            for _ in range(2)
        ),
        candidates=Candidates(
            jobs=zeros(row, np.int32),
            families=zeros(row, np.int32),
            times=zeros((machines, row), np.float32),
            **{name: zeros(row, np.float32) for name in by_lane},
        ),
        ranking=ranking.new_ranking(4 * widest + row),
        steps=zeros((jobs, widest), np.int32),
        best_left=zeros(words, np.uint32),
        work_left=zeros(machines),
        keys=aligned(np.random.default_rng(0).integers(2**48, size=jobs), np.int64),
        seen=zeros(4 * _WIDEST, np.int64),
        weights=zeros(len(line.measures)),
        until=zeros(1),
    )
    guided = sum(guidance.can_guide(measure.fold) for measure in line.measures) / len(line.measures)
    guided *= 1 if len(line.measures) <= 2 else BEAM.many_objectives
    return Beam(
        share=guided * float(np.interp(jobs, BEAM.sizes, BEAM.shares)),
        weights=state.weights,
        until=state.until,
        build=Routine(build, state),
        fetch=Routine(fetch_built, state),
    )


@compiled
def build(beam: BeamSearch) -> int:
    guide, jobs = beam.guide, len(beam.steps)
    if jobs * _work_of_a_level(beam) * beam.meter.pace > 0.5 * (1 - elapsed(beam.meter)):
        return 0
    guidance.aim(guide, beam.weights, beam.current.solution)
    beam.meter.work += jobs * (len(beam.work_left) + 40)
    _plant_root(beam)
    for level in range(jobs):
        parents, children = beam.levels[level % 2], beam.levels[1 - level % 2]
        _follow_best(beam, parents.left[0])
        guidance.set_prices(guide, level, parents.fronts[0], beam.work_left)
        _choose_candidates(beam, parents, level)
        width = _affordable_width(beam, jobs - level)
        # Duplicates are dropped later, so some children are kept in reserve.
        wanted = width + width // 2
        ranking.clear(beam.ranking)
        for parent in range(parents.count):
            cost = -(-beam.candidates.count // _CHILDREN_OF_AN_EVALUATION)
            if spent(beam.meter) or beam.meter.evaluations + cost > beam.meter.quota:
                return 0
            beam.meter.evaluations += cost
            _score_children(beam, parents, parent)
            if beam.ranking.count >= 2 * wanted:
                ranking.keep_best(beam.ranking, wanted)
        ranking.keep_best(beam.ranking, wanted)
        _keep_children(beam, parents, children, level, width)
    return min(beam.levels[jobs % 2].count, _FINISHED)


@compiled
def fetch_built(beam: BeamSearch, node: int) -> int:
    jobs = len(beam.steps)
    for level in range(jobs - 1, -1, -1):
        step = beam.steps[level, node]
        node, beam.current.solution[level] = step // jobs, step % jobs
    beam.meter.work += 10 * jobs
    return 0


@inlined
def _plant_root(beam: BeamSearch) -> None:
    root, guide, jobs = beam.levels[0], beam.guide, len(beam.steps)
    root.count, root.costs[0], root.last[0] = 1, 0.0, jobs
    # A new offset makes the entries of earlier runs in `seen` harmless.
    root.hashes[0] = beam.meter.work
    for word in range(len(beam.best_left)):
        root.left[0, word] = (1 << min(_BITS, jobs - word * _BITS)) - 1
    lanes.copy(root.left[0], beam.best_left)
    for machine in range(len(beam.work_left)):
        root.fronts[0, machine] = guide.line.heads[0, machine] / guide.unit
        beam.work_left[machine] = guide.means[machine] * jobs
    beam.reach = jobs


@inlined
def _follow_best(beam: BeamSearch, left: Array) -> None:
    for word in range(len(left)):
        changed = left[word] ^ beam.best_left[word]
        while changed:
            bit = lanes.lowest_bit(changed)
            changed &= changed - 1
            sign = 2 * (left[word] >> bit & 1) - 1
            for machine in range(len(beam.work_left)):
                beam.work_left[machine] += sign * beam.guide.times[machine, word * _BITS + bit]
    lanes.copy(left, beam.best_left)


@compiled
def _choose_candidates(beam: BeamSearch, parents: Level, level: int) -> None:
    """Of the jobs that any node leaves, those that would cost least if they caused no idle time."""
    guide, chosen, machines = beam.guide, beam.candidates, len(beam.work_left)
    end = parents.fronts[0, machines - 1] + guide.pace
    ranking.clear(beam.ranking)
    for word in range(len(beam.best_left)):
        left = 0
        for parent in range(parents.count):
            left |= parents.left[parent, word]
        while left:
            job = word * _BITS + lanes.lowest_bit(left)
            left &= left - 1
            cost = guide.flow[job] * end + guide.tardy[job] * max(0.0, end - guide.due[job])
            wait = max(0.0, guide.release[job] - parents.fronts[0, 0]) * guide.waiting[level]
            ranking.add(beam.ranking, cost + wait - guide.place_prices[job], job)
    ranking.keep_best(beam.ranking, (int(BEAM.reach * beam.reach) // _GROUP + 1) * _GROUP)
    chosen.count = beam.ranking.count
    for lane in range(chosen.count):
        job = chosen.jobs[lane] = beam.ranking.items[lane]
        for machine in range(machines):
            chosen.times[machine, lane] = guide.times[machine, job]
        chosen.release[lane], chosen.due[lane] = guide.release[job], guide.due[job]
        chosen.flow[lane], chosen.tardy[lane] = guide.flow[job], guide.tardy[job]
        chosen.prices[lane] = guide.job_prices[job]
        chosen.families[lane] = layout.entry(guide.line, job, layout.FAMILY)
    beam.meter.work += _work_of_a_level(beam) + chosen.count * machines


@inlined
def _work_of_a_level(beam: BeamSearch) -> int:
    machines = len(beam.work_left)
    return len(beam.steps) * (machines + 50) // 10 + 60 * machines


@inlined
def _work_of_a_node(beam: BeamSearch) -> int:
    machines, count = len(beam.work_left), beam.candidates.count
    return count * (machines + 4 + 5 * beam.guide.line.changes_over) // 5 + 4 * machines + 150


@inlined
def _affordable_width(beam: BeamSearch, levels_left: int) -> int:
    meter = beam.meter
    if meter.pace:
        each = _work_of_a_node(beam) * meter.pace
    else:
        each = (beam.candidates.count // _CHILDREN_OF_AN_EVALUATION + 1) / meter.quota
    # Late levels have fewer jobs to try, and less to gain.
    share = (beam.until[0] - elapsed(meter)) * BEAM.early / (levels_left + BEAM.early - 1)
    share -= _work_of_a_level(beam) * meter.pace
    return int(max(1.0, min(share / each, len(beam.steps[0]))))


@inlined
def _score_children(beam: BeamSearch, parents: Level, parent: int) -> None:
    guide, chosen, line = beam.guide, beam.candidates, beam.guide.line
    front, left = parents.fronts[parent], parents.left[parent]
    # Scores are relative to the best node, whose set differs from this one in a few jobs.
    base = parents.costs[parent] - parents.costs[0]
    for word in range(len(left)):
        changed = left[word] ^ beam.best_left[word]
        while changed:
            bit = lanes.lowest_bit(changed)
            changed &= changed - 1
            base += (2 * (left[word] >> bit & 1) - 1) * guide.job_prices[word * _BITS + bit]
    if line.extras and line.changes_over:
        row = layout.entry(line, parents.last[parent], layout.FAMILY) * line.families
        tick = 1 / guide.unit
        for lane in range(chosen.count):
            chosen.setups[lane] = line.changeovers[row + chosen.families[lane]] * tick
    for at in range(0, chosen.count, lanes.width(front)):
        setup, end = lanes.load(chosen.setups, at), lanes.load(chosen.release, at)
        end = lanes.maximum(end, setup + front[0]) + lanes.load(chosen.times[0], at)
        score, shortage = end * guide.idle_prices[0], lanes.splat(front, 0.0)
        for machine in range(1, len(front)):
            free = lanes.splat(front, front[machine])
            before = end
            end = lanes.maximum(end, free + setup if line.extras else free)
            end += lanes.load(chosen.times[machine], at)
            score += end * guide.idle_prices[machine]
            short = lanes.maximum(before + guide.buffers[machine] - end, 0.0)
            shortage += short * short
        tardiness = lanes.maximum(end - lanes.load(chosen.due, at), 0.0)
        score += shortage * guide.buffer_price + setup * guide.changing
        score += end * lanes.load(chosen.flow, at) + tardiness * lanes.load(chosen.tardy, at)
        score += base - lanes.load(chosen.prices, at)
        promising = lanes.bits(score < beam.ranking.bar) & (1 << min(chosen.count - at, 32)) - 1
        lanes.store(chosen.scores, 0, score)
        while promising:
            lane = lanes.lowest_bit(promising)
            promising &= promising - 1
            job = chosen.jobs[at + lane]
            ranking.add(beam.ranking, chosen.scores[lane], parent << _LANE_BITS | at + lane)
            # A job that the node holds already is taken back, which spares a branch.
            beam.ranking.count -= 1 - (left[job >> 5] >> (job & 31) & 1)
    beam.meter.work += _work_of_a_node(beam)


@inlined
def _keep_children(
    beam: BeamSearch, parents: Level, children: Level, level: int, width: int
) -> None:
    """Of the children with the same jobs and the same last job, only the best is kept."""
    guide, line, jobs = beam.guide, beam.guide.line, len(beam.steps)
    count, lane_total, slots = 0, 0, min(len(beam.seen), 4 * width + 64)
    for index in range(beam.ranking.count):
        item = beam.ranking.items[index]
        parent, lane = item >> _LANE_BITS, item & (1 << _LANE_BITS) - 1
        job = beam.candidates.jobs[lane]
        hashed = parents.hashes[parent] + beam.keys[job]
        key = lanes.scramble(hashed + job)
        slot = (key & 0xFFFFFFFF) * slots >> 32
        if beam.seen[slot] == key and count:
            continue
        beam.seen[slot] = key
        ticks = layout.changeover(line, parents.last[parent], job) if line.extras else 0
        setup = ticks / guide.unit
        end, before, after = guide.release[job], parents.fronts[parent], children.fronts[count]
        for machine in range(len(after)):
            end = max(end, before[machine] + setup) + beam.candidates.times[machine, lane]
            after[machine] = end
        cost = guide.flow[job] * end + guide.tardy[job] * max(0.0, end - guide.due[job])
        children.costs[count] = parents.costs[parent] + cost + guide.changing * setup
        for word in range(len(beam.best_left)):
            children.left[count, word] = parents.left[parent, word]
        children.left[count, job // _BITS] ^= 1 << job % _BITS
        children.hashes[count], children.last[count] = hashed, job
        beam.steps[level, count] = parent * jobs + job
        count, lane_total = count + 1, lane_total + lane
        if count == width:
            break
    children.count = count
    beam.reach += (lane_total / count + 1 - beam.reach) * (0.3 if count > 8 else 0.05)
