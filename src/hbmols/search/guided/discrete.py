"""The guided search of discrete variables.

Each proposal is a child of an elite solution, made by one of a few operators. Most draw many
candidates, and let the surrogate choose. Operators get proposals in line with the progress that
they bring, so a surrogate that misleads is soon ignored.
"""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from hbmols.problems.custom.memo import keys_of
from hbmols.problems.numbers import Floats, Integers
from hbmols.problems.spaces import Space
from hbmols.problems.spaces.part import discrete
from hbmols.search.archive_view import Points
from hbmols.search.directions import skewed, usual_skew
from hbmols.search.fronts import beyond
from hbmols.search.guided.elite import Elite
from hbmols.search.guided.features import Features
from hbmols.search.guided.proposer import SAMPLE, Credit, Proposals, Proposer, joined
from hbmols.search.guided.surrogate import Surrogate
from hbmols.search.guided.tuning import TUNING

# The first three change the best solution for a weighted sum, and the next three any point of the
# front. MOVE, SPREAD and CROSS also work without the surrogate.
MOVE, BEST_MOVE, CLIMB, SPREAD, FILL, CROSS = _OPERATORS = range(6)
_MOST_FEATURES_AT_ONCE = 2_000_000


class DiscreteSearch(Proposer):
    def __init__(
        self, space: Space, objectives: int, width: int, tried: Container[bytes], seed: int
    ) -> None:
        super().__init__(space, objectives, width, tried, seed)
        parts = discrete(space.parts())
        features = Features(parts)
        self._surrogate = Surrogate(features, width)
        self._candidates = int(np.clip(10_000 // features.per_solution, 8, TUNING.candidates))
        self.most_guided = max(
            1, _MOST_FEATURES_AT_ONCE // features.per_solution // self._candidates
        )
        neighbours = sum(part.neighbours() for part in parts)
        self.elite = Elite(space.size, objectives, width, neighbours)
        self._lessons: list[tuple[Integers, Integers, Floats]] = []
        self._learned = 0
        self._credits = {guided: Credit(len(_OPERATORS)) for guided in (False, True)}

    def begin_with(self, known: Points) -> None:
        for first in range(0, len(known.costs), 4096):
            outcomes, solutions = (rows[first : first + 4096] for rows in known)
            usable = np.isfinite(outcomes[:, self._objectives])
            costs = np.nan_to_num(outcomes[usable, : self._objectives])
            self.elite.add(solutions[usable], outcomes[usable], costs)
        outcomes, solutions = (rows[-TUNING.window :] for rows in known)
        for row in range(1, len(solutions)):
            parent = [self._variation.distance(solutions[:row], solutions[row]).argmin()]
            changes = self._changes(outcomes[[row]], outcomes[parent])
            self._lessons.append((solutions[[row]], solutions[parent], changes))
            self._measure_steps(outcomes[[row]], outcomes[parent])
        self.told += len(known.costs)

    def ask(self, count: int, guided: int) -> Proposals:
        if not len(self.elite) or self.told + len(self._pending) < TUNING.first_samples:
            return self._samples(count, not len(self.elite))
        guided = min(guided, count, self.most_guided)
        found = [self._new(self._guided(guided))] if guided else []
        for moves in (1, 1, 2, 4):
            if missing := count - sum(len(some.solutions) for some in found):
                found.append(self._new(self._unguided(missing, moves)))
        proposals = joined(found)
        return proposals if len(proposals.solutions) else self._samples(count, not len(self.elite))

    def _learn(self, proposals: Proposals, outcomes: Floats) -> None:
        elite, parents, before = self.elite, proposals.parents, proposals.parent_outcomes
        usable = np.isfinite(outcomes[:, self._objectives])
        sampled = proposals.operators == SAMPLE
        if len(elite.front):
            self._feasible.extend((outcomes[usable, self._objectives] == 0).tolist())
        if sampled.any() and (len(elite) or usable.any()):  # any solution can stand for a parent
            parents, before, row = parents.copy(), before.copy(), usable.argmax()
            parents[sampled] = elite.solutions[-1] if len(elite) else proposals.solutions[row]
            before[sampled] = elite.outcomes[-1] if len(elite) else outcomes[row]
        single = np.isin(proposals.operators, (MOVE, BEST_MOVE, SPREAD, FILL)) | ~elite.steps.any()
        self._measure_steps(outcomes[single], before[single])
        if (taught := proposals.guided).any():
            changes = self._changes(outcomes[taught], before[taught])
            self._lessons.append((proposals.solutions[taught], parents[taught], changes))
        self._credit(proposals.rows(~sampled), outcomes[~sampled])
        costs = outcomes[:, : self._objectives]
        costs = np.where(np.isnan(costs), proposals.estimates, costs)
        costs = np.where(np.isnan(costs), elite.costs.max(axis=0) if len(elite) else 0, costs)
        elite.add(proposals.solutions[usable], outcomes[usable], costs[usable])

    def _changes(self, after: Floats, before: Floats) -> Floats:
        """In place of the violation, the surrogate learns what makes a solution impossible."""
        with np.errstate(invalid="ignore"):
            changes = after - before
        changes[:, self._objectives] = np.isinf(after[:, self._objectives])
        return changes

    def _measure_steps(self, after: Floats, before: Floats) -> None:
        with np.errstate(invalid="ignore"):
            self.elite.measure_steps((after - before)[:, : self._objectives + 1])

    def _credit(self, proposals: Proposals, outcomes: Floats) -> None:
        elite, violations = self.elite, outcomes[:, self._objectives]
        if not len(outcomes):
            return
        if len(elite.front):
            gains, front = np.zeros(len(outcomes)), elite.costs[elite.front]
            hopeful = np.flatnonzero(violations == 0)
            costs = outcomes[hopeful, : self._objectives]
            new = beyond(costs, front)
            gains[hopeful[new]] = elite.lead(costs[new], front)
        else:
            gains = elite.violations.min() - violations
        self.barren = 0 if (gains > 0).any() else self.barren + len(outcomes)
        for guided, credit in self._credits.items():
            own = proposals.guided == guided
            credit.add(proposals.operators[own], gains[own], len(outcomes))

    def _operators(self, count: int, guided: bool) -> Integers:
        offered = np.array(_OPERATORS if guided else [MOVE, SPREAD, CROSS])
        if not len(self.elite.front):
            offered = offered[offered < SPREAD]
        return self._rng.choice(offered, count, p=self._credits[guided].shares(offered))

    def _parents(self, operators: Integers) -> tuple[Integers, Floats, Floats]:
        """Rows of the elite, the weights to judge their children by, and those of violations."""
        rng, elite, count = self._rng, self.elite, min(len(operators), TUNING.directions)
        draws = rng.exponential(size=(count, self._objectives))
        directions = skewed(draws, usual_skew(self._objectives)) + 0.01
        # The ends of a front are the hardest to reach, and set its extent.
        ends = np.flatnonzero(rng.random(count) < TUNING.end_share)
        directions[ends] = 0.002 + np.eye(self._objectives)[directions[ends].argmax(axis=1)]
        weights = elite.weights_for(directions)
        strictness = 2 ** rng.uniform(*TUNING.strictness, count)
        which = np.arange(len(operators)) % count
        rows = elite.best_for(weights, strictness, rng)[which]
        if (anywhere := operators >= SPREAD).any():
            pairs = rng.choice(elite.front, (2, anywhere.sum()))
            fresher = elite.children[pairs[0]] <= elite.children[pairs[1]]
            rows[anywhere] = np.where(fresher, *pairs)
        np.add.at(elite.children, rows, 1)
        return rows, weights[which], strictness[which]

    def _mates(self, rows: Integers) -> Integers:
        """For each row, the nearest on the front among a few."""
        elite = self.elite
        drawn = self._rng.choice(elite.front, (len(rows), 1 + min(len(elite.front) // 5, 8)))
        far = (abs(elite.costs[drawn] - elite.costs[rows, np.newaxis]) / elite.ranges).sum(axis=2)
        far[drawn == rows[:, np.newaxis]] = np.inf
        return elite.solutions[drawn[np.arange(len(rows)), far.argmin(axis=1)]]

    def _children(self, rows: Integers, operators: Integers) -> Integers:
        children = self._variation.mutate(self.elite.solutions[rows])
        if (crossed := operators == CROSS).any():
            parents = self.elite.solutions[rows[crossed]]
            mixed = self._variation.cross(parents, self._mates(rows[crossed]))
            also = (self._rng.random(len(mixed)) < TUNING.mutation) | (mixed == parents).all(axis=1)
            children[crossed] = np.where(also[:, np.newaxis], self._variation.mutate(mixed), mixed)
        return children

    def _unguided(self, count: int, moves: int) -> Proposals:
        operators = self._operators(count, False)
        rows = self._parents(operators)[0]
        children = self._children(rows, operators)
        for _ in range(moves - 1):
            children = self._variation.mutate(children)
        return self._of_parents(children, rows, self.elite.costs[rows], operators, False)

    def _guided(self, count: int) -> Proposals:
        self._study()
        operators, each, many = self._operators(count, True), np.arange(count), self._candidates
        rows, weights, strictness = self._parents(operators)
        offsets = self.elite.outcomes[rows]
        offsets[:, : self._objectives], offsets[:, self._objectives] = self.elite.costs[rows], 0
        offsets -= self._surrogate.predict(self.elite.solutions[rows])
        judge = _Judge(self.elite, self._surrogate, offsets, weights, strictness)

        candidates = self._children(np.repeat(rows, many), np.repeat(operators, many))
        candidates = candidates.reshape(count, many, -1)
        scores, costs = judge.weigh(each, candidates, operators >= FILL, rows)
        climbs = (TUNING.most_climbed ** self._rng.random(count) + 1).astype(int) * (
            operators == CLIMB
        )
        for step in range(1, climbs.max()):
            going = np.flatnonzero(climbs > step)
            best = candidates[going, scores[going].argmin(axis=1)]
            further = self._variation.mutate(np.repeat(best, many, axis=0)).reshape(
                len(going), many, -1
            )
            further[:, 0] = best
            candidates[going] = further
            scores[going], costs[going] = judge.weigh(going, further)
        blind = np.isin(operators, (MOVE, SPREAD))
        scores[blind] = self._rng.random((blind.sum(), many))

        chosen, taken = np.zeros(count, np.intp), set()
        for row, ranking in enumerate(scores.argsort(axis=1)):
            keys = keys_of(candidates[row])
            for column in ranking:
                if self._is_new(keys[column]) and keys[column] not in taken:
                    chosen[row] = column
                    taken.add(keys[column])
                    break
                self.elite.children[rows[row]] += 0.25
        return self._of_parents(
            candidates[each, chosen], rows, costs[each, chosen], operators, True
        )

    def _study(self) -> None:
        """Fit the surrogate again, once there is enough that is new."""
        new = sum(len(changes) for _, _, changes in self._lessons)
        if new > min(TUNING.window // 2 - 1, self._learned // 25):
            self._surrogate.learn(*map(np.concatenate, zip(*self._lessons, strict=True)))
            self._lessons, self._learned = [], self._learned + new

    def _of_parents(
        self, children: Integers, rows: Integers, costs: Floats, operators: Integers, guided: bool
    ) -> Proposals:
        parents, outcomes = self.elite.solutions[rows], self.elite.outcomes[rows]
        return Proposals(children, parents, outcomes, costs, operators, np.full(len(rows), guided))


class _Judge(NamedTuple):
    """Scores candidates by the surrogate. Its arrays have a row for each proposal."""

    elite: Elite
    surrogate: Surrogate
    offsets: Floats  # what turns a prediction into an outcome, near the parent
    weights: Floats
    strictness: Floats

    def weigh(
        self,
        rows: Integers,
        candidates: Integers,
        filling: np.ndarray | None = None,
        parents: Integers | None = None,
    ) -> tuple[Floats, Floats]:
        """Scores in typical steps, and costs. Rows that are `filling` score by their lead."""
        elite, count = self.elite, self.elite.objectives
        values = self.surrogate.predict(candidates.reshape(-1, candidates.shape[2]))
        values = values.reshape(*candidates.shape[:2], -1) + self.offsets[rows, np.newaxis]
        costs = values[..., :count]
        scores = np.einsum("rck,rk->rc", costs, self.weights[rows])
        if filling is not None and parents is not None and filling.any():
            front = elite.costs[elite.front]
            middle = elite.costs[parents[filling], np.newaxis]
            far = (abs(front - middle) / elite.ranges).sum(axis=2)
            rivals = front[far.argsort(axis=1)[:, : TUNING.rivals]]
            step = max((elite.steps[:-1] / elite.ranges).mean(), 1e-12)
            scores[filling] = -elite.lead(costs[filling], rivals) / step
        excess = np.fmax(values[..., count + 1 :], 0).sum(axis=2)
        risk = np.maximum(values[..., count], 0)
        return scores + self.strictness[rows, np.newaxis] * (elite.penalty(excess) + risk), costs
