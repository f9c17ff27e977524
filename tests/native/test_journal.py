"""What was written through a journal can be taken back."""

import numpy as np

from hbmols.native.journal import new_journal, take_back, write


def test_any_writes_are_taken_back_to_the_last_clearing():
    rng = np.random.default_rng(0)
    journal, arrays = new_journal(np.int32, {"a": 3, "b": 5}, 20)
    for _ in range(10):
        before, journal.count = journal.cells.copy(), 0
        for name in rng.choice(["a", "b"], 20):
            index, value = rng.integers(3), rng.integers(100, 999)
            write(journal, arrays[name], index, value)
            assert arrays[name][index] == value
        if rng.random() < 0.5:
            take_back(journal)
            assert journal.cells.tolist() == before.tolist()
