"""The outcomes of the latest calls, so that no solution is paid for twice."""

import numpy as np

from hbmols import limits
from hbmols.native.state import Array
from hbmols.problems.numbers import Floats, Integers

_BYTES_OF_AN_ENTRY = 150  # besides its numbers


def keys_of(solutions: Array) -> list[bytes]:
    rows = np.ascontiguousarray(solutions, np.int32)
    return rows.view(f"V{4 * rows.shape[1]}").ravel().tolist()


class Memo:
    """Outcomes by the bytes of their solutions. When it is full, the older half goes."""

    def __init__(self, size: int, width: int) -> None:
        self._size, self._width = size, width
        self._half = max(1, limits.MEMO_BYTES // (4 * size + 8 * width + _BYTES_OF_AN_ENTRY) // 2)
        self._older: dict[bytes, bytes] = {}
        self._newer: dict[bytes, bytes] = {}

    def __len__(self) -> int:
        return len(self._older) + len(self._newer)

    def __contains__(self, key: object) -> bool:
        return key in self._newer or key in self._older

    def get(self, key: bytes) -> Floats | None:
        found = self._newer.get(key) or self._older.get(key)
        return None if found is None else np.frombuffer(found)

    def put(self, key: bytes, outcome: Floats) -> None:
        if len(self._newer) >= self._half:
            self._older, self._newer = self._newer, {}
        self._newer[key] = outcome.tobytes()

    def put_all(self, solutions: Array, outcomes: Floats) -> None:
        for key, outcome in zip(keys_of(solutions), outcomes, strict=True):
            self.put(key, outcome)

    def latest(self, count: int) -> tuple[Floats, Integers]:
        """Outcomes and solutions, the oldest first."""
        # Each copy is one step for the interpreter, so other threads may go on adding.
        entries = [*self._older.copy().items(), *self._newer.copy().items()][-count:]
        solutions = np.frombuffer(b"".join(key for key, _ in entries), np.int32)
        outcomes = np.frombuffer(b"".join(outcome for _, outcome in entries))
        return outcomes.reshape(-1, self._width), solutions.reshape(-1, self._size).astype(np.int64)
