"""Stops in several ordered lists. A row has the lists one after another, with −1 between them."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from hbmols import limits
from hbmols.errors import InputError
from hbmols.fields import Fields
from hbmols.native.state import Array
from hbmols.problems import moves
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.order_text import parse_integers
from hbmols.problems.spaces.part import (
    ROUTES,
    Discrete,
    Group,
    Scan,
)
from hbmols.problems.spaces.permutation import Permutation
from hbmols.problems.spaces.route_moves import BESIDE_STYLES, BREAK, INSERTION, SWAP
from hbmols.problems.spaces.space import Space, whole


class Routes(Discrete):
    """The stops 0 to `stops` − 1, each once, in `routes` ordered lists, which can be empty.

    The function gets a list of arrays.
    """

    kind, heading = "routes", "Routes"
    routines, move = ROUTES, moves.INSERT

    def __init__(self, stops: int, routes: int) -> None:
        self.stops = whole("the number of stops", stops)
        self.routes = whole("the number of routes", routes)
        limits.check_count("stops", self.stops, limits.VARIABLES)
        limits.check_count("routes", self.routes, limits.VARIABLES)
        super().__init__(self.stops + self.routes - 1)
        self.low, self.high = np.full(self.size, BREAK), np.full(self.size, self.stops - 1)
        # With a number of its own for each break, a row is an order.
        self._order = Permutation(self.size)

    def __repr__(self) -> str:
        return f"Routes({self.stops}, {self.routes})"

    def in_words(self) -> str:
        stops, routes = "s" * (self.stops > 1), "s" * (self.routes > 1)
        return f"{self.stops} stop{stops} in {self.routes} route{routes}"

    def _is_lists(self, given: Any) -> bool:
        """Whether it is one solution as the function gets it."""
        if not isinstance(given, list | tuple) or len(given) != self.routes:
            return False
        flat = all(np.iterable(route) and all(map(np.isscalar, route)) for route in given)
        return flat and not any(stop == BREAK for route in given for stop in route)

    def is_one(self, solutions: Any) -> bool:
        return self._is_lists(solutions) or np.isscalar(solutions[0])

    def checked(self, solutions: Any) -> Integers:
        """It also takes what `split` gives."""
        several = [solutions] if self._is_lists(solutions) else solutions
        if isinstance(several, list | tuple) and several and all(map(self._is_lists, several)):
            solutions = [[x for route in one for x in (BREAK, *route)][1:] for one in several]
        return super().checked(solutions)

    def _check_values(self, rows: Integers) -> None:
        wrong = (np.sort(rows, axis=1) != self.corners()[0]).any(axis=1)
        if wrong.any():
            row = int(np.argmax(wrong))
            missing = np.setdiff1d(np.arange(self.stops), rows[row])
            fault = f"lacks {missing[0]}" if len(missing) else "has a number too many"
            raise InputError(
                f"solutions[{row}] {fault}: it must list each of 0 to {self.stops - 1} once, with "
                f"{BREAK} between each two of its {self.routes} routes."
            )

    def argument(self, rows: Array) -> Any:
        if rows.ndim > 1:
            return [self.argument(row) for row in rows]
        row = rows.astype(np.int64)
        ends = [-1, *np.flatnonzero(row == BREAK).tolist(), len(row)]
        return [row[first + 1 : stop] for first, stop in itertools.pairwise(ends)]

    def expression(self, row: str, scope: dict[str, Any]) -> str:
        scope["lists_of"] = _lists_of
        return f"lists_of({row}, {self.routes})"

    def spell(self, rows: Array) -> list[str]:
        return [text.replace(str(BREAK), "|") for text in super().spell(rows)]

    def read(self, text: str) -> Integers:
        return parse_integers(text.replace("|", f" {BREAK} "), self.size)

    def entries(self, row: Array) -> list[tuple[Any, Any]]:
        return [(at, " ".join(map(str, route))) for at, route in enumerate(self.argument(row))]

    def resembles(self, other: Space) -> bool:
        return isinstance(other, Routes) and other._fields() == self._fields()

    def _fields(self) -> dict[str, Any]:
        return {"stops": self.stops, "routes": self.routes}

    @classmethod
    def from_data(cls, data: Fields) -> "Routes":
        return cls(data.count("stops"), data.count("routes"))

    def count(self) -> float:
        return math.prod(map(float, range(self.routes, self.size + 1)))

    def every(self) -> Iterator[tuple[int, ...]]:
        for places in itertools.permutations(range(self.size), self.stops):
            stop_at = dict(zip(places, range(self.stops), strict=True))
            yield tuple(stop_at.get(place, BREAK) for place in range(self.size))

    def corners(self) -> Integers:
        lowest = np.maximum(np.arange(self.size) - self.routes + 1, BREAK)
        return np.array([lowest, lowest[::-1]])

    def scans(self) -> dict[int, Scan]:
        anywhere = dict.fromkeys((INSERTION, SWAP), Scan(self.size, True, 0.1))
        return anywhere | dict.fromkeys(BESIDE_STYLES, Scan(1, False, 1))

    def neighbours(self) -> int:
        return self.size**2

    def _as_orders(self, rows: Integers) -> Integers:
        breaks = rows == BREAK
        return np.where(breaks, self.stops - 1 + breaks.cumsum(axis=1), rows)

    def _of_orders(self, orders: Integers) -> Integers:
        return np.where(orders < self.stops, orders, BREAK)

    def sample(self, count: int, rng: Generator) -> Integers:
        return self._of_orders(self._order.sample(count, rng))

    def thin_out(self, rows: Integers, rng: Generator) -> Integers:
        """Uniform routes differ widely in length. Make them even in every other row."""
        even = np.ones(self.size, bool)
        even[np.arange(1, self.routes) * (self.size + 1) // self.routes - 1] = False
        for row in rows[::2]:
            row[even], row[~even] = row[row != BREAK], BREAK
        return rows

    def mutate(self, rows: Integers, rng: Generator) -> Integers:
        return self._of_orders(self._order.mutate(self._as_orders(rows), rng))

    def cross(self, rows: Integers, mates: Integers, rng: Generator) -> Integers:
        return self._of_orders(
            self._order.cross(self._as_orders(rows), self._as_orders(mates), rng)
        )

    def coordinates(self, rows: Array) -> Floats:
        return self._order.coordinates(self._as_orders(rows))

    def features(self) -> dict[str, Group]:
        count = self.stops + 1  # a break stands for the depot

        def legs(rows: Integers, directed: bool) -> tuple[Integers, float]:
            ends = np.pad(rows + 1, ((0, 0), (1, 1)))
            before, here = ends[:, :-1], ends[:, 1:]
            if not directed:
                before, here = np.minimum(before, here), np.maximum(before, here)
            return before * count + here, 1.0

        def route(rows: Integers) -> tuple[Integers, float]:
            return (rows == BREAK).cumsum(axis=1) * count + rows + 1, 1.0

        return {
            "neighbours": Group(count**2, lambda rows: legs(rows, False), self.size + 1),
            "successor": Group(count**2, lambda rows: legs(rows, True), self.size + 1),
            "route": Group(count * self.routes, route),
        }


def _lists_of(row: Array, routes: int) -> list[Array]:
    """`argument`, for Numba."""
    lists, first, route = [row] * routes, 0, 0
    for place in range(len(row)):
        if row[place] == BREAK:
            lists[route] = row[first:place]
            first, route = place + 1, route + 1
    lists[route] = row[first:]
    return lists
