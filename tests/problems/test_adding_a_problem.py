"""The steps of "Adding a problem" in docs/architecture.md, taken outside the package."""

import itertools

import moocore
import numpy as np
import openpyxl
import pytest

import hbmols
from hbmols.cli.program import run
from hbmols.native import lanes
from hbmols.native.chance import Rng
from hbmols.native.state import Array, Routine, State, aligned, compiled
from hbmols.problems import kernel as contract
from hbmols.problems import local_search, moves, parts
from hbmols.problems.base import BaseProblem
from hbmols.problems.kinds import KINDS
from hbmols.problems.meter import Meter, elapsed, spent
from hbmols.problems.spaces import Binary, Permutation, Space
from hbmols.run import ALGORITHMS

FLIP_ALL = moves.OWN


class OrderAndBits(Space):
    def __init__(self, jobs):
        super().__init__(2 * jobs)
        self.order, self.bits = Permutation(jobs), Binary(jobs)

    def parts(self):
        return (*self.order.parts(), *self.bits.parts())

    def sample(self, count, rng):
        return np.hstack([self.order.sample(count, rng), self.bits.sample(count, rng)])

    def _check_values(self, rows):
        order, bits = np.hsplit(rows, 2)
        self.order.checked(order), self.bits.checked(bits)


class Oven(BaseProblem):
    """Jobs in an order, each baked gently, or in half the time for its energy."""

    kind = "oven"

    def __init__(self, times, energy, own_search=False):
        self.times, self.energy, self.own_search = np.array(times), np.array(energy), own_search
        self.name, self.space = "oven", OrderAndBits(len(times))
        self.objectives, self.cost_divisors = ("flowtime", "energy"), (1, 1)

    def size_in_words(self):
        return f"{len(self.times)} loaves"

    def to_data(self):
        return {"times": self.times.tolist(), "energy": self.energy.tolist()}

    @classmethod
    def from_data(cls, data, objectives):
        times = data.array("times", None, whole=True)
        return cls(times, data.array("energy", len(times), whole=True))

    def compute_costs(self, solutions):
        order, fast = np.hsplit(solutions, 2)
        ends = np.take_along_axis(self.times * (2 - fast), order, axis=1).cumsum(axis=1)
        return np.column_stack([ends.sum(axis=1), fast @ self.energy]).astype(float)

    def new_kernel(self, meter, rng):
        current = contract.new_current(self.space.size, 2)
        styles, scans = zip(*parts.scans_of(self.space.parts()), strict=True)
        state = Baking(
            current=current,
            block=contract.new_block(2, 1),
            meter=meter,
            rng=rng,
            parts=parts.new_parts(self.space.parts(), current.solution, rng),
            local=local_search.new_local_search(2),
            styles=aligned(styles, np.int64),
            times=aligned(self.times, np.int64),
            energy=aligned(self.energy, np.int64),
        )
        return contract.new_kernel(
            state,
            (reset, scan, moved),
            [*scans, parts.Scan(1, True, 0.1, range(1))],
            contract.variation_of(self.space.parts(), current, rng),
            write_neighbour=Routine(write_neighbour, state),
            improve=(Routine(improve, state), state.local) if self.own_search else None,
        )


class Baking(State):
    current: contract.Current
    block: contract.Block
    meter: Meter
    rng: Rng
    parts: parts.Parts
    local: local_search.LocalSearch
    styles: Array
    times: Array
    energy: Array


@compiled
def measure(state, solution):
    jobs = len(state.times)
    end = flowtime = energy = 0
    for place in range(jobs):
        job = solution[place]
        end += state.times[job] * (2 - solution[jobs + job])
        flowtime, energy = flowtime + end, energy + state.energy[job] * solution[jobs + job]
    state.meter.work += 10 * jobs
    return flowtime, energy


@compiled
def reset(state, evaluate):
    state.current.costs[0], state.current.costs[1] = measure(state, state.current.solution)
    return 0


