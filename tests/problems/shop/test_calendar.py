import numpy as np

from hbmols.problems.shop.calendar import Calendar, span_of
from tests.fuzzing import rounds

WEEK, UNTIL = 20, 400


def test_a_calendar_equals_a_list_of_its_working_moments():
    rng = np.random.default_rng(1)
    for _ in range(rounds(100)):
        weekly = [(a, a + n) for a, n in rng.integers([-WEEK, 1], WEEK + 1, (2, 2)).tolist()]
        closed = [(a, a + n) for a, n in rng.integers([-9, 0], [70, 30], (3, 2)).tolist()]
        weekly, closed = weekly[: rng.integers(1, 3)], closed[: rng.integers(4)]
        calendar = Calendar(weekly, closed, WEEK)
        working = [
            now
            for now in range(UNTIL)
            if any((now - a) % WEEK < b - a for a, b in weekly)
            and not any(a <= now < b for a, b in closed)
        ]
        off = [now for a, b in calendar.time_off(UNTIL).tolist() for now in range(a, b)]
        assert sorted(working + off) == list(range(UNTIL))
        for earliest, work in rng.integers([0, 1], [200, 9], (20, 2)).tolist():
            left = [now for now in working if now >= earliest]
            assert span_of(calendar, earliest, work) == (left[0], left[work - 1] + 1)
