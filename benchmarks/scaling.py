"""More threads, more objectives, and flow shops with all the extras. One run at a time."""

import numpy as np
from next_day import general_shop
from scoring import print_table, scorer

import hbmols
from hbmols.problems.shop.flow.objectives import KINDS


def threads() -> None:
    rows = []
    problems = {name: hbmols.read(*name.split(" + ")) for name in ("ta051", "ta041 + ta042")}
    problems["A general shop of 120 jobs"] = general_shop(1, today=False)
    for name, problem in problems.items():
        runs = [
            [hbmols.solve(problem, time=1, seed=seed, threads=n) for n in (1, 2)]
            for seed in range(8)
        ]
        score = scorer([run.objectives for pair in runs for run in pair])
        speed = np.mean([two.evaluations / one.evaluations for one, two in runs])
        rows.append(
            [
                name,
                f"{speed:.2f}",
                *np.mean([[score(r.objectives) for r in pair] for pair in runs], axis=0),
            ]
        )
    print_table(["Instance", "Evaluations, 2 threads over 1", "Hypervolume %, 1", "2"], rows)


def objectives() -> None:
    rng, rows = np.random.default_rng(1), []
    for count in (3, 5, 10):
        problem = hbmols.QAP(rng.integers(0, 99, (30, 30)), rng.integers(0, 99, (count, 30, 30)))
        run = hbmols.solve(problem, time=3, seed=1, threads=1)
        rows.append(
            [count, f"{len(run):,}", run.evaluations / run.seconds / 1e6, f"{run.seconds:.2f}"]
        )
    print_table(["Objectives", "Points", "Million evaluations a second", "Seconds of 3"], rows)


def extras() -> None:
    rng, shop = np.random.default_rng(1), hbmols.read("ta051")._shops[0]
    more = {
        "release": rng.integers(0, 1000, 50),
        "weight": rng.integers(1, 9, 50),
        "family": np.arange(50) % 6,
        "changeovers": rng.integers(1, 30, (6, 6)),
    }
    shops = {
        "Plain": hbmols.FlowShop(shop.times, shop.due),
        "Releases": hbmols.FlowShop(shop.times, shop.due, release=more["release"]),
        "Changeovers": hbmols.FlowShop(
            shop.times, shop.due, family=more["family"], changeovers=more["changeovers"]
        ),
        "Releases and changeovers": hbmols.FlowShop(shop.times, shop.due, **more),
        "And all eight objectives": hbmols.FlowShop(shop.times, shop.due, objectives=KINDS, **more),
        "Two objectives, three decimals": hbmols.FlowShop(shop.times * 1.001, shop.due, **more),
    }
    runs = [
        [hbmols.solve(problem, time=1, seed=seed, threads=1) for problem in shops.values()]
        for seed in range(3)
    ]
    speeds = np.median([[run.evaluations / run.seconds for run in row] for row in runs], axis=0)
    print_table(["50 × 20", "Million evaluations a second"], zip(shops, speeds / 1e6, strict=True))


if __name__ == "__main__":
    threads()
    objectives()
    extras()
