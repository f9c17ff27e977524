from datetime import datetime

import pytest

from hbmols.io.wall_clock import WallClock
from hbmols.report.times import Times


@pytest.mark.parametrize(
    ("minutes", "kind", "text"),
    [
        (0, "start", "Thu 30 Dec 06:00"),
        (0.5, "start", "Thu 30 Dec 06:00:30"),
        (2520, "start", "Sat 1 Jan 2028 00:00"),
        (2520, "end", "Fri 31 Dec 24:00"),
        (0, "elapsed", "0 min"),
        (0.001, "elapsed", "0.06 s"),
        (1.5, "elapsed", "1 min 30 s"),
        (119.9, "elapsed", "2 h"),
        (1505, "elapsed", "1 d 1 h 5 min"),
        (4355, "elapsed", "3 d 1 h"),
        (4355, "work", "72 h 35 min"),
    ],
)
def test_times_read_well(minutes, kind, text):
    assert (
        Times("min", WallClock(datetime(2027, 12, 30, 6), 60, False)).spell(minutes, kind) == text
    )


def test_without_a_clock_times_count_the_unit():
    assert [Times(unit).spell(1500.5, "end") for unit in ("h", "")] == ["1,500.5 h", "1,500.5"]