@compiled
def write_neighbour(state, kind, a, b):
    lanes.copy(state.current.solution, state.current.neighbour)
    moves.perform(state.current.neighbour, kind, a, b)
    for place in range(len(state.times), 2 * len(state.times) * (kind == FLIP_ALL)):
        state.current.neighbour[place] ^= 1
    return 0


@compiled
def scan(state, which, anchor, number):
    kind, target, exists = FLIP_ALL, 0, True
    if which < len(state.styles):
        kind, target, exists = parts.propose(state.parts, state.styles[which], anchor, number)
    contract.open_block(state.block, kind, anchor, target, int(exists))
    if exists:
        write_neighbour(state, kind, anchor, target)
    state.block.scores[0, 0], state.block.scores[1, 0] = measure(state, state.current.neighbour)
    contract.close_block(state.block)
    return 0


@compiled
def moved(state, kind, a, b):
    if kind == FLIP_ALL:
        write_neighbour(state, kind, a, b)
        lanes.copy(state.current.neighbour, state.current.solution)
    return 0


@compiled
def improve(state):
    """Random modes, in the order of the shortest times, which is the best for them."""
    solution, jobs = state.current.solution, len(state.times)
    while elapsed(state.meter) < state.local.until and not spent(state.meter):
        parts.randomise(state.parts)
        for a in range(jobs):
            for b in range(a):
                first, second = solution[b], solution[a]
                longer = state.times[first] * (2 - solution[jobs + first])
                if longer > state.times[second] * (2 - solution[jobs + second]):
                    moves.perform(solution, moves.SWAP, a, b)
        reset(state, 1)
        state.meter.evaluations += 1
        if local_search.is_new(state.local):
            local_search.keep(state.local)
    return 0


def oven(jobs, **more):
    return Oven(*np.random.default_rng(jobs).integers(5, 60, (2, jobs)), **more)


def exact_front(problem):
    modes = np.array(list(itertools.product((0, 1), repeat=len(problem.times))))
    values = problem.evaluate(np.hstack([np.argsort(problem.times * (2 - modes)), modes]))
    return sorted(moocore.filter_dominated(values.astype(float)).tolist())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_searches_all_parts_and_own_moves(algorithm):
    problem = oven(7)
    result = hbmols.solve(problem, evaluations=300_000, algorithm=algorithm, seed=1, threads=1)
    assert result.objectives.tolist() == problem.evaluate(result.solutions).tolist()
    assert result.objectives.tolist() == exact_front(problem)


def test_enumeration_lists_each_solution_of_several_parts_once():
    result = hbmols.solve(oven(4), evaluations=1000, threads=1)
    assert (result.stopped, result.evaluations) == ("exhausted", 24 * 16)
    assert result.objectives.tolist() == exact_front(oven(4))


def test_a_kernels_own_local_search_fills_the_archive():
    options = {"evaluations": 1500, "seed": 1, "threads": 1}
    exact = exact_front(oven(7))
    assert hbmols.solve(oven(7, own_search=True), **options).objectives.tolist() == exact
    assert hbmols.solve(oven(7), **options).objectives.tolist() != exact


def test_its_run_is_saved_loaded_and_reported(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(KINDS, "oven", f"{__name__}:Oven")
    monkeypatch.chdir(tmp_path)
    result = hbmols.solve(oven(5), evaluations=1000, seed=1, threads=1)
    result.save("run.json")
    loaded = hbmols.load("run.json")
    assert loaded.problem.evaluate(loaded.solutions).tolist() == result.objectives.tolist()

    with pytest.raises(SystemExit, match="0"):
        run(["report", "run.json", "--out", "a.html", "--out", "a.xlsx", "--out", "a.csv"])
    assert "oven: 5 loaves" in capsys.readouterr().out
    assert "5 loaves" in (tmp_path / "a.html").read_text(encoding="utf-8")
    *_, last = openpyxl.load_workbook("a.xlsx")["Front"].values
    assert list(last[2:4]) == result.objectives[-1].tolist()
    again = hbmols.solve(oven(5), evaluations=1, initial="a.csv", threads=1)
    assert again.objectives.tolist() == result.objectives.tolist()
