"""The machine code of the primitives against their NumPy definitions."""

import math

import numpy as np
import pytest

from hbmols.native import chance, lanes
from hbmols.native.linker import link
from hbmols.native.state import Array, Routine, State, aligned, compiled, zeros


class Sample(State):
    a: Array
    b: Array
    places: Array
    rows: Array
    wide: Array
    numbers: Array


@compiled
def exercise(sample, at):
    a, b, rows = lanes.load(sample.a, at), lanes.load(sample.b, 0), sample.rows
    lanes.store(rows[0], 0, (a + b) * 3 - b)
    lanes.store(rows[1], 0, lanes.maximum(a, b) - lanes.minimum(a, 7))
    lanes.store(rows[2], 0, lanes.where((a < b) | (a >= 9) & (b != a), lanes.numbers(sample.a), b))
    lanes.store(rows[3], 0, lanes.splat_pair(sample.b, at) + lanes.splat(sample.a, 2))
    lanes.store(rows[4], 0, lanes.gather(sample.a, lanes.load(sample.places, 0)))
    lanes.store(sample.wide, 0, lanes.convert(a, sample.wide) * 0.5)
    sample.numbers[0] = lanes.smallest(a)
    sample.numbers[1] = lanes.bits(a > b)
    sample.numbers[2] = lanes.lowest_bit(lanes.bits(a <= b) | 1 << 40)
    sample.numbers[3] = lanes.scramble(at + 2**61)
    sample.numbers[4] = lanes.offset(rows[at % 5], rows[0])
    return lanes.width(sample.a)


@pytest.mark.parametrize("dtype", [np.uint16, np.int32, np.uint64, np.float64])
def test_compiled_primitives_equal_their_definitions(dtype):
    rng = np.random.default_rng(0)
    values = rng.integers(-(2**15) * (dtype in (np.int32, np.float64)), 2**16, (2, 64))
    places = rng.integers(0, 64, 64)
    fast, slow = (
        Sample(
            a=aligned(values[0], dtype),
            b=aligned(np.repeat(values[1], 2), dtype),
            places=aligned(places, np.int32),
            rows=zeros((5, 32), dtype),
            wide=zeros(32),
            numbers=zeros(5),
        )
        for _ in range(2)
    )
    routine = Routine(exercise, fast)
    link(routine)
    for at in range(20):
        assert routine(at) == exercise(slow, at)
        for name in ("rows", "wide", "numbers"):
            np.testing.assert_array_equal(getattr(fast, name), getattr(slow, name))


def test_random_numbers_are_splitmix64_and_uniform():
    assert lanes.scramble(1) == 0xE220A8397B1DCDAF >> 11  # its published first output from seed 0
    rng = chance.Rng(counter=5)
    counts = np.bincount([chance.below(rng, 7) for _ in range(7000)])
    assert len(counts) == 7
    assert abs(counts - 1000).max() < 120


@pytest.mark.parametrize("x", [-20, -3.3, -0.01, 0, 1, 12.5])
def test_exp_and_log_are_close_to_the_true_ones(x):
    assert chance.exp(x) == pytest.approx(math.exp(x), rel=1e-4)
    assert chance.log(math.exp(x)) == pytest.approx(x, abs=1e-4)
