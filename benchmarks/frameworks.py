"""`auto` and `hbmols` beside NSGA-II of pymoo and of jMetalPy, on built-in flow shops."""

import argparse
import itertools

import numpy as np
from functions import Task
from peers import Trace, run_jmetalpy, run_pymoo
from scoring import print_table, run_all, scorer

import hbmols

INSTANCES = ("ta011", "ta041", "ta051", "ta081")
SOLVERS = ("auto", "hbmols", "pymoo NSGA-II", "jMetalPy NSGA-II")


def as_task(problem: hbmols.FlowShop) -> Task:
    times, due = problem._shops[0].times, problem._shops[0].due

    def makespan_and_tardiness(order: np.ndarray) -> tuple[int, int]:
        free, end, late = np.zeros(times.shape[1], np.int64), 0, 0
        for job in order:
            end = 0
            for machine in range(len(free)):
                end = free[machine] = max(end, free[machine]) + times[job, machine]
            late += max(0, end - due[job])
        return end, late

    return Task(problem.space, makespan_and_tardiness)


def run(instance: str, solver: str, seed: int, seconds: float) -> Trace:
    problem = hbmols.read(instance)
    if solver == "pymoo NSGA-II":
        return run_pymoo("NSGA-II", as_task(problem), seed, seconds)
    if solver == "jMetalPy NSGA-II":
        return run_jmetalpy(as_task(problem), seed, seconds)
    result = hbmols.solve(problem, time=seconds, algorithm=solver, seed=seed, threads=1)
    return [(moment.seconds, moment.objectives) for moment in result.history]


def main() -> None:
    import matplotlib.pyplot as plt

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--plot", default="hypervolume.png")
    options = parser.parse_args()
    seeds = range(1, options.seeds + 1)
    traces = run_all(run, itertools.product(INSTANCES, SOLVERS, seeds, [options.seconds]))

    figure, axes = plt.subplots(
        1, len(INSTANCES), figsize=(12, 3.2), sharey=True, layout="constrained"
    )
    moments, finals = np.geomspace(0.005, options.seconds * 1.02, 60), {}
    for instance, axis in zip(INSTANCES, axes, strict=True):
        score = scorer([trace[-1][1] for job, trace in traces.items() if job[0] == instance])
        for solver, colour in zip(
            SOLVERS, ("#0072b2", "#009e73", "#d55e00", "#cc79a7"), strict=True
        ):
            runs = [traces[instance, solver, seed, options.seconds] for seed in seeds]
            finals[instance, solver] = np.mean([score(trace[-1][1]) for trace in runs])
            curves = [
                [
                    score(next((front for at, front in trace[::-1] if at <= now), []))
                    for now in moments
                ]
                for trace in runs
            ]
            axis.plot(moments, np.mean(curves, axis=0), label=solver, color=colour)
        size = "×".join(map(str, hbmols.read(instance)._shops[0].times.shape))
        axis.set(xscale="log", xlabel="seconds", title=f"{instance} ({size})", ylim=(0, 101))
    axes[0].set_ylabel("% of the pooled hypervolume")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(options.plot, dpi=100)
    print_table(["", *INSTANCES], ([s, *(finals[i, s] for i in INSTANCES)] for s in SOLVERS))


if __name__ == "__main__":
    main()
