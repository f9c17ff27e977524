"""When a schedule's people and tools are held, and what its steps wait for.

Each table has a row of whole numbers for each entry. `row` is one of the schedule's operations,
and times are in ticks.
"""

from enum import IntEnum
from typing import NamedTuple

from hbmols.problems.numbers import Integers


class Cause(IntEnum):
    """Why a step that is ready does not work. `templates/parts/reasons.js` has the same list."""

    NOTHING = 0  # that is known
    TIME_OFF = 1  # of its machine
    MACHINE = 2  # which has other steps
    CHANGEOVER = 3
    PIN = 4  # its own
    FROZEN = 5  # it keeps its start in the plan in force
    LOAD = 6  # the others of its load are not there yet
    PIN_AHEAD = 7  # the subject is the pinned operation that has its machine
    # The subject is a resource.
    BUSY = 8
    ABSENT = 9
    PAUSE = 10  # absent after the step has started


class Holds(NamedTuple):
    """Stretches in which an operation holds a worker or a tool."""

    row: Integers
    resource: Integers
    amount: Integers  # `amount_scale` of the shop's resources make one
    start: Integers
    end: Integers


class Pauses(NamedTuple):
    """Stretches within an operation in which it lacks a resource, and does no work."""

    row: Integers
    resource: Integers
    start: Integers
    end: Integers


class Waits(NamedTuple):
    """But for pauses, an operation's times add up to all between its `ready` and its start."""

    row: Integers
    cause: Integers
    subject: Integers
    time: Integers


class Details(NamedTuple):
    holds: Holds
    pauses: Pauses
    waits: Waits
