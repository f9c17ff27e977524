import copy
import json
from pathlib import Path

import numpy as np
import pytest

from hbmols import limits
from hbmols.errors import InputError
from hbmols.io.run_json import dump_run, load_run, parse_run
from hbmols.problems.kinds import problem_data
from tests import fuzzing, sample_runs


def assert_same(loaded, run):
    assert problem_data(loaded.problem) == problem_data(run.problem)
    assert loaded.problem.maximize == run.problem.maximize
    assert repr(loaded.problem.space) == repr(run.problem.space)
    for name in ("objectives", "solutions"):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(run, name), strict=True)
    for name in ("settings", "seconds", "evaluations", "stopped", "notices", "least_violation"):
        assert getattr(loaded, name) == getattr(run, name)
    assert np.array_equal(loaded.least_violating, run.least_violating)
    if loaded.tried:
        np.testing.assert_equal(tuple(loaded.tried), tuple(run.tried))
    for ours, theirs in zip(loaded.history, run.history, strict=True):
        for name, value in vars(theirs).items():
            np.testing.assert_array_equal(getattr(ours, name), value, strict=True)


@pytest.mark.parametrize("make", sample_runs.ALL)
def test_a_run_comes_back_whole(make):
    loaded = parse_run(dump_run(make(), with_tried=True).decode(), "run.json")
    assert_same(loaded, make())
    assert bool(loaded.tried) == bool(make().tried)


@pytest.mark.parametrize("make", sample_runs.ALL)
def test_the_samples_still_open_and_keep_their_format(make):
    """These files stand for what users have saved. Never write them again."""
    [sample] = Path(__file__).parent.glob(f"format*/{make.__name__}.json")
    assert_same(load_run(sample), make())
    assert f"format{json.loads(dump_run(make()))['format']}" == sample.parent.name


def test_a_restored_flow_shop_has_the_same_data():
    problem = sample_runs.workshop().problem
    restored = parse_run(dump_run(sample_runs.workshop()).decode(), "run.json").problem
    for name, value in vars(problem._shops[0]).items():
        assert np.array_equal(getattr(restored._shops[0], name), value), name
    for name in ("jobs", "machines", "unit", "start", "name", "notices"):
        assert getattr(restored, name) == getattr(problem, name)


def test_the_promised_and_the_extra_fields_are_at_the_top():
    text = dump_run(sample_runs.joined(), {"study": {"run": 3}}).decode()
    wanted = {"format": 1, "seconds": 1.25, "evaluations": 2000, "study": {"run": 3}}
    assert wanted.items() <= json.loads(text).items()
    assert_same(parse_run(text, "run.json"), sample_runs.joined())


def edited(document, path, value):
    document = parent = copy.deepcopy(document)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    return json.dumps(document)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], 4, "format 4, which is newer .* Upgrade"),
        (["format"], 0, '"format" must be from 1 to 3'),
        (["format"], True, '"format" must be a whole number'),
        (["seconds"], float("nan"), "NaN is not a number"),
        (["settings", "seed"], "7", '"settings.seed" must be a whole number'),
        (["front", "solutions", 0], [0, 0, 1], "lacks 2"),
        (["front", "solutions", 0], [0, 1], '"front.solutions" must be'),
        (["front", "solutions", 0], [0, True, 2], '"front.solutions" must be'),
        (["front", "objectives", 0, 0], 999, "point 1 are not those of its solution"),
        (["problem", "shops", 0, "times", 0, 0], -1, "cannot be negative"),
        (["problem", "shops", 1, "family", 0], 9, r'"problem.shops\[1\].family" must number'),
    ],
)
def test_a_wrong_field_is_named(path, value, message):
    with pytest.raises(InputError, match=rf"run\.json: .*{message}"):
        parse_run(edited(json.loads(dump_run(sample_runs.joined())), path, value), "run.json")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("makespan,order\n", "not a saved run"),
        ("[1, 2]", "not a saved run"),
        ('{"format": 1,\n"seconds": 1', "line 2, column 13 is not valid JSON"),
        ('{"format": 1' + "0" * 5000 + "}", "too many digits"),
        ('["]\\"]\\\\",' * 100_000, "nested past the limit"),
        ("[" + "[]," * limits.JSON_PARTS + "[]]", "past the limit of .* lists"),
    ],
    ids=range(6),
)
def test_other_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_run(text, "run.json")


def test_brackets_in_names_are_no_nesting():
    run = sample_runs.tour()
    run.problem.name = '\\"' + "[" * 100
    assert parse_run(dump_run(run).decode(), "run.json").problem.name == run.problem.name


def paths_in(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(1, len(value))):
            yield (*path, key)
            yield from paths_in(value[key], (*path, key))


@pytest.mark.parametrize("make", sample_runs.ALL)
def test_any_damage_gives_a_run_or_our_error(make):
    saved = dump_run(make(), with_tried=True)
    document = json.loads(saved)
    values = [None, True, -1, 0, 10**400, 0.5, "", "\ud800", [], [[]], [None], {}, [{}]]
    texts = [edited(document, path, value) for path in paths_in(document) for value in values]
    texts += [content.decode("latin-1") for content in fuzzing.mutations(saved, 100)]
    for text in texts:
        try:
            run = parse_run(text, "run.json")
        except InputError as error:
            assert str(error).startswith("run.json: ")
        else:
            assert_same(parse_run(dump_run(run).decode(), "run.json"), run)
