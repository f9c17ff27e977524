"""A round trip through 60 towns: short, or cheap in tolls?"""

import numpy as np

import hbmols

rng = np.random.default_rng(1)
towns = rng.uniform(0, 300, (60, 2))
km = np.linalg.norm(towns[:, None] - towns, axis=2).round()
toll = np.triu(rng.integers(0, 20, km.shape), 1)
toll += toll.T


def cost(tour):
    driven = paid = 0.0
    for i in range(len(tour)):
        driven += km[tour[i - 1], tour[i]]
        paid += toll[tour[i - 1], tour[i]]
    return driven, paid


problem = hbmols.Problem(cost, hbmols.Permutation(len(towns)), objectives=["km", "toll"])
result = hbmols.solve(problem, time=2, seed=1)
print(result)
print("The shortest tour:", result.solutions[0])
result.save("tour.html")
