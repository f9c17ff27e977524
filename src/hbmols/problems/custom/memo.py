"""The outcomes of the latest calls, so that no solution is paid for twice."""

import numpy as np

from hbmols import limits
from hbmols.native.state import Array
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space

_BYTES_OF_AN_ENTRY = 150  # besides its numbers


def packed(solutions: Array) -> Array:
    """Rows as compiled code and keys hold them: integers in 32 bits, and reals in 64."""
    return np.ascontiguousarray(solutions, np.float64 if solutions.dtype.kind == "f" else np.int32)


def keys_of(solutions: Array) -> list[bytes]:
    rows = packed(solutions)
    return rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()


class Memo:
    """Outcomes by the bytes of their solutions. When it is full, the older half goes."""

    def __init__(self, space: Space, width: int) -> None:
        self._space, self._width = space, width
        self._row = packed(np.zeros(space.size, space.dtype))
        each = self._row.nbytes + 8 * width + _BYTES_OF_AN_ENTRY
        self._half = max(1, limits.MEMO_BYTES // each // 2)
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

    def latest(self, count: int) -> tuple[Floats, Array]:
        """Outcomes and solutions, the oldest first."""
        # Each copy is one step for the interpreter, so other threads may go on adding.
        entries = [*self._older.copy().items(), *self._newer.copy().items()][-count:]
        solutions = np.frombuffer(b"".join(key for key, _ in entries), self._row.dtype)
        outcomes = np.frombuffer(b"".join(outcome for _, outcome in entries))
        rows = solutions.reshape(-1, self._space.size).astype(self._space.dtype)
        return outcomes.reshape(-1, self._width), rows
