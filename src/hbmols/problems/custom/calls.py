"""All the calls that one search makes of a user's function: their memo, failures and cost."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, wait

import numpy as np

from hbmols.errors import InputError, tell, without_folders
from hbmols.native.state import Array
from hbmols.problems.custom.compiled_function import CompiledFunction
from hbmols.problems.custom.function import Answer, Failure, Function
from hbmols.problems.custom.memo import Memo, keys_of
from hbmols.problems.custom.noise import differ
from hbmols.problems.custom.timing import Timing
from hbmols.problems.custom.workers import Workers
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space

# While no call has worked: a warning after this many, and the end after this many.
_FAILURES_TO_WARN, _FAILURES_TO_END = 10, 100
_SLOW_FAILURES_TO_END, _SLOW_SECONDS = 20, 10.0
POLL_SECONDS = 0.05
_NOISY = (
    "The function is noisy: it gave one solution two answers. The front favours lucky draws, so "
    "its values are too good. Let the function return the mean of several runs with fixed seeds."
)


class Calls:
    def __init__(self, function: Function, space: Space) -> None:
        self.function, self.space = function, space
        self.memo, self.timing = Memo(space, function.width), Timing()
        self.shared = False  # between threads
        self.workers: Workers | None = None
        self.compiled: CompiledFunction | None = None
        # Whether a solution that the memo knows costs no evaluation. Between threads that
        # depends on a race, so it cannot be where a run must repeat.
        self.free_repeats = True
        self.looks_ahead = False  # whether a batch may hold solutions that nobody asked for yet
        self.waits: Callable[[], bool] = lambda: True  # whether to go on waiting for a worker
        self.findings: list[str] = []  # what the calls have shown of the function, in words
        self.noisy = False  # whether a solution has had two answers
        self.failures = 0
        self._first_failure: Failure | None = None
        self.worked = False
        self._began = time.perf_counter()
        self._running: dict[bytes, threading.Lock] = {}

    def plan(self, threads: int, counted: bool) -> None:
        """Prepare for so many threads, and for a budget of evaluations if they are `counted`."""
        self.shared = threads > 1
        repeatable = self.shared and self.workers is None and counted
        self.free_repeats = self.compiled is None and not repeatable
        self.looks_ahead = self.function.batch and not counted

    def keep_to_plain(self) -> None:
        """Leave the compiled form unused, so that nothing needs confirming."""
        self.compiled = None

    def wait_while(self, waits: Callable[[], bool]) -> None:
        self.waits = waits if self.workers else self.waits

    def outcome(self, solution: Array, key: bytes) -> Floats:
        """That of one solution. Of several threads that ask for it, only one pays."""
        with self._running.setdefault(key, threading.Lock()):
            try:
                known = self.memo.get(key)
                return self.evaluate(solution[np.newaxis])[0] if known is None else known
            finally:
                self._running.pop(key, None)

    def evaluate(self, solutions: Array) -> Floats:
        """Call the function for each solution, whatever the memo knows, and wait."""
        if self.workers is None or not len(solutions):
            answers = [(solutions, self.function.answer(solutions))]
        else:
            chunks = np.array_split(solutions, min(len(solutions), self.workers.count))
            answers = list(zip(chunks, self._from_workers(self.workers, chunks), strict=True))
        for chunk, answer in answers:
            for key, outcome in zip(keys_of(chunk), answer.outcomes, strict=False):
                if (known := self.memo.get(key)) is not None:
                    self.noisy |= differ(known, outcome, self.function.batch)
            self.record(chunk, answer, self.memo)
            self.heed_failures(answer)
        return np.vstack([answer.outcomes for _, answer in answers])

    def _from_workers(self, workers: Workers, chunks: list[Array]) -> list[Answer]:
        futures, answers = [workers.submit(chunk) for chunk in chunks], list[Answer]()
        for future, chunk in zip(futures, chunks, strict=True):
            while True:
                if not wait([future], POLL_SECONDS).done and not future.cancelled():
                    workers.check()
                    if not self.waits():
                        future.cancel()
                        raise CancelledError
                elif (answer := workers.result(future)) is None:
                    future = workers.submit(chunk)
                else:
                    answers.append(answer)
                    break
        return answers

    def record(self, solutions: Array, answer: Answer, memo: Memo) -> None:
        memo.put_all(solutions[: len(answer.outcomes)], answer.outcomes)
        self.function.whole &= answer.whole
        self.timing.record(len(solutions), answer.seconds)

    def heed_failures(self, answer: Answer) -> None:
        """Raise the first that is not to be skipped, and count the others."""
        if not self.worked:  # a solution that `violation` rejects says nothing of the function
            costs, violations = answer.outcomes[:, [0, len(self.function.names)]].T
            answered = np.isfinite(costs) | np.isinf(violations)
            self.worked = bool(answered.sum() > len(answer.failures))
        for failure in answer.failures:
            if not self.function.forgives(failure.error):
                raise failure.error
            self._first_failure = self._first_failure or failure
            self.failures += 1
            if self.worked:
                continue
            if self.failures == _FAILURES_TO_WARN:
                tell(f"Each of the first {self.failures} calls failed. {self._first_in_words()}")
            slow = time.perf_counter() - self._began > _SLOW_SECONDS
            if self.failures >= (_SLOW_FAILURES_TO_END if slow else _FAILURES_TO_END):
                raise InputError(
                    f"every call of the function failed, {self.failures} in all. "
                    f"{self._first_in_words()} If it works for few solutions, pass one as initial=."
                ) from self._first_failure.error

    def notices(self) -> list[str]:
        findings = [*self.findings, *[_NOISY] * self.noisy]
        if not self.failures:
            return findings
        count = (
            "1 call failed, and was"
            if self.failures == 1
            else f"{self.failures:,} calls failed, and were"
        )
        return [*findings, f"{count} skipped. {without_folders(self._first_in_words())}"]

    def _first_in_words(self) -> str:
        assert self._first_failure is not None
        solution, error = self._first_failure
        if isinstance(error, InputError):
            cause = str(error).partition(": ")[0]
        else:
            cause = f"{type(error).__name__}: {str(error).rstrip('.'):.300}"
        shown = f"{solution!s:.200}{'...' * (len(str(solution)) > 200)}"
        return f"The first was for {shown}: {cause}."
