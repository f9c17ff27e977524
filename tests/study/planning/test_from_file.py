import random

import pytest

from hbmols.errors import InputError
from hbmols.study.planning.from_file import read_study
from tests import fuzzing

INSTANCE = '[[instances]]\nsources = ["20_05_01"]\n'


@pytest.fixture
def study_of(tmp_path):
    def study_of(text, encoding="utf-8"):
        (tmp_path / "s.toml").write_bytes(text.encode(encoding))
        return read_study(tmp_path / "s.toml")

    return study_of


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_defaults_are_the_papers(study_of, encoding):
    study = study_of(f"time = 2\n{INSTANCE}".replace("\n", "\r\n"), encoding)
    assert (study.runs, study.algorithms) == (20, ("ibmols-eps", "ibmols-hyp", "hbmols"))
    assert (study.instances[0].time, study.size, len(study.tasks())) == (2.0, 60, 60)


def test_scale_is_a_share_of_equation_7(study_of):
    study = study_of('scale = 0.002\n[[instances]]\nsources = ["50_20_01"]')
    assert study.instances[0].time == 2.0  # 50² · 20 · 2 / 100 = 1,000 seconds


def test_paths_are_relative_to_the_file(study_of, tmp_path):
    (tmp_path / "jobs.csv").write_text("job,cut,paint,due\na,1,2,3\nb,2,1,4\n")
    study = study_of('evaluations = 1e3\n[[instances]]\nsources = "jobs.csv"\nname = "mine"')
    assert [(one.name, one.evaluations) for one in study.instances] == [("mine", 1000)]


def test_one_source_with_other_objectives_gets_another_name(study_of):
    study = study_of(f'time = 1\n{INSTANCE}{INSTANCE}objectives = ["flowtime"]')
    names = [one.name for one in study.instances]
    assert names == ["20_05_01 (makespan, tardiness)", "20_05_01 (flowtime)"]


def test_a_larger_study_keeps_the_seeds_and_keys_of_a_smaller(study_of):
    def runs(text):
        return {(task.seed, task.key) for task in study_of(text).tasks()}

    small = runs(f'time = 1\nruns = 2\nalgorithms = ["hbmols"]\n{INSTANCE}')
    large = runs(f'time = 1.0\nruns = 3\n[[instances]]\nsources = ["ta002"]\n{INSTANCE}')
    assert small < large and len({seed for seed, _ in large}) == 18
    for change in ("time = 2", "time = 1\nseed = 0", "time = 1\npopulation = 5"):
        assert not {key for _, key in runs(f"{change}\n{INSTANCE}")} & {key for _, key in large}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"time = 1\nrun = 3\n{INSTANCE}", '"run" is not a key here. Did you mean "runs"'),
        (f'time = 1\nalgorithms = ["hbmol"]\n{INSTANCE}', '"algorithms".*Did you mean "hbmols"'),
        (f'time = 1\nalgorithms = ["auto", "Auto"]\n{INSTANCE}', "named twice"),
        (f"time = 1\nalgorithms = []\n{INSTANCE}", '"algorithms" must be a list'),
        ('time = 1\n[[instances]]\nsource = "ta001"', 'instance 1: "source".*"sources"'),
        (f"{INSTANCE}time = 1", 'instance 1: the key "time" belongs above'),
        (f'time = 1\n{INSTANCE}objectives = ["makespam"]', 'instance 1.*mean "makespan"'),
        ('time = 1\n[[instances]]\nsources = ["no.txt"]', "instance 1.*no.txt.*no such file"),
        (f'time = 1\n{INSTANCE}[[instances]]\nsources = ["ta001"]', "1 and 2 are the same"),
        (INSTANCE, "a budget is needed"),
        ("time = 1", '"instances" is needed'),
        (f"time = 1\nscale = 1\n{INSTANCE}", "Keep one"),
        (f"time = nan\n{INSTANCE}", '"time" must be a number'),
        (f'time = "2s"\n{INSTANCE}', '"time" must be a number'),
        (f"time = 1\nruns = true\n{INSTANCE}", '"runs" must be a whole number'),
        (f"time = 1\nruns = 99999\n{INSTANCE}", "past the limit"),
        ("time = 1\nruns = = 3", "not valid TOML.*line 2"),
        pytest.param("a = " + "[" * 50_000, "nested", id="deep lists"),
        pytest.param("a." * 200_000 + "a = 1", "nested", id="deep keys"),
        pytest.param("x = {" + "a." * 200_000 + "a = 1}", "nested", id="deep inline keys"),
        pytest.param("time = " + "9" * 5_000, "not valid TOML", id="long number"),
        pytest.param("#" * 2**21, "past the limit", id="large file"),
    ],
)
def test_a_mistake_is_named_with_its_key(study_of, text, message):
    with pytest.raises(InputError, match=f"s.toml: .*{message}"):
        study_of(text)


def test_any_file_gives_a_study_or_our_error(study_of):
    rng, valid = random.Random(fuzzing.SEED), 0
    top = {"time": "1", "runs": "2", "seed": "3", "algorithms": '["auto"]'}
    own = {"sources": '["5_2_1"]', "objectives": '["makespan"]', "name": '"x"'}
    keys = [*top, *own, "scale", "evaluations", "population", "instances", "start", "changeovers"]
    values = ["0", "-1", "7", "1e400", "inf", "0.5", "true", '""', '"\\u0000"', '"."', "[]", "[[]]"]
    values += [
        "[1]",
        "{}",
        "[{}]",
        "2026-01-01",
        "07:00:00",
        '"ta999"',
        '"9_9_9"',
        "0x" + "f" * 5000,
    ]
    for _ in range(fuzzing.rounds(600)):
        parts = [dict(top), dict(own)]
        for _ in range(rng.randint(1, 2)):
            rng.choice(parts)[rng.choice(keys)] = rng.choice(values)
        lines = ["".join(f"{key} = {value}\n" for key, value in part.items()) for part in parts]
        try:
            study = study_of("[[instances]]\n".join(lines))
        except InputError:
            continue
        assert len({task.key for task in study.tasks()}) == study.size
        valid += 1
    assert valid > 5


def test_any_damage_gives_a_study_or_our_error(tmp_path):
    text = f'time = 2\nalgorithms = ["auto"]\n{INSTANCE}objectives = ["makespan"]\nname = "A"\n'
    for content in fuzzing.mutations(text.encode(), 200):
        (tmp_path / "s.toml").write_bytes(content)
        try:
            assert read_study(tmp_path / "s.toml").size > 0
        except InputError as error:
            assert "s.toml" in str(error)
