import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hbmols
from hbmols import optimizer as module

SAMPLE = Path(__file__).parent / "io/optimizer1/lab.json"
MIXED = {"heat": hbmols.Real(20, 90), "salt": hbmols.Values(["NaCl", "KCl"])}


def measure(rows):
    return np.column_stack([rows.sum(axis=1), ((rows - 3) ** 2).sum(axis=1)])


@pytest.mark.parametrize("space", [hbmols.Real(0, 5, 2), hbmols.Integer(0, 9, 4)])
def test_a_saved_optimizer_goes_on_as_one_that_never_stopped(space, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_ASKS_OF_A_SEARCH", 3)
    steady, saved = (hbmols.Optimizer(space, "a,b", seed=1) for _ in range(2))
    seen = space.sample(16, np.random.default_rng(0))
    for one in (steady, saved):
        one.tell(seen, measure(seen))
    for _ in range(5):
        saved.save(tmp_path / "lab.json")
        saved = hbmols.Optimizer.load(tmp_path / "lab.json")
        np.testing.assert_array_equal(rows := saved.ask(4), steady.ask(4), strict=True)
        seen = np.vstack([seen, rows])
        for one in (steady, saved):
            one.tell(some := one.pending[::-2], measure(some))
    assert len(np.unique(seen, axis=0)) == 36
    assert saved.result().evaluations + len(saved.pending) == 36


def test_a_small_space_is_handed_out_once():
    optimizer = hbmols.Optimizer(hbmols.Binary(6), "a,b", seed=1)
    optimizer.tell(rows := optimizer.ask(30), measure(rows))
    rows = np.vstack([rows, optimizer.ask(50)])
    assert len(rows) == len(np.unique(rows, axis=0)) == 64
    assert optimizer.ask().shape == (0, 6)


def test_values_come_in_any_form_and_repeats_are_averaged(tmp_path):
    optimizer = hbmols.Optimizer(MIXED, "gain,cost", maximize="gain", constraints=1)
    assert not len(optimizer.result())
    optimizer.tell([30, 0], (9, 9, 2))
    assert optimizer.result().least_violation == 2
    optimizer.tell({"heat": [40], "salt": ["KCl"]}, {"cost": 1, "over": 0, "gain": 4})
    optimizer.tell([[40, 1], [50, 0]], pd.DataFrame({"cost": [3, 5], "gain": [6, 7], "over": -1}))
    optimizer.tell([[60, 0], [70, 0], [80, 0]], [None, (np.nan, 0, 0), (9, 0, np.inf)])
    result = optimizer.result()
    assert result.objectives.tolist() == [[7, 5], [5, 2]]
    assert result.solutions.tolist() == [[50, 0], [40, 1]]
    assert ["3 of the 7" in result.notices[0], "noisy" in result.notices[1]] == [True, True]
    for suffix in ("html", "xlsx", "json"):
        result.save(tmp_path / f"run.{suffix}")
    assert hbmols.load(tmp_path / "run.json").evaluations == 7


def test_a_table_of_measurements_is_read_by_its_labels():
    table = pd.DataFrame({"b": [2, 1], "salt": ["KCl", "NaCl"], "heat": [30, 50], "a": [1, 2]})
    columns, lines = table[["salt", "heat"]].to_dict("list"), [line for _, line in table.iterrows()]
    for tells in ([(table, table)], [(columns, table)], zip(lines, lines, strict=True)):
        optimizer = hbmols.Optimizer(MIXED, "a,b")
        for rows, values in tells:
            optimizer.tell(rows, values)
        assert optimizer.result().solutions.tolist() == [[30, 1], [50, 0]]


@pytest.mark.parametrize(
    ("rows", "values", "cause"),
    [
        ([[30, 0], [40, 0]], [1, 2], "shape (2, 1)"),
        ([30, 0], ["much", 2], "rows of 2 numbers"),
        ([30, 0], {"a": 1, "c": 2}, 'none is "b"'),
        ([10, 0], [1, 2], 'part "heat"'),
        (pd.DataFrame({"slat": [0], "heat": [30]}), [1, 2], "the parts heat, salt"),
    ],
)
def test_a_wrong_tell_changes_nothing(rows, values, cause):
    optimizer = hbmols.Optimizer(MIXED, "a,b")
    with pytest.raises(hbmols.InputError, match=re.escape(cause)):
        optimizer.tell(rows, values)
    assert optimizer.result().evaluations == 0


def test_the_sample_still_opens():
    """The file stands for what users have saved. Never write it again."""
    optimizer = hbmols.Optimizer.load(SAMPLE)
    assert optimizer.result().objectives.tolist() == [[7, 5], [4, 1]]
    assert len(optimizer.pending) == len(optimizer.ask(2)) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"optimizer_format": 2}, "Upgrade"),
        ({"constraints": 0}, "events[0].values"),
        ({"events": [{"asked": [[0, 0]]}]}, "events[0]"),
        ({"seed": 2**64}, "seed"),
    ],
)
def test_a_damaged_file_is_refused_with_its_name(change, cause, tmp_path):
    (path := tmp_path / "lab.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | change))
    with pytest.raises(hbmols.InputError, match=f"lab.json.*{re.escape(cause)}"):
        hbmols.Optimizer.load(path)
