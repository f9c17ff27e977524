"""Keeps the best of many scored items, nearly in order, by a counting sort."""

import math

import numpy as np

from hbmols.native.state import Array, State, compiled, inlined, zeros

_FEWEST_BINS = 64


class Ranking(State):
    scores: Array
    items: Array
    count: int
    bar: float  # an item must score less than this to have a chance
    # Scratch.
    spare_scores: Array
    spare_items: Array
    starts: Array  # [bin]


def new_ranking(capacity: int) -> Ranking:
    return Ranking(
        scores=zeros(capacity, np.float32),
        items=zeros(capacity, np.int32),
        spare_scores=zeros(capacity, np.float32),
        spare_items=zeros(capacity, np.int32),
        starts=zeros(capacity + _FEWEST_BINS + 1, np.int32),
    )


@inlined
def clear(ranking: Ranking) -> None:
    ranking.count, ranking.bar = 0, math.inf


@inlined
def add(ranking: Ranking, score: float, item: int) -> None:
    ranking.scores[ranking.count], ranking.items[ranking.count] = score, item
    ranking.count += 1


@compiled
def keep_best(ranking: Ranking, most: int) -> None:
    """Items stay in their order only where their scores differ by less than a bin."""
    scores, starts, count = ranking.spare_scores, ranking.starts, ranking.count
    low, high, bins = math.inf, -math.inf, count + _FEWEST_BINS
    for index in range(count):
        scores[index], ranking.spare_items[index] = ranking.scores[index], ranking.items[index]
        low, high = min(low, scores[index]), max(high, scores[index])
    scale = (bins - 1) / (high - low + 1e-30)
    for index in range(bins + 1):
        starts[index] = 0
    for index in range(count):
        starts[int((scores[index] - low) * scale) + 1] += 1
    for index in range(bins):
        starts[index + 1] += starts[index]
    for index in range(count):
        bin_ = int((scores[index] - low) * scale)
        place = starts[bin_]
        starts[bin_] += 1
        ranking.scores[place], ranking.items[place] = scores[index], ranking.spare_items[index]
    if count >= most:
        ranking.count, ranking.bar = most, ranking.scores[most - 1]
