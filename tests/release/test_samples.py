import hashlib

from tests.release.samples import RUN_NAMES, RUNS, STUDY

# Of the files as the release holds them, in the order of their paths.
DIGEST = "f50fb6391820e84bc875027cd6ee97a66fef3250bf6e24f3b6fb98b0bfdf5f91"


def test_the_released_samples_are_as_they_were_and_stand_alone():
    assert sorted(path.stem for path in RUNS.glob("*.json")) == sorted(RUN_NAMES)
    study = [path for path in STUDY.rglob("[!.]*") if path.is_file()]
    paths = sorted([*RUNS.glob("*.json"), *study], key=lambda path: path.as_posix())
    content = b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in paths)
    assert hashlib.sha256(content).hexdigest() == DIGEST
