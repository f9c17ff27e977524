"""Which guided search a space gets, in `solve` and in an `Optimizer` alike."""

from collections.abc import Container

from hbmols.problems.spaces import Space
from hbmols.search.guided.discrete import DiscreteSearch
from hbmols.search.guided.proposer import Proposer
from hbmols.search.guided.reals.algorithm import RealSearch


def guided_search(
    space: Space, objectives: int, width: int, tried: Container[bytes], seed: int
) -> Proposer:
    return (RealSearch if space.is_real else DiscreteSearch)(space, objectives, width, tried, seed)
