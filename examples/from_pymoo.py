"""A pymoo problem, unchanged: how many spare parts to build into each stage of a system."""

import numpy as np
from pymoo.core.problem import ElementwiseProblem

import hbmols


class Redundancy(ElementwiseProblem):
    reliability = np.array([0.80, 0.85, 0.90, 0.65, 0.75, 0.70, 0.95, 0.60])
    price = np.array([7, 7, 5, 9, 4, 6, 12, 3])
    weight = np.array([7, 8, 8, 6, 9, 5, 4, 10])

    def __init__(self):
        super().__init__(n_var=8, n_obj=2, n_ieq_constr=1, xl=1, xu=6, vtype=int)

    def _evaluate(self, x, out, *args, **kwargs):
        failure = 1 - np.prod(1 - (1 - self.reliability) ** x)
        out["F"] = [failure, self.price @ x]
        out["G"] = self.weight @ x - 200


original = Redundancy()
space = hbmols.Integer(original.xl, original.xu)
problem = hbmols.from_pymoo(original, space, objectives=["failure", "price"])
result = hbmols.solve(problem, evaluations=20_000, seed=1)
print(result)
print("The safest design:", result.solutions[0])
