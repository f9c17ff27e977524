from hbmols.problems.shop.flow.model import FlowShop
from hbmols.report.lateness import hopeless_jobs, outcome_of
from hbmols.report.times import Times


def outcome(shop):
    return outcome_of(shop.schedule(shop.baseline()), Times.of(shop))


def test_an_outcome_names_the_three_latest_jobs():
    shop = FlowShop([[2]] * 6, due=[2, 3, 1, 5.5, None, 8], jobs=list("abcdef"), unit="hours")
    assert outcome(shop)[:4] == (12, "Finishes after 12 h", 4, "4 of 6 jobs late")
    assert outcome(shop).worst_in_words == "c (5 h), f (4 h), d (2.5 h)"


def test_an_outcome_with_no_late_job_or_no_due_date():
    assert outcome(FlowShop([[2]], due=[2]))[1:] == ("Finishes at 2", 0, "No job late", [])
    assert outcome(FlowShop([[2]])).late == ""


def test_only_jobs_that_are_late_even_alone_are_hopeless():
    times, names = [[2, 3]] * 5, list("abcde")
    shop = FlowShop(times, due=[5, 4.5, None, 6, 6], release=[0, 0, 0, 3, 1], jobs=names)
    found = hopeless_jobs(shop)
    assert found.sentence.startswith("2 jobs cannot be on time")
    assert [found.values[key] for key in ("job", "earliest", "late")] == [
        ["d", "b"],
        [8, 5],
        [2, 0.5],
    ]
    assert hopeless_jobs(FlowShop(times, due=[5] * 5, jobs=names)) is None
