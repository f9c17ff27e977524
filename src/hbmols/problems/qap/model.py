"""The multi-objective quadratic assignment problem, as users state it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.chance import Rng
from hbmols.problems.base import BaseProblem, Table, fingerprint_of, objective_names
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import (
    ROUNDED,
    Floats,
    Integers,
    as_numbers,
    check_range,
    in_units,
    tick_scale,
    to_ticks,
)
from hbmols.problems.qap.bounds import lower_bounds
from hbmols.problems.qap.kernel import qap_kernel
from hbmols.problems.spaces import Permutation

_CELLS_AT_ONCE = 2**20


class QAP(BaseProblem):
    """Facilities to put on as many locations, with a cost for each kind of flow between them.

    A solution p puts facility i at location p[i]. Objective k is the sum over i and j of
    flows[k][i, j] · distance[p[i], p[j]]. The matrices may be asymmetric and have diagonals.

    Args:
        distance: The n × n distances between the locations.
        flows: An n × n matrix of flows between the facilities, or a list of them.
        objectives: A name for each flow. The default is "flow", "flow:2" and so on.
        name: What outputs call the problem.

    Example:
        >>> QAP([[0, 2], [5, 0]], [[[0, 1], [0, 0]], [[0, 0], [1, 0]]]).evaluate([0, 1])
        array([2, 5])
    """

    kind, solution_noun = "qap", "assignment"

    def __init__(
        self,
        distance: ArrayLike,
        flows: ArrayLike,
        *,
        objectives: str | Iterable[str] | None = None,
        name: str = "QAP",
    ) -> None:
        distances = as_numbers("distance", distance, (None, None))
        size = len(distances)
        limits.check_count("facilities", size, limits.FACILITIES)
        if distances.shape != (size, size):
            raise InputError(f"distance must be square, and has the shape {distances.shape}.")
        try:
            single = np.ndim(flows) == 2
        except ValueError:
            raise InputError(f"each of the flows must be {size} × {size}, like distance.") from None
        matrices = as_numbers(
            "flows", np.array(flows, ndmin=3) if single else flows, (None, size, size)
        )
        names = [f"flow:{k + 1}" if k else "flow" for k in range(len(matrices))]
        self.objectives = objective_names(names if objectives is None else objectives)
        if len(self.objectives) != len(matrices):
            raise InputError(f"there are {len(matrices)} flows and {len(self.objectives)} names.")
        check_range("distance", distances, signed=True)
        check_range("flows", matrices, signed=True)

        self.name, self.space = str(name), Permutation(size)
        self._distance_scale, distances_rounded = tick_scale(distances)
        self._flow_scale, flows_rounded = tick_scale(matrices)
        self._distance = to_ticks("distance", distances, self._distance_scale)
        self._flows = to_ticks("flows", matrices, self._flow_scale)
        self.cost_divisors = (self._distance_scale * self._flow_scale,) * len(matrices)
        if distances_rounded or flows_rounded:
            self.notices = (ROUNDED,)
        self._bound = _cost_bound(self._distance, self._flows)
        if self._bound >= limits.VALUE:
            raise InputError(
                "a cost could pass the limit of 2^53, about 9e15. "
                "Use larger units, or fewer decimals."
            )

    def size_in_words(self) -> str:
        return f"{self.space.size} facilit{'y' if self.space.size == 1 else 'ies'}"

    @property
    def solution_heading(self) -> str:
        return "Locations"

    def tabulate(self, solution: Integers) -> Table:
        return Table(("Facility", "Location"), list(enumerate((solution + 1).tolist(), start=1)))

    def to_data(self) -> dict[str, Any]:
        return {
            "distance": in_units(self._distance, self._distance_scale).tolist(),
            "flows": in_units(self._flows, self._flow_scale).tolist(),
        }

    @classmethod
    def from_data(cls, data: Fields, objectives: tuple[str, ...]) -> "QAP":
        distance, flows = data.array("distance", None, None), data.array("flows", None, None, None)
        return QAP(distance, flows, objectives=objectives)

    def fingerprint(self) -> str:
        return fingerprint_of(self, [], [self._distance, self._flows])

    def new_kernel(self, meter: Meter, rng: Rng) -> Kernel:
        return qap_kernel(self._distance, self._flows, self._bound, meter, rng)

    def cost_bounds(self) -> Floats:
        return np.array(lower_bounds(self._distance, self._flows))

    def compute_costs(self, solutions: Integers) -> Floats:
        flows = self._flows.reshape(len(self._flows), -1)
        costs = np.empty((len(solutions), len(flows)))
        step = max(1, _CELLS_AT_ONCE // self._distance.size)
        for first in range(0, len(solutions), step):
            places = solutions[first : first + step]
            apart = self._distance[places[:, :, np.newaxis], places[:, np.newaxis, :]]
            costs[first : first + step] = apart.reshape(len(places), -1) @ flows.T
        return costs


def _cost_bound(distance: Integers, flows: Integers) -> float:
    """A bound on the size of every cost: the largest flows paired with the largest distances."""
    apart = np.sort(abs(distance), axis=None).astype(np.float64)
    # Sums of whole floats are exact below 2^53, and cannot round to less once they pass it.
    return max(float((np.sort(abs(flow), axis=None) * apart).sum()) for flow in flows)
