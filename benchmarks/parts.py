"""What each part of `auto` is worth, measured on a copy of the package without it."""

import itertools
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import functions
import numpy as np
from scoring import print_table, run_all, scorer

import hbmols

# The file of search/auto/, a text in it, and what switches the part off.
PARTS = {
    "Nothing": ("algorithm.py", "", ""),
    "The beam search": ("algorithm.py", "if kernel.beam.share:", "if False:"),
    "The replicas": ("algorithm.py", "if kernel.replicas.offered", "if False"),
    "Replicas between the beams": ("algorithm.py", "replicas.offered and", "beam.share < 0 and"),
    "Exchange and adoption among replicas": (
        "replica_annealing.py",
        "_exchange(annealer, subproblem)\n        _review(annealer, REPLICAS.adoption",
        "pass\n        _review(annealer, 0.0",
    ),
    "Pareto local search": ("pareto_local_search.py", "search.allowance += share", "pass"),
    "The greedy start": ("construction.py", "* kernel.buildable):", "* 0):"),
    "The hot walks": ("iterated_annealing.py", "if ample and", "if False and"),
    "Polished ends": ("iterated_annealing.py", "if walks.rough_ends", "if False"),
    "Learned temperatures and moves": ("iterated_annealing.py", "exp(walks.level + ", "exp("),
}
_MOVES = ("annealing.py", "        _learn_shares(annealer)\n", "")
GROUPS = {
    "Flow shops, 50 jobs": ("ta042", "ta052"),
    "200 jobs": ("ta102",),
    "QAP, 3 flows": ("qap",),
    "NK landscapes": ("landscape",),
}
SECONDS, SEEDS = 0.5, range(10)


def front(name: str, seed: int) -> np.ndarray:
    return hbmols.solve(PROBLEMS[name], time=SECONDS, seed=seed, threads=1).objectives


def _problem(name: str) -> object:
    if name == "qap":
        rng = np.random.default_rng(1)
        places = rng.integers(0, 30, (20, 2))
        flows = rng.integers(0, 99, (3, 20, 20)) * (rng.random((3, 20, 20)) < 0.2)
        return hbmols.QAP(abs(places[:, None] - places).sum(axis=2), flows)
    if name.startswith("ta"):
        return hbmols.read(name)
    return functions.as_problem(getattr(functions, name)(seed=2))


PROBLEMS = {name: _problem(name) for names in GROUPS.values() for name in names}


def fronts_without(part: str) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        package = shutil.copytree(Path(hbmols.__file__).parent, Path(folder, "hbmols"))
        for name, text, off in [PARTS[part], *[_MOVES] * part.startswith("Learned")]:
            file = package / "search/auto" / name
            source = file.read_text(encoding="utf-8")
            assert text in source, f"{name} has changed"
            file.write_text(source.replace(text, off), encoding="utf-8")
        command = [sys.executable, __file__, "--child"]
        return pickle.loads(
            subprocess.check_output(command, env=os.environ | {"PYTHONPATH": folder})
        )


def main() -> None:
    found = {part: fronts_without(part) for part in PARTS}
    scores = {
        name: scorer([fronts[name, seed] for fronts in found.values() for seed in SEEDS])
        for name in PROBLEMS
    }

    def lack(part: str, names: tuple[str, ...]) -> str:
        each = [scores[name](found[part][name, seed]) for name in names for seed in SEEDS]
        return f"{100 - np.mean(each):.2f}"

    print_table(
        ["Without", *GROUPS], ([p, *(lack(p, names) for names in GROUPS.values())] for p in PARTS)
    )


if __name__ == "__main__" and "--child" in sys.argv:
    for problem in PROBLEMS.values():
        hbmols.solve(problem, evaluations=1)  # compile once, before the pool
    pickle.dump(run_all(front, itertools.product(PROBLEMS, SEEDS)), sys.stdout.buffer)
elif __name__ == "__main__":
    main()
