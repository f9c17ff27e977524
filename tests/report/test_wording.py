from datetime import UTC, datetime

import pytest

from hbmols.problems.flowshop.model import FlowShop
from hbmols.problems.flowshop.objectives import KINDS
from hbmols.report import wording
from tests.report import runs


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (100, "100"),
        (2**53, "9,007,199,254,740,992"),
        (0.1 + 0.2, "0.3"),
        (31 / 3, "10.333"),
        (-1234567.891, "-1,234,567.89"),
        (1.5e-7, "1.5e-07"),
    ],
)
def test_numbers_read_well(value, text):
    assert wording.number(value) == text


def test_each_objective_has_its_own_words_and_only_times_have_a_unit():
    problem = runs.workshop(KINDS)
    terms = wording.terms(problem)
    assert tuple(term.name for term in terms) == problem.objectives
    assert len({term.label for term in terms}) == len({term.best for term in terms}) == 8
    without = {term.name for term in terms if not term.unit}
    assert without == {"late-jobs", "weighted-tardiness", "weighted-flowtime"}


def test_benchmarks_keep_the_words_of_the_literature_and_name_their_shop():
    joined = FlowShop.join([runs.benchmark(5, 2), runs.benchmark(5, 2)], "makespan,tardiness:2")
    first, second = wording.terms(joined)
    assert (first.heading, second.heading) == ("Makespan in shop 1", "Tardiness in shop 2")
    assert second.change(1500, 200) == "tardiness 1,300 higher in shop 2"


def test_a_calendar_is_wall_clock_time_and_needs_dates_that_exist():
    start = datetime(2027, 3, 1, 8, tzinfo=UTC)
    calendar = wording.calendar(FlowShop([[1.5]], unit="hours", start=start))
    assert calendar == (datetime(2027, 3, 1, 8), 3600, True)
    assert not wording.calendar(FlowShop([[1.5]], unit="minutes", start=start)).whole_minutes
    assert wording.calendar(FlowShop([[1]], due=[1e9], unit="days", start=start)) is None
