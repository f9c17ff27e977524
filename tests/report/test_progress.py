import dataclasses

import numpy as np
import pytest

from hbmols.report.progress import curves
from hbmols.run import Progress
from tests.report import runs


def test_curves_follow_the_front_from_its_first_feasible_point():
    fronts = [np.empty((0, 2)), np.array([[5, 15]]), np.array([[0, 10], [5, 15], [10, 20]])]
    history = tuple(Progress(1 + at, 0, len(front), front) for at, front in enumerate(fronts))
    run = dataclasses.replace(runs.sphere(3, 2, maximize=["f2"]), history=history)
    volume, size, lowest, highest = curves(run)
    assert volume.seconds == [2, 3]
    # The middle point alone covers 0.6², and each end adds 0.5 · 0.1.
    assert volume.values == pytest.approx([100 * 0.36 / 0.46, 100])
    assert (size.values, lowest.values, highest.values) == ([1, 3], [5, 0], [15, 20])
