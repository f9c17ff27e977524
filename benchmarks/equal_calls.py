"""`auto` beside pymoo's NSGA-II and Optuna, at equal numbers of calls. The clock has no say.

Every solver's front is that of all the feasible solutions that it tried. The peers take about a
quarter of an hour, so their calls are kept in a folder.
"""

import argparse
import itertools
import tempfile
from pathlib import Path

import moocore
import numpy as np
from costly_peers import run_nsga2, run_optuna
from costly_tasks import TASKS
from scoring import print_table, scorer

import hbmols

# The calls, and the seeds of `auto`.
BUDGETS = {200: 10, 2_000: 3, 20_000: 3}
# A peer's setting, and the calls of its run for each seed. A run also counts for smaller budgets.
PEERS = {
    "pymoo": (run_nsga2, {20: (2_000,) * 3, 50: (2_000,) * 3, 100: (20_000,) * 3}),
    "Optuna": (run_optuna, {"TPE": (200,) * 3, "NSGA-II": (20_000, 2_000, 2_000)}),
}


def front_of(rows: np.ndarray) -> np.ndarray:
    feasible = rows[rows[:, -1] <= 0, :-1]
    return moocore.filter_dominated(feasible) if len(feasible) else feasible


def peer_fronts(name: str, constrained: bool, calls: int, cache: Path) -> dict[tuple, list]:
    fronts: dict[tuple, list] = {}
    for peer, (run, settings) in PEERS.items():
        for setting, lengths in settings.items():
            for seed, length in enumerate(lengths, 1):
                if length >= calls:
                    file = cache / f"{name}-{constrained}-{peer}-{setting}-{seed}-{length}.npy"
                    if not file.exists():
                        np.save(file, run(TASKS[name](), constrained, length, seed, setting))
                    fronts.setdefault((peer, setting), []).append(front_of(np.load(file)[:calls]))
    return fronts


def our_front(name: str, constrained: bool, calls: int, seed: int) -> np.ndarray:
    task, made = TASKS[name](), []

    def counted(*whole: np.ndarray, **parts: np.ndarray) -> tuple:
        made.append(1)
        return task.function(*whole, **parts)[: 2 + constrained]

    problem = hbmols.Problem(counted, task.space, "f1,f2", constraints=int(constrained))
    result = hbmols.solve(problem, evaluations=calls, seed=seed)
    assert len(made) <= calls
    return result.objectives


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir(), "equal-calls"))
    parser.add_argument("--calls", type=int, nargs="+", default=BUDGETS, choices=BUDGETS)
    options = parser.parse_args()
    options.cache.mkdir(exist_ok=True)
    rows = []
    for name, constrained, calls in itertools.product(TASKS, (False, True), options.calls):
        fronts = peer_fronts(name, constrained, calls, options.cache)
        seeds = range(1, BUDGETS[calls] + 1)
        fronts["auto", ""] = [our_front(name, constrained, calls, seed) for seed in seeds]
        score = scorer([front for each in fronts.values() for front in each])
        means = {solver: np.mean(list(map(score, each))) for solver, each in fronts.items()}
        cells = [f"{means['auto', '']:.2f}"]
        for peer in PEERS:
            best = max((solver for solver in means if solver[0] == peer), key=means.get)
            cells.append(f"{means[best]:.2f} ({best[1]})")
        rows.append([name + ", constrained" * constrained, f"{calls:,}", *cells])
    print_table(["Problem", "Calls", "auto", "pymoo (population)", "Optuna (sampler)"], rows)


if __name__ == "__main__":
    main()
