import csv
from types import SimpleNamespace

import pytest

from hbmols.errors import InputError
from hbmols.study.assessing import agreement
from hbmols.study.assessing.findings import HYPERVOLUME
from hbmols.study.assessing.indicators import rank
from hbmols.study.planning.paper import paper_study
from hbmols.study.planning.plan import PAPER_ALGORITHMS
from hbmols.study.planning.published import MEANS


def test_the_published_means_are_copied_right(data):
    with (data / "published" / "paper-tables.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    expected = [(int(table), row, tuple(map(float, means))) for table, row, *means in rows]
    assert [(table, *row) for table in MEANS for row in MEANS[table].items()] == expected


def test_the_whole_study(data):
    study = paper_study(list(MEANS), data / "qaplib", 0.5, 20, with_auto=False)
    assert len({task.key for task in study.tasks()}) == 58 * 3 * 20
    counts = {(one.paper_row[0], len(one.problem.objectives)) for one in study.instances}
    assert counts == {(3, 2), (4, 3), (5, 4), (7, 2), (8, 3), (9, 4)}
    rows = {one.paper_row: one for one in study.instances}
    assert rows[4, "50_20_01 50_20_02"].time == 50**2 * 20 * 3 / 100 / 2
    assert rows[7, "ste36a ste36b"].time == 36**2 * 2 / 2
    assert rows[4, "20_05_01 20_05_02"].problem.objectives[2] == "makespan:2"
    stand_ins = [rows[3, name].stand_in for name in ("20_10_01", "20_15_01", "30_05_01")]
    assert stand_ins == [False, True, True]


def test_without_data_the_qap_tables_are_skipped_with_a_notice(caplog):
    study = paper_study([5, 7, 9], None, 1, 2, with_auto=True)
    assert {one.paper_row[0] for one in study.instances} == {5}
    assert study.algorithms[-1] == "auto" and "Skipping Tables 7, 9" in caplog.text
    with pytest.raises(InputError, match="--data"):
        paper_study([7], None, 1, 2, with_auto=False)


def test_rows_are_counted_by_their_best_algorithm():
    def findings(*means):
        names = (*PAPER_ALGORITHMS, "auto")
        scores = rank({name: [mean] * 6 for name, mean in zip(names, means, strict=True)})
        return SimpleNamespace(scores={HYPERVOLUME: scores})

    # The paper has ibmols-eps best on the first three rows of Table 5.
    instances = paper_study([5], None, 1, 6, with_auto=True).instances
    results = [findings(1, 2, 3, 0), findings(1, 2, 1, 1), findings(3, 2, 1, 4)]
    tally = agreement.tally(dict(zip(instances, results, strict=False)), ["hbmols", "auto"])
    assert tally == (
        3,
        1,
        1,
        {"hbmols": 2, "auto": 2},
        {"hbmols": 2, "auto": 2},
        {"ibmols-eps": 3, "ibmols-hyp": 0, "hbmols": 0},
    )
