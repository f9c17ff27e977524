"""The moves that lead from a solution to a neighbour."""

from hbmols.native.state import Array, compiled, inlined

# A move is a kind and two numbers, a and b.
INSERT = 0  # take the item at place a, and put it at place b
SWAP = 1  # exchange the items at places a and b
REVERSE = 2  # turn round the stretch between places a and b
RELABEL = 3  # exchange the values a and b, wherever they are: for a solution of one part
ASSIGN = 4  # give variable a the value b
TRANSFER = 5  # take 1 from variable a, and add it to variable b
REPLACE = 6  # in ascending items: drop the one at place a, and add one; see `replacement`
STRINGS = 7  # exchange the stretch at place a with another; see `strings`
OWN = 8  # from here on, kinds are a kernel's own, and only it can perform them

_PLACE_BITS = 20


@inlined
def replacement(item: int, place: int) -> int:
    """The b of a REPLACE: the new item, and the place where it belongs."""
    return item << _PLACE_BITS | place


@inlined
def strings(ending: bool, length: int, other: int, other_length: int, turned: bool) -> int:
    """The b of a STRINGS. The first stretch begins at place a, or is `ending` there. The second
    begins at `other` and may be empty. Both may be `turned` round.
    """
    return (
        ((length << _PLACE_BITS | other) << _PLACE_BITS | other_length) << 2 | ending * 2 | turned
    )


@inlined
def _exchange_strings(solution: Array, a: int, b: int) -> None:
    mask = (1 << _PLACE_BITS) - 1
    length, other, other_length = (
        b >> 2 * _PLACE_BITS + 2,
        b >> _PLACE_BITS + 2 & mask,
        b >> 2 & mask,
    )
    a -= (length - 1) * (b >> 1 & 1)
    if other <= a:
        a, length, other, other_length = other, other_length, a, length
    last = other + other_length - 1
    _reverse(solution, a, last)
    _reverse(solution, a + other_length, last - length)
    if not b & 1:
        _reverse(solution, a, a + other_length - 1)
        _reverse(solution, last - length + 1, last)


@inlined
def _reverse(solution: Array, low: int, high: int) -> None:
    while low < high:
        solution[low], solution[high] = solution[high], solution[low]
        low, high = low + 1, high - 1


@compiled
def perform(solution: Array, kind: int, a: int, b: int) -> None:
    if kind == REPLACE:
        solution[a] = b >> _PLACE_BITS
        kind, b = INSERT, b & (1 << _PLACE_BITS) - 1
    if kind == INSERT:
        item = solution[a]
        for place in range(a, b):
            solution[place] = solution[place + 1]
        for place in range(a, b, -1):
            solution[place] = solution[place - 1]
        solution[b] = item
    elif kind == SWAP:
        solution[a], solution[b] = solution[b], solution[a]
    elif kind == REVERSE:
        _reverse(solution, min(a, b), max(a, b))
    elif kind == STRINGS:
        _exchange_strings(solution, a, b)
    elif kind == RELABEL:
        for place in range(len(solution)):
            value = solution[place]
            solution[place] = b if value == a else a if value == b else value
    elif kind == ASSIGN:
        solution[a] = b
    elif kind == TRANSFER:
        solution[a] -= 1
        solution[b] += 1
