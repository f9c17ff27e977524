import random

import moocore
import numpy as np
import pytest

from hbmols.errors import InputError
from hbmols.io.front_text import parse_fronts
from tests import fuzzing

POINTS = [[1.5, 20], [3, -4]]


def runs_in(text, wanted=None):
    return [run.tolist() for run in parse_fronts(text, "f.csv", wanted).runs]


@pytest.mark.parametrize(
    "text",
    [
        "1.5 20\n3 -4",
        "  1.5e0\t 2e1 \r\n+3\t-4.\r\n\r\n",
        "# a comment\n\n1.5,20\n3,−4\n",
        "cost time\n1.5 20\n3 -4\n",
        "a,b,order\n1.5,20,1 2 3\n3,-4,3 2 1\n",
        'a,b,Order\r1.5,20,"x; y > z"\r3,-4,"z > x; y"\r',
        "Fronts of 2026\n\na;b\n1,5;20\n;\n3;-4\n",
        "sep=;\na;b;;\n1,500;20;;\n3;-4;;\n",
        "total cost\ttime\n1,5\t20\n3\t-4\n",
        '"a","b"\n"1.5","20"\n"3","-4"\n',
        ",a,b\n0,1.5,20\n1,3,-4\n",
        ",0,1\n0,1.5,20\n1,3,-4\n",
        ",1.5,20\n,3,-4\n",
    ],
)
def test_a_front_as_programs_save_it(text):
    assert runs_in(text) == [POINTS]


def test_runs_are_separated_as_moocore_separates_them(tmp_path):
    path = tmp_path / "runs.dat"
    path.write_text("# head\n1 2\n2 1\n\n\n3 4\n# next\n5 6\n6 5\n\n")
    theirs = moocore.read_datasets(path)
    assert runs_in(path.read_text()) == [theirs[theirs[:, 2] == n, :2].tolist() for n in (1, 2, 3)]


def test_a_column_separates_runs():
    assert runs_in("Run,a,b\n1,1,2\n2,3,4\n1,2,1\n") == [[[1, 2], [2, 1]], [[3, 4]]]


def test_columns_are_picked_by_name():
    assert runs_in("note,b,A\nfine,20,1.5\nok,-4,3\n", ["a", "b"]) == [POINTS]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n", "no points"),
        ("# nothing\n", "no points"),
        ("1 2\n3 x\n", 'line 2, column 2: "x" is not a number'),
        ("1 x\n3 4\n", 'line 1, column 2: "x" is not a number'),
        ("nan nan\n3 4\n", 'line 1, column 1: "nan" is not'),
        ("a,b\n1,2\n#N/A,3\n", 'line 3, column "a": "#N/A" is not'),
        ("a,b\nx,y\n1,2\n", "line 2"),
        ("a,b\n1,2\n3,\n", 'line 3, column "b": the value is missing'),
        ("1 2\n3 4 5\n", "line 2: there are 3 values, and line 1 has 2"),
        ("1,2\n3\n", "line 2: there are 1 values"),
        ("1 1e999\n", "past the limit"),
        ("1_0 2\n", "not a number"),
        ("a\tb\n1,250\t3\n", "decimals or thousands"),
        ("a;b\n1.250;3,5\n", "decimals or thousands"),
        ("a,b\n1,2\na,b\n3,4\n", "header comes again"),
        ("a,A\n1,2\n", "same name"),
        ("1 " * 17, "17 columns"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(InputError, match=f"f.csv.*{message}"):
        runs_in(text)


def test_any_text_gives_fronts_or_our_error():
    rng, valid = random.Random(fuzzing.SEED), 0
    samples = ["a,b,order\n1,2,1 2\n3,4,2 1\n", "1 2\n3 4\n\n5 6\n", "run;a\n1;2,5\n2;3\n"]
    pieces = [*',;\t \n\r"#.-e0', "", "nan", "1e400", "order", "run", "é", "٣"]
    for _ in range(fuzzing.rounds(4_000)):
        text = list(rng.choice(samples))
        for _ in range(rng.randint(1, 5)):
            text[rng.randrange(len(text))] = rng.choice(pieces)
        try:
            runs, names = parse_fronts("".join(text), "f")
        except InputError:
            continue
        points = np.vstack(runs)
        assert points.size and np.isfinite(points).all()
        assert names is None or len(names) == points.shape[1]
        valid += 1
    assert valid > 100


def test_too_many_lines_or_too_long_a_line():
    with pytest.raises(InputError, match="f is past the limit of 5,000,000 lines"):
        parse_fronts("1\r" * 5_000_001, "f")
    with pytest.raises(InputError, match="f, line 2 is past the limit"):
        parse_fronts("1,2\n" + "1," * 1_000_001, "f")
