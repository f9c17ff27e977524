"""What a solution can be. Each kind of variable is one module."""

from hbmols.problems.spaces.choice import Choice
from hbmols.problems.spaces.integer import Binary, Integer
from hbmols.problems.spaces.permutation import Permutation
from hbmols.problems.spaces.real import Real
from hbmols.problems.spaces.routes import Routes
from hbmols.problems.spaces.shares import Shares
from hbmols.problems.spaces.space import Space
from hbmols.problems.spaces.subset import Subset
from hbmols.problems.spaces.values import Values

__all__ = [
    "Binary",
    "Choice",
    "Integer",
    "Permutation",
    "Real",
    "Routes",
    "Shares",
    "Space",
    "Subset",
    "Values",
]
