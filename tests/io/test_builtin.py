import csv

import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.io.builtin import generate, is_stand_in
from hbmols.io.sources import read


def test_all_of_taillards_instances_have_their_checksums(data):
    with (data / "published/taillard.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 120
    for row in rows:
        times = generate(row["name"])._shops[0].times
        assert times.shape == (int(row["jobs"]), int(row["machines"]))
        assert times.sum() == int(row["sum_of_times"])


def test_the_generator_reproduces_liefooghes_files(data):
    files = sorted((data / "flowshop/liefooghe").iterdir())
    assert len(files) == 12
    for file in files:
        (ours,), (theirs,) = generate(file.stem)._shops, read(file)._shops
        assert np.array_equal(ours.times, theirs.times)
        assert np.array_equal(ours.due, theirs.due)


def test_ta051_is_50_20_01():
    (one,), (other,) = generate("TA051")._shops, generate("50_20_01")._shops
    assert np.array_equal(one.times, other.times) and np.array_equal(one.due, other.due)
    assert generate("ta051").objectives == ("makespan", "tardiness")


def test_a_stand_in_follows_the_plain_stream_and_says_what_it_is():
    state, times = 30_015_002, []
    for _ in range(30 * 15):
        state = state * 16807 % (2**31 - 1)
        times.append(1 + int(99 * state / (2**31 - 1)))
    shop = generate("30_15_02")
    assert shop._shops[0].times.T.ravel().tolist() == times
    assert "stand-in" in shop.notices[0]
    assert is_stand_in("30_15_02")
    assert not any(map(is_stand_in, ["ta001", "50_20_01", "30_15_02.txt"]))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ta000", "ta001 to ta120"),
        ("ta121", "ta001 to ta120"),
        ("50_20_11", "01 to 10"),
        ("30_10_00", "01 to 999"),
        ("0_5_1", "no jobs"),
        ("1000000000_20_01", "past the limit"),
        ("20_99999_01", "past the limit"),
    ],
)
def test_a_name_out_of_range_is_refused(name, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read(name)
