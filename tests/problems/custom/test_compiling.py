"""What compiles, and what the notice says of what does not."""

import dataclasses
import functools
import re

import numpy as np
import pandas as pd
import pytest

import hbmols
from tests.problems.custom.helpers import is_compiled

WORTH = np.arange(1, 31)
LISTED, NAMED, FRAME = WORTH.tolist(), {"a": 1}, pd.DataFrame({"worth": WORTH})


@dataclasses.dataclass
class Data:
    worth: np.ndarray


class Model:
    def __init__(self):
        self.data, self.log = Data(WORTH.copy()), []

    def total(self, x, factor=1):
        return factor * (self.data.worth @ x)

    def __call__(self, x):
        return self.total(x)

    def logged(self, x):
        self.log.append(1)
        return x[0]


def scaled(worth, x, factor):
    return factor * (worth @ x)


def best_of(function):
    problem = hbmols.Problem(function, hbmols.Binary(30), maximize=True)
    result = hbmols.solve(problem, evaluations=3000, seed=1, threads=1)
    assert is_compiled(result), result.problem.notices
    assert all("is a sum over" in notice for notice in result.notices)
    return result.objectives.item()


def test_a_partial_compiles():
    assert best_of(functools.partial(scaled, WORTH, factor=2)) == 930


def test_methods_and_objects_compile_and_do_so_again_when_their_data_changes():
    model = Model()
    assert best_of(model.total) == 465
    assert best_of(model) == 465
    model.data.worth = 3 * WORTH
    assert best_of(model) == 1395


def from_a_list(x):
    return x[0] * LISTED[0]


def from_a_dict(x):
    return x[0] * NAMED["a"]


def from_a_frame(x):
    return FRAME.worth @ x


def with_a_generator(x):
    return sum(value for value in x)


def with_an_axis(x):
    return x.reshape(5, 6).min(axis=0)[0]


@pytest.mark.parametrize(
    ("function", "cure"),
    [
        (from_a_list, "LISTED = np.array(LISTED)"),
        (from_a_dict, "Put its numbers in a NumPy array"),
        (from_a_frame, 'FRAME["column"].to_numpy()'),
        (with_a_generator, "square brackets"),
        (with_an_axis, "Loop over that axis"),
        (Model().logged, "If it is a log"),
    ],
)
def test_the_notice_names_the_line_and_the_cure(function, cure):
    (notice,) = hbmols.Problem(function, hbmols.Binary(30)).prepared().notices
    line = function.__code__.co_firstlineno + 1
    assert re.search(rf"line {line} of test_compiling\.py \(`", notice), notice
    assert cure in notice


def test_a_library_is_known_in_any_site_folder(monkeypatch):
    monkeypatch.setattr("hbmols.problems.custom.jitting._LIBRARIES", ())
    (notice,) = hbmols.Problem(from_a_frame, hbmols.Binary(30)).prepared().notices
    assert 'FRAME["column"].to_numpy()' in notice
