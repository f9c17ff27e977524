"""Which of 80 projects to fund within a budget: for profit, or for the CO2 that they save?"""

import numpy as np

import hbmols

rng = np.random.default_rng(1)
price, profit, saving = rng.integers(10, 100, (3, 80))
budget = price.sum() // 3


def gains(funded):
    return profit @ funded, saving @ funded


def overspent(funded):
    return price @ funded - budget


problem = hbmols.Problem(
    gains,
    hbmols.Binary(len(price)),
    objectives=["profit", "CO2 saved"],
    maximize=["profit", "CO2 saved"],
    violation=overspent,
)
result = hbmols.solve(problem, time=2, seed=1)
print(result)
for pick in result.picks():
    print(f"{pick.title}: projects {np.flatnonzero(result.solutions[pick.point]).tolist()}")
result.save("portfolio.csv")
