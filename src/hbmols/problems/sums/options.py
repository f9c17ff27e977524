"""The numbering of what the variables of a space can be, which indexes their terms."""

import numpy as np

from hbmols.native.state import Array
from hbmols.problems.spaces import Space


class Options:
    """An *option* is a variable with one of its values. An item of a subset is a variable whose
    first option leaves it out. The space must hold no order.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        counts, lows, self.subsets = [], [], list[tuple[slice, slice]]()
        offsets, strides, place, variable, option = [], [], 0, 0, 0
        for part in space.parts():
            size = len(part.low)
            if part.terms == "items":
                items = int(part.high[-1]) + 1
                self.subsets.append((slice(place, place + size), slice(variable, variable + items)))
                counts.append(np.full(items, 2))
                lows.append(np.arange(items) - 1)
                offsets.append(np.full(size, option + 1))
            else:
                counts.append(part.high - part.low + 1)
                lows.append(part.low)
                offsets.append(option + np.cumsum(counts[-1]) - counts[-1] - part.low)
            strides.append(np.full(size, 2 if part.terms == "items" else 1))
            place, variable = place + size, variable + len(counts[-1])
            option += int(counts[-1].sum())
        self.firsts = np.append(0, np.cumsum(np.concatenate(counts)))  # [variable], and the end
        self.offsets, self.strides = np.concatenate(offsets), np.concatenate(strides)  # [place]
        self.variables = np.repeat(np.arange(variable), np.diff(self.firsts))  # [option]
        ranks = np.arange(option) - self.firsts[self.variables]
        self.values = np.concatenate(lows)[self.variables] + ranks  # [option]
        self.listed = np.ones(option, bool)  # [option]: whether a solution shows it
        for _, items_at in self.subsets:
            self.listed[self.firsts[items_at]] = False
        self.low = np.concatenate([part.low for part in space.parts()])  # [place]
        self.high = np.concatenate([part.high for part in space.parts()])

    def __len__(self) -> int:
        return len(self.variables)

    def of(self, solutions: Array) -> Array:
        """The option at each place."""
        return self.offsets + self.strides * solutions
