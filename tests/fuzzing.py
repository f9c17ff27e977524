"""How long the parsers are fuzzed: HBMOLS_FUZZ=100 gives 100 times the rounds, and other seeds."""

import os

import numpy as np

SEED = _SCALE = int(os.environ.get("HBMOLS_FUZZ", "1"))
_WORDS = [
    *b"-1 0 nan inf 1e999 1e-400 9999999999 1.5 x null true [] {} [[ , # > Reldue LB".split(),
    *(b"9" * 5000, b" ", b"\n", b"\r", b'"', b'""', b"\x00", b"\xff", b"\xc2\xa0", b""),
]


def rounds(quick):
    return quick * _SCALE


def mutations(data, quick):
    """Copies of a file's bytes, cut, spliced or with foreign words put in."""
    rng = np.random.default_rng(SEED)
    for _ in range(rounds(quick)):
        copy = data
        for _ in range(rng.choice([1, 1, 2, 4])):
            start, source = rng.integers(len(copy) + 1), rng.integers(len(data))
            end = start + rng.choice([0, 1, 1, 2, 3, 10, len(data)])
            piece = data[source : source + rng.integers(1, 20)]
            piece = piece if rng.random() < 0.3 else _WORDS[rng.integers(len(_WORDS))]
            copy = copy[:start] + piece + copy[end:]
        yield copy
