"""`auto` beside pymoo's algorithms on pymoo's problems of real variables, at equal calls.

Every solver's front is that of all the feasible solutions that it tried. A score is the percentage
of the hypervolume of all the fronts pooled. The peers' calls are kept in a folder.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from scoring import print_table

import hbmols

PROBLEMS: dict[str, dict[str, int]] = {
    **{f"zdt{k}": {} for k in (1, 2, 3, 4, 6)},
    **{f"dtlz{k}": {} for k in range(1, 8)},
    **{f"wfg{k}": {"n_var": 12, "n_obj": 2 + k % 2} for k in range(1, 10)},
    **{name: {} for name in ("bnh", "osy", "tnk", "srn", "ctp2", "mw1", "mw3")},
    **{name: {} for name in ("welded_beam", "truss2d", "carside")},
}
PEERS = ("NSGA-II", "SMS-EMOA", "MOEA/D")


def front_of(rows: np.ndarray) -> np.ndarray:
    """Of rows of objectives and a violation."""
    feasible = rows[rows[:, -1] <= 0, :-1]
    return moocore.filter_dominated(feasible) if len(feasible) else feasible


def kept(file: Path, run: Callable[[], np.ndarray]) -> np.ndarray:
    if not file.exists():
        file.parent.mkdir(exist_ok=True)
        np.save(file, run())
    return np.load(file)


def scores(fronts: dict[str, list[np.ndarray]]) -> dict[str, float]:
    """The reference point lies a tenth beyond the pooled front, or as far as every solver needs."""
    best = np.vstack([front for some in fronts.values() for front in some])
    if not len(best):
        return dict.fromkeys(fronts, 0.0)
    best = moocore.filter_dominated(best)
    low, span = best.min(axis=0), np.maximum(np.ptp(best, axis=0), 1e-9)
    scaled = {name: [(front - low) / span for front in some] for name, some in fronts.items()}
    nearest = [front.max(axis=1).min() for some in scaled.values() for front in some if len(front)]
    reference = [1.1 * max(1, np.median(nearest))] * best.shape[1]
    whole = moocore.hypervolume((best - low) / span, ref=reference)
    return {
        name: 100
        * np.mean([moocore.hypervolume(f, ref=reference) if len(f) else 0 for f in some])
        / whole
        for name, some in scaled.items()
    }


def run_peer(peer: str, problem: Any, calls: int, seed: int) -> np.ndarray:
    size, rows = 50 if calls <= 1000 else 100, []
    if peer == "MOEA/D":
        parts = size - 1 if problem.n_obj == 2 else int((2 * size) ** 0.5) - 1
        algorithm = MOEAD(get_reference_directions("uniform", problem.n_obj, n_partitions=parts))
    else:
        algorithm = {"NSGA-II": NSGA2, "SMS-EMOA": SMSEMOA}[peer](size)

    def record(_: np.ndarray, out: dict[str, np.ndarray]) -> None:
        excess = np.atleast_2d(out["G"]).clip(0).sum(axis=1) if problem.n_ieq_constr else 0
        values = np.atleast_2d(out["F"])
        rows.append(np.column_stack([values, np.broadcast_to(excess, len(values))]))

    problem.callback = record
    minimize(problem, algorithm, ("n_eval", calls), seed=seed)
    return front_of(np.vstack(rows)[:calls])


def peer_fronts(
    name: str, calls: int, seeds: range, peers: list[str], cache: Path
) -> dict[str, list[np.ndarray]]:
    def front(peer: str, seed: int) -> np.ndarray:
        file = cache / f"{name}-{calls}-{peer[:3]}-{seed}.npy"
        return kept(file, lambda: run_peer(peer, get_problem(name, **PROBLEMS[name]), calls, seed))

    constrained = get_problem(name, **PROBLEMS[name]).has_constraints()
    able = [peer for peer in peers if peer != "MOEA/D" or not constrained]  # pymoo's takes none
    return {peer: [front(peer, seed) for seed in seeds] for peer in able}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir(), "real-problems"))
    parser.add_argument("--calls", type=int, nargs="+", default=(1000, 10_000))
    parser.add_argument("--problems", nargs="+", default=PROBLEMS, choices=PROBLEMS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peers", type=int, default=3, help=f"the first so many of {PEERS}")
    options = parser.parse_args()
    seeds, peers = range(1, options.seeds + 1), list(PEERS[: options.peers])
    for calls in options.calls:
        rows = []
        for name in options.problems:
            fronts = peer_fronts(name, calls, seeds, peers, options.cache)
            problem = hbmols.from_pymoo(get_problem(name, **PROBLEMS[name]))
            runs = (
                hbmols.solve(problem, evaluations=calls, seed=seed, threads=1) for seed in seeds
            )
            found = scores({"auto": [run.objectives for run in runs], **fronts})
            rows.append([name, *found.values(), ""][: 2 + len(peers)])
        print_table([f"{calls:,} calls", "auto", *peers], rows)
        first = sum(row[1] > row[2] for row in rows)
        best = sum(row[1] > max(filter(None, row[2:]), default=0) for row in rows)
        print(f"Ahead of NSGA-II on {first} of {len(rows)}, and of every peer on {best}.\n")


if __name__ == "__main__":
    main()
