"""Ask and tell: the guided search, with the loop in the user's hands."""

import itertools
from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import located
from hbmols.io.atomic import check_writable, write_atomically
from hbmols.io.optimizer_json import Event, Journal, dump_journal, load_journal
from hbmols.io.text import PathLike
from hbmols.native.state import Array
from hbmols.problems.custom.memo import keys_of
from hbmols.problems.custom.outline import Outline
from hbmols.problems.custom.told import outcomes_of, told_values
from hbmols.problems.numbers import Floats
from hbmols.problems.spaces import Space
from hbmols.result import Result
from hbmols.search.archive_view import Points
from hbmols.search.guided.algorithm import guided_search
from hbmols.search.guided.proposer import Proposals, Proposer, joined
from hbmols.search.guided.variation import every_solution
from hbmols.solving.measured import measured_result
from hbmols.solving.settings import checked_seed, checked_whole

# After so many asks the search begins anew from all that was told. So a file need hold none of its
# inner state, and loading repeats no more asks than these.
_ASKS_OF_A_SEARCH = 40
# After so many rounds that bring nothing new, few solutions are left, and they are listed.
_EMPTY_ROUNDS = 20


class Optimizer:
    """Proposes solutions, and learns from the values that you measure for them.

    Args:
        space: As for a `Problem`.
        objectives: The objectives' names.
        maximize: The names of the objectives in which more is better, or True for all.
        constraints: How many values follow the objectives. Each is 0 or less where it holds.
        seed: With the same seed, the same asks and tells give the same rows.

    Example:
        >>> import hbmols
        >>> optimizer = Optimizer(hbmols.Real(0, [5, 5]), objectives=["cost", "waste"], seed=1)
        >>> rows = optimizer.ask(8)
        >>> optimizer.tell(rows, [(a + b, (5 - a) * (5 - b)) for a, b in rows])
        >>> optimizer.result().evaluations
        8
    """

    def __init__(
        self,
        space: Space | Mapping[str, Space],
        objectives: str | Iterable[str],
        *,
        maximize: str | Iterable[str] | bool = (),
        constraints: int = 0,
        seed: int | None = None,
    ) -> None:
        outline = Outline(space, objectives, maximize)
        constraints = checked_whole("constraints", constraints, 0, limits.VARIABLES)
        self._journal = Journal(outline, constraints, checked_seed(seed), [])
        self.space, self.objectives = outline.space, outline.objectives
        self._seen: set[bytes] = set()  # told, or still out
        self._asks = 0
        self._search: Proposer | None = None
        self._proposals: dict[bytes, Proposals] = {}  # of this search, and still out
        self._unheard: list[Event] = []  # told since it was last asked

    def __repr__(self) -> str:
        told = sum(len(rows) for rows, values in self._journal.events if values is not None)
        facts = f"{self.space.in_words()}; {', '.join(self.objectives)}"
        return f"<Optimizer: {facts}; {told} told, {len(self.pending)} still out>"

    @property
    def pending(self) -> Array:
        """The rows that were asked for and not yet told, the oldest first."""
        out: dict[bytes, Array] = {}
        for rows, values in self._journal.events:
            for key, row in zip(keys_of(rows), rows, strict=True):
                if values is None:
                    out[key] = row
                else:
                    out.pop(key, None)
        return np.array(list(out.values()), self.space.dtype).reshape(-1, self.space.size)

    def ask(self, count: int = 1) -> Array:
        """So many rows to evaluate, and never one that was told or is still out.

        There are fewer only where the space has no more. `space.split(row)` takes a row apart.
        """
        most = max(1, min(limits.POINTS, limits.SOLUTION_NUMBERS // self.space.size))
        rows = self._propose(checked_whole("count", count, 1, most))
        if len(rows):
            self._record(Event(rows.copy(), None))
        return rows

    def tell(self, rows: Any, values: Any) -> None:
        """The values of a row or of several, asked for or not, in any order.

        Each row's values are its objectives, and then its constraints. A dict or a DataFrame is
        read by its labels. NaN, None or infinity is a failure. The result takes the mean of a row
        that is told more than once.
        """
        if all(isinstance(given, Sized) and not len(given) for given in (rows, values)):
            return
        solutions = self.space.checked(rows).copy()
        told = told_values(values, len(solutions), self.objectives, self._journal.constraints)
        self._record(Event(solutions, told))

    def result(self) -> Result:
        """The front of all that was told."""
        return measured_result(self._journal.outline, self._journal.seed, self._known())

    def save(self, path: PathLike) -> None:
        """Write a JSON file, whole or not at all."""
        check_writable(path)
        write_atomically(path, dump_journal(self._journal))

    @classmethod
    def load(cls, path: PathLike) -> "Optimizer":
        """The optimizer that `save` wrote. It goes on as if it had never stopped."""
        outline, constraints, seed, events = load_journal(path)
        with located(path):
            optimizer = cls(
                outline.space,
                outline.objectives,
                maximize=outline.maximize,
                constraints=constraints,
                seed=seed,
            )
        asks = sum(event.values is None for event in events)
        for event in events:
            if event.values is None and optimizer._asks >= asks - asks % _ASKS_OF_A_SEARCH:
                # Another version or machine may propose other rows; the file's count.
                optimizer._propose(len(event.rows))
            optimizer._record(event)
        return optimizer

    def _record(self, event: Event) -> None:
        self._journal.events.append(event)
        self._seen.update(keys_of(event.rows))
        if event.values is not None:
            self._unheard.append(event)
            return
        self._asks += 1
        if self._asks % _ASKS_OF_A_SEARCH == 0:
            self._search = None

    def _outcomes(self, events: Iterable[Event]) -> Points:
        outline, constraints, *_ = self._journal
        rows = [np.empty((0, self.space.size), self.space.dtype)]
        told: list[Floats] = [np.empty((0, len(self.objectives) + constraints))]
        for solutions, values in events:
            if values is not None:
                rows.append(solutions)
                told.append(values)
        return Points(outcomes_of(np.vstack(told), outline.cost_divisors), np.vstack(rows))

    def _known(self) -> Points:
        return self._outcomes(self._journal.events)

    def _informed_search(self) -> Proposer:
        """The search, once it has heard all that was told."""
        if self._search is None:
            known, seed = self._known(), self._journal.seed + self._asks * 2**64
            width, self._proposals = known.costs.shape[1], {}
            self._search = guided_search(self.space, len(self.objectives), width, self._seen, seed)
            self._search.begin_with(known)
        elif self._unheard:
            outcomes, rows = self._outcomes(self._unheard)
            proposals = [
                self._proposals.pop(key)
                if key in self._proposals
                else self._search.parentless(row[np.newaxis])
                for key, row in zip(keys_of(rows), rows, strict=True)
            ]
            self._search.tell(joined(proposals), outcomes)
        self._unheard = []
        return self._search

    def _propose(self, count: int) -> Array:
        search, found, empty = self._informed_search(), dict[bytes, Array](), 0
        count = int(min(count, self.space.count() - len(self._seen)))
        while len(found) < count and empty < _EMPTY_ROUNDS:
            proposals = search.ask(count - len(found), count - len(found))
            empty = 0 if len(proposals.solutions) else empty + 1
            for row, key in enumerate(keys_of(proposals.solutions)):
                found[key] = proposals.solutions[row]
                self._proposals[key] = proposals.rows(slice(row, row + 1))
        listed = (np.array([row], self.space.dtype) for row in every_solution(self.space.parts()))
        left = (
            row[0] for row in listed if not ((key := keys_of(row)[0]) in self._seen or key in found)
        )
        rows = [*found.values(), *itertools.islice(left, max(0, count - len(found)))]
        return np.array(rows, self.space.dtype).reshape(-1, self.space.size)
