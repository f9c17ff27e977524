"""The quick way to compile, and the plain one that it falls back on."""

import numpy as np
import pytest

from hbmols.native import lanes, linker
from hbmols.native.state import Array, Routine, State, aligned, compiled, inlined


class Numbers(State):
    values: Array


@inlined
def capped(values, most):
    return lanes.minimum(values, most)


@compiled
def capped_sum(numbers, most):
    total = 0
    for at in range(0, len(numbers.values), lanes.width(numbers.values)):
        lanes.store(numbers.values, at, capped(lanes.load(numbers.values, at), most))
    for value in range(len(numbers.values)):
        total += max(numbers.values[value], 3)
    return total


@pytest.mark.parametrize("broken", ["quick", "plain"])
def test_either_way_is_enough(broken, monkeypatch):
    run_compilers = linker._run_compilers

    def failing(requests, way):
        if way == broken:
            raise RuntimeError("compilation failed")
        return run_compilers(requests, way)

    monkeypatch.setattr(linker, "_run_compilers", failing)
    monkeypatch.setattr(linker, "_loaded", {})
    monkeypatch.setattr(linker.disk, "fetch", lambda key: None)
    values = np.random.default_rng(1).integers(0, 100, 64)
    routine = Routine(capped_sum, Numbers(values=aligned(values, np.int32)))
    linker.link(routine)
    assert routine(50) == values.clip(3, 50).sum()
