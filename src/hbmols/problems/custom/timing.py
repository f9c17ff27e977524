"""What calls have cost: so much for a call, and so much more for each row."""

from collections import deque

import numpy as np

_KEPT = 16


class Timing:
    def __init__(self) -> None:
        self._latest: deque[tuple[int, float]] = deque(maxlen=_KEPT)
        self.count = 0

    def record(self, rows: int, seconds: float) -> None:
        if rows:
            self._latest.append((rows, seconds))
            self.count += 1

    def per_solution(self) -> float:
        """The mean seconds lately, or 0 before the first call. A first call is often slower."""
        latest = list(self._latest)[1 < self.count <= _KEPT :]
        return sum(seconds for _, seconds in latest) / max(1, sum(rows for rows, _ in latest))

    def per_call_and_row(self) -> tuple[float, float]:
        """A line through the latest calls. Until their sizes differ, all goes to the call."""
        if not self._latest:
            return 0.0, 0.0
        rows, seconds = np.array(list(self._latest)).T
        spread = rows[:, np.newaxis] - rows
        if not (wide := spread > 0.2 * rows).any():
            return float(np.median(seconds)), 0.0
        # Theil and Sen's medians, which a pause of the machine does not move.
        slope = max(0.0, float(np.median((seconds[:, np.newaxis] - seconds)[wide] / spread[wide])))
        return max(0.0, float(np.median(seconds - slope * rows))), slope
