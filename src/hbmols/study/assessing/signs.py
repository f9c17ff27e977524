"""Finds an objective that one solver seems to give negated, as pymoo does a maximised one."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hbmols.problems.numbers import Floats

# Mirrored, two solvers' values must be this much closer than they are.
_CLOSER = 3


def sign_warnings(fronts: Mapping[str, Sequence[Floats]], names: Sequence[str]) -> Iterator[str]:
    """One for each objective whose values lie on opposite sides of 0, at about one distance."""
    pooled = {solver: np.vstack(own) for solver, own in fronts.items() if sum(map(len, own))}
    for column, name in enumerate(names):
        for (one, ours), (other, theirs) in itertools.combinations(pooled.items(), 2):
            a, b = ours[:, column], theirs[:, column]
            opposite = min(a.max(), b.max()) <= 0 <= max(a.min(), b.min())
            if opposite and _CLOSER * abs(a.mean() + b.mean()) < abs(a.mean() - b.mean()):
                yield (
                    f'"{name}" looks negated in {other} beside {one}: their values lie on opposite '
                    "sides of 0. pymoo and others negate an objective to maximise it. If that is "
                    "so here, change the sign back, or the scores mean nothing."
                )
                break
