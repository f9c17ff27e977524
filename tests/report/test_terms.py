from hbmols.problems.shop.flow.model import FlowShop
from hbmols.problems.shop.flow.objectives import KINDS
from hbmols.report.terms import term_of, terms_of
from tests.report import runs


def test_each_objective_has_its_own_words_and_only_times_have_a_unit():
    problem = runs.workshop(KINDS, start=None)
    assert tuple(term.name for term in terms_of(problem)) == problem.objectives
    terms = [term_of(problem, name) for name in {*KINDS, "workload", "max-workload"}]
    assert len({term.label for term in terms}) == len({term.best for term in terms}) == 10
    without = {term.name for term in terms if term.value(90) != "90 min"}
    assert without == {"late-jobs", "weighted-tardiness", "weighted-flowtime"}


def test_with_a_start_values_are_dates_days_and_hours():
    terms = terms_of(runs.workshop("makespan,weighted-tardiness,changeover,late-jobs"))
    assert [term.value(3000) for term in terms] == ["Wed 3 Mar 20:00", "2 d 2 h", "50 h", "3,000"]
    assert terms[0].change(100, 1600) == "finishes 1 d 1 h sooner"


def test_benchmarks_keep_the_words_of_the_literature_and_name_their_shop():
    joined = FlowShop.join([runs.benchmark(5, 2), runs.benchmark(5, 2)], "makespan,tardiness:2")
    first, second = terms_of(joined)
    assert (first.heading, second.heading) == ("Makespan in shop 1", "Tardiness in shop 2")
    assert second.change(1500, 200) == "tardiness 1,300 higher in shop 2"
