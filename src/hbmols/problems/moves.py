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
OWN = 7  # from here on, kinds are a kernel's own, and only it can perform them

_PLACE_BITS = 20


@inlined
def replacement(item: int, place: int) -> int:
    """The b of a REPLACE: the new item, and the place where it belongs."""
    return item << _PLACE_BITS | place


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
        low, high = min(a, b), max(a, b)
        while low < high:
            solution[low], solution[high] = solution[high], solution[low]
            low, high = low + 1, high - 1
    elif kind == RELABEL:
        for place in range(len(solution)):
            value = solution[place]
            solution[place] = b if value == a else a if value == b else value
    elif kind == ASSIGN:
        solution[a] = b
    elif kind == TRANSFER:
        solution[a] -= 1
        solution[b] += 1
