import numpy as np
import pandas as pd
import pytest

from hbmols.errors import InputError
from hbmols.io.sources import read

A, B, C, D = ([[0, k], [k + 1, 0]] for k in (1, 3, 5, 7))


@pytest.fixture
def qaplib(tmp_path):
    def save(*pairs):
        paths = [tmp_path / f"q{k}.dat" for k in range(len(pairs))]
        for path, pair in zip(paths, pairs, strict=True):
            path.write_text(f"{len(pair[0])}\n" + " ".join(map(str, np.ravel(pair))))
        return paths

    return save


@pytest.mark.parametrize(
    ("pairs", "distance", "flows", "told"),
    [
        ([(A, B), (C, B)], B, [A, C], False),
        ([(A, B), (A, C)], A, [B, C], False),
        ([(A, B), (B, C)], B, [A, C], False),
        ([(A, B), (A, B)], B, [A, A], False),
        ([(A, B), (C, D)], B, [A, C], True),
        ([(A, B), (C, B), (C, D)], B, [A, C, C], True),
    ],
)
def test_qaplib_files_share_their_common_matrix(qaplib, caplog, pairs, distance, flows, told):
    problem = read(*qaplib(*pairs))
    assert (problem._distance.tolist(), problem._flows.tolist()) == (distance, flows)
    assert ("no matrix in common" in caplog.text) == bool(problem.notices) == told


def test_objectives_pick_among_the_flows(qaplib):
    files = qaplib((A, D), (B, D), (C, D))
    problem = read(files, objectives="Flow:3, flow:1")
    assert (problem.objectives, problem._flows.tolist()) == (("flow:3", "flow"), [C, A])
    with pytest.raises(InputError, match=r'"flow:4" is not .* flow, flow:2, flow:3'):
        read(files, objectives=["flow:4"])


def test_flow_shops_share_an_order():
    order = np.arange(20)[::-1]
    joined = read("ta001", "ta002")
    assert joined.objectives == ("makespan", "tardiness", "makespan:2", "tardiness:2")
    apart = [*read("ta001").evaluate(order), *read("ta002").evaluate(order)]
    assert joined.evaluate(order).tolist() == apart


def test_sources_that_do_not_go_together_are_named(qaplib):
    small, large = qaplib((A, B), (np.eye(3, dtype=int),) * 2)
    for sources, message in [
        (("ta001", "ta051"), "ta051 has 50 jobs .* ta001 has 20"),
        ((small, large), "q1.dat has 3 facilities, and q0.dat has 2"),
        (("ta001", small), "ta001 is a flow shop and q0.dat is a QAP"),
        ((), "no sources"),
        ((np.eye(2),), "not ndarray"),
        (("taillard51",), "no such file. Built-in names"),
    ]:
        with pytest.raises(InputError, match=message):
            read(*sources)


def test_an_option_for_tables_is_not_ignored_elsewhere():
    with pytest.raises(InputError, match="ta001: sheet= is for a planner's table"):
        read("ta001", sheet="Jobs")


def test_a_built_in_name_wins_over_a_file_and_says_so(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ta001").write_text("2 1\n4 5\n")
    assert "./ta001" in read("ta001").notices[0]
    assert [read(name).space.size for name in ("ta001", "./ta001")] == [20, 2]


def test_tables_and_data_frames_are_read_with_their_options(tmp_path):
    frame = pd.DataFrame({"job": ["a", "b"], "Saw": [3, 1], "Sand": [2, 4], "Ship": [5, 6]})
    frame.to_csv(tmp_path / "jobs.txt", index=False)
    for source in (frame, tmp_path / "jobs.txt"):
        problem = read(source, columns={"due": "Ship"}, objectives=iter(["tardiness", "makespan"]))
        assert problem.evaluate([1, 0]).tolist() == [2, 7]
