"""Reals, shares, routes, listed values and shapes: alone, in a dict, and in every output."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import hbmols
from hbmols.native.chance import Rng
from hbmols.problems import moves, parts
from hbmols.problems.spaces import route_moves
from hbmols.problems.spaces.composite import as_space
from hbmols.search.guided.variation import Variation
from hbmols.solving.start import checked_initial

ALL = {
    "cells": hbmols.Binary((2, 3)),
    "x": hbmols.Real(-1, [[5, 0.1], [1e6, -1]]),
    "mix": hbmols.Shares(5, at_most=2),
    "order": hbmols.Permutation(4),
    "tours": hbmols.Routes(5, 3),
    "width": hbmols.Values([64, 16, 0.5]),
    "kind": hbmols.Values(["dear", 'a; "b" / c', "16"], size=2),
    "amounts": hbmols.Integer(0, 9, size=(1, 2)),
}
SPACES = [*ALL.values(), as_space(ALL), hbmols.Values([None, 3, True, "True"], 3)]


def everything(cells, x, mix, order, tours, width, kind, amounts):
    first = cells[1, 2] + x[0, 0] ** 2 + mix[0] + order[3] + len(tours[2]) + amounts[0, 1]
    return first + (kind[1] == "dear"), width[0] - x[0, 0] - len(tours[2])


def plainly(**given):
    return everything(**given)


@pytest.mark.parametrize("space", SPACES, ids=lambda space: space.kind)
def test_solutions_stay_valid_and_come_back_from_text_and_from_what_a_function_gets(space):
    rng = np.random.default_rng(0)
    rows, variation = space.sample(40, rng), Variation(space.parts(), rng)
    changed = variation.mutate(rows), variation.cross(rows, rows[::-1]), variation.corners()
    rows = np.vstack([*changed, variation.thin_out(rows.copy())])
    np.testing.assert_array_equal(space.checked(rows), rows, strict=True)
    assert rows.dtype == space.dtype
    np.testing.assert_array_equal(space.join(space.split(rows)), rows)
    for row, text in zip(rows, space.format(rows), strict=True):
        np.testing.assert_array_equal(space.parse(text), row)
        np.testing.assert_array_equal(space.join(space.split(row)), [row])


def test_a_function_gets_shapes_lists_and_the_values_themselves():
    routes = hbmols.Routes(4, 3).split([-1, 3, 0, -1, 2, 1])
    assert [route.tolist() for route in routes] == [[], [3, 0], [2, 1]]
    assert hbmols.Values([64, 16, 32], 2).split([0, 2]).tolist() == [16, 64]
    assert hbmols.Binary((2, 3)).split([[1, 0, 0, 0, 0, 1]] * 5).shape == (5, 2, 3)
    assert hbmols.Choice([[2], [3]]).split([1, 2]).tolist() == [[1], [2]]
    assert "Values" in repr(hbmols.Choice([16, 32, 64]))


def test_evaluate_takes_what_split_gives():
    problem = hbmols.Problem(plainly, ALL, ["cost", "size"])
    rows = problem.space.sample(3, np.random.default_rng(0))
    for some in (rows, rows[0]):
        found = problem.evaluate(problem.space.split(some))
        np.testing.assert_array_equal(found, problem.evaluate(some), strict=True)
    for space in (hbmols.Values([True, False], 2), hbmols.Values(["a", None], 2)):
        assert space.checked(space.split([0, 1])).tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: hbmols.Real(0, [1, np.inf]), "high[1] is inf"),
        (lambda: hbmols.Real([0, 2], 1), "low[1] is 2"),
        (lambda: hbmols.Real(1, 1 + 1e-15), "too few floats"),
        (lambda: hbmols.Real(0, [1, 2], size=3), "the size is 3"),
        (lambda: hbmols.Real(0, 1).checked([np.nan]), "finite"),
        (lambda: hbmols.Shares(3, at_most=0), "at_most is 0"),
        (lambda: hbmols.Shares(2).checked([0.5, 0.4]), "is 0.9"),
        (lambda: hbmols.Shares(2, 1).checked([0.5, 0.5]), "limit is 1"),
        (lambda: hbmols.Routes(5, 0), "no routes"),
        (lambda: hbmols.Routes(3, 2).checked([[0, 1], [1]]), "lacks 2"),
        (lambda: hbmols.Values([1, 2, 1.0]), "listed twice"),
        (lambda: hbmols.Values("abc"), "must be a list"),
        (lambda: hbmols.Values([1, (2, 3)]), "values[1]"),
        (lambda: hbmols.Values([16, 32]).checked([16]), "place in the list"),
        (lambda: hbmols.Binary((-2, -2)), "no variables"),
        (lambda: hbmols.Binary((1000, 1000)), "limit"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(make, cause):
    with pytest.raises(hbmols.InputError, match=re.escape(cause)):
        make()


def test_an_exchange_of_strings_equals_slicing():
    rng = np.random.default_rng(0)
    for _ in range(300):
        cuts, (turned, ending, second) = np.sort(rng.integers(0, 10, 4)), rng.integers(0, 2, 3)
        head, one, middle, two, tail = np.split(np.arange(9), cuts)
        way, row = -1 if turned else 1, np.arange(9)
        (a, mine), (b, theirs) = [(cuts[0], len(one)), (cuts[2], len(two))][:: -1 if second else 1]
        if mine and (theirs or a != b):
            target = moves.strings(ending, mine, b, theirs, turned)
            moves.perform(row, moves.STRINGS, a + (mine - 1) * ending, target)
            assert row.tolist() == [*head, *two[::way], *middle, *one[::way], *tail]


def test_the_moves_of_routes_stay_inside_their_part():
    space = as_space({"a": hbmols.Binary(2), "tours": hbmols.Routes(7, 3), "b": hbmols.Binary(2)})
    rng, made = np.random.default_rng(0), 0
    row = space.sample(1, rng)[0]
    state, bits = parts.new_parts(space.parts(), row, Rng(counter=1)), row[[0, 1, -2, -1]]
    for style in rng.choice(route_moves.BESIDE_STYLES, 600).tolist():
        parts.changed(state, True)
        kind, target, exists = parts.propose(state, style, anchor := int(rng.integers(2, 11)), 0)
        if exists:
            moves.perform(row, kind, anchor, int(target))
            made += 1
            assert (space.checked(row)[0, [0, 1, -2, -1]] == bits).all()
    assert made > 150


def test_annealing_finds_the_shortest_routes_beside_other_parts():
    """Two rays from the depot, each as much as a vehicle holds."""

    def drive(bits, order, tours):
        length = over = 0
        for tour in tours:
            here = 0
            for stop in tour:
                there = stop - 8 + (stop >= 8)
                length, here = length + abs(there - here), there
            length, over = length + abs(here), over + max(0, len(tour) - 8)
        return length + bits.sum() + order[0], over

    space = {
        "bits": hbmols.Binary(2),
        "order": hbmols.Permutation(3),
        "tours": hbmols.Routes(16, 3),
    }
    problem = hbmols.Problem(drive, space, ["length"], constraints=1)
    assert not problem.prepared().notices
    result = hbmols.solve(problem, evaluations=200_000, seed=1, threads=1)
    assert result.objectives.tolist() == [[32]]
    assert problem.evaluate(problem.space.split(result.solutions[0])) == [32]


def test_all_kinds_compile_together_and_reach_every_output(tmp_path):
    problem = hbmols.Problem(everything, ALL, ["cost", "size"])
    assert not problem.prepared().notices
    result = hbmols.solve(problem, evaluations=60, seed=1, threads=2)
    np.testing.assert_array_equal(problem.evaluate(result.solutions), result.objectives)
    for suffix in ("json", "csv", "html", "xlsx"):
        result.save(tmp_path / f"run.{suffix}")
    assert json.loads((tmp_path / "run.json").read_text())["format"] == 3
    assert hbmols.load(tmp_path / "run.json").solutions.tobytes() == result.solutions.tobytes()
    again = checked_initial(problem, tmp_path / "run.csv")
    assert again.solutions.tobytes() == result.solutions.tobytes()
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"[1, 2]", 0.5} <= cells


def test_reals_go_on_from_a_checkpoint_on_an_executor(tmp_path):
    problem = hbmols.Problem(plainly, ALL, ["cost", "size"], violation=lambda x: x[0, 0] - 2)
    options = {"seed": 1, "checkpoint": tmp_path / "run.json"}
    with ThreadPoolExecutor(2) as pool:
        first = hbmols.solve(problem, evaluations=25, executor=pool, **options)
        second = hbmols.solve(problem, evaluations=40, executor=pool, **options)
    assert second.evaluations == 40
    assert all((second.objectives <= point).all(axis=1).any() for point in first.objectives)
    assert (problem.space.split(second.solutions)["x"][:, 0, 0] <= 2).all()


def test_a_saved_run_of_all_kinds_still_opens():
    """The file stands for what users have saved. Never write it again."""
    run = hbmols.load(Path(__file__).parents[1] / "io/format3/all_kinds.json")
    assert repr(run.problem.space) == repr(ALL)
    for row, values in zip(run.solutions, run.objectives, strict=True):
        assert everything(**run.problem.space.split(row)) == tuple(values)


def test_the_papers_algorithms_refuse_reals():
    problem = hbmols.Problem(lambda x: (x[0], -x[0]), hbmols.Real(0, 1))
    with pytest.raises(hbmols.InputError, match="real variables"):
        hbmols.solve(problem, algorithm="hbmols")


def test_reals_with_few_solutions_are_listed():
    space = {"one": hbmols.Shares(3, at_most=1), "fixed": hbmols.Real(0.5, 0.5)}
    problem = hbmols.Problem(lambda one, fixed: one[:, :2] * fixed, space, batch=True)
    result = hbmols.solve(problem, evaluations=100)
    assert (result.stopped, result.solutions.tolist()) == ("exhausted", [[0, 0, 1, 0.5]])
