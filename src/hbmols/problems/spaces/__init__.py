"""What a solution can be. Each kind of variable is one module."""

from hbmols.problems.spaces.choice import Choice
from hbmols.problems.spaces.integer import Binary, Integer
from hbmols.problems.spaces.permutation import Permutation
from hbmols.problems.spaces.space import Space
from hbmols.problems.spaces.subset import Subset

__all__ = ["Binary", "Choice", "Integer", "Permutation", "Space", "Subset"]
