import json
import random

import hbmols
from tests import fuzzing
from tests.io.test_run_json import edited, paths_in
from tests.solving.test_checkpoint import problem_of

VALUES = [None, -1, 0, 1, 7, 2**62, 1e300, 0.5, "", "hbmols", "time", [], [[]], [None], {}]


def test_any_checkpoint_is_gone_on_from_or_refused_and_left_as_it_is(tmp_path):
    file, rng, went_on = tmp_path / "run.json", random.Random(fuzzing.SEED), 0
    hbmols.solve(problem_of(), evaluations=6, seed=1, checkpoint=file)
    saved = file.read_bytes()
    document = json.loads(saved)
    paths = list(paths_in(document))
    changes = ((rng.choice(paths), rng.choice(VALUES)) for _ in range(fuzzing.rounds(40)))
    contents = [edited(document, *change).encode() for change in changes]
    for content in [*contents, *fuzzing.mutations(saved, 20)]:
        file.write_bytes(content)
        try:
            result = hbmols.solve(problem_of(), evaluations=9, checkpoint=file)
        except hbmols.InputError as error:
            assert "run.json" in str(error) and file.read_bytes() == content
        else:
            assert hbmols.load(file).objectives.tolist() == result.objectives.tolist()
            went_on += 1
    assert went_on
