from datetime import UTC, datetime

import pytest

from hbmols import InputError, Job, JobShop, Step
from hbmols.io.wall_clock import wall_clock
from hbmols.problems.shop.flow.model import FlowShop


def clock_of(*arguments, **options):
    return wall_clock(FlowShop(*arguments, **options).workshops)


def test_a_clock_is_wall_clock_time_and_needs_dates_that_exist():
    start = datetime(2027, 3, 1, 8, tzinfo=UTC)
    clock = clock_of([[1.5]], unit="hours", start=start)
    assert clock == (datetime(2027, 3, 1, 8), 3600, True)
    assert not clock_of([[1.5]], unit="minutes", start=start).whole_minutes
    assert clock_of([[1]], due=[1e9], unit="days", start=start) is None


def test_a_shop_with_shifts_keeps_its_dates_however_loose_its_horizon():
    jobs = [Job(str(job), [Step({f"M{job % 50}": 3000})]) for job in range(200)]
    shop = JobShop(jobs, shifts="Mon 08:00-09:00", unit="hours", start=datetime(2027, 3, 1))
    assert shop.workshops[0].horizon > 8000 * 366 * 24
    clock = wall_clock(shop.workshops)
    assert clock.at(shop.evaluate(shop.baseline())[0]).item().year == 2257
    with pytest.raises(InputError, match="past the year 9999"):
        clock.at([1e9])


def test_a_closure_that_is_rounded_to_seconds_has_a_notice():
    def notices(end):
        jobs, start = [Job("A", [Step({"Saw": 1})])], datetime(2027, 3, 1)
        return JobShop(jobs, closed=[(0.1, end)], unit="minutes", start=start).notices

    assert not notices(0.7) and "whole seconds" in notices(0.71)[0]
