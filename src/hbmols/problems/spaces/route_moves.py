"""The compiled moves of routes: relocation, swap, 2-opt and tail exchange.

Most moves bring a stop beside a *partner*, as in the granular search of Toth and Vigo (2003). A
function shows no distances, so partners are the stops that it has lately stood beside in solutions
that the search accepted, and their partners in turn.
"""

from hbmols.native.chance import below, uniform
from hbmols.native.state import compiled, inlined
from hbmols.problems import moves
from hbmols.problems.spaces import permutation
from hbmols.problems.spaces.part import Parts

BREAK = -1  # between two routes, and as a partner the depot
# The styles of a scan. The first two go anywhere, as in an order.
INSERTION, SWAP = permutation.INSERTION, permutation.SWAP
RELOCATION, EXCHANGE, TAILS = BESIDE_STYLES = 2, 3, 4
PARTNERS = 12  # of a stop
# The shares of moves that try any stop, and a partner's partner.
_ANY, _SECOND_HAND = 0.05, 0.25
_LONGEST_STRING = 3


@inlined
def advance(parts: Parts, first: int, stop: int, restart: int) -> bool:
    if not restart and permutation.next_order(parts.solution, first, stop):
        return True
    for place in range(first, stop):
        parts.solution[place] = max(BREAK, parts.high[first] + 1 + place - stop)
    return False


@compiled
def locate(parts: Parts, first: int, stop: int, learning: bool) -> None:
    """Note where each stop is now and, if `learning`, beside whom."""
    solution, before = parts.solution, BREAK
    for place in range(first, stop):
        here = solution[place]
        if here != BREAK:
            parts.places[first + here] = place
        if learning:
            _befriend(parts, first, here, before)
            _befriend(parts, first, before, here)
        before = here
    if learning:
        _befriend(parts, first, before, BREAK)


@inlined
def _befriend(parts: Parts, first: int, one: int, other: int) -> None:
    """Its two neighbours stand first, in either order. The longest unused partner goes."""
    if one != BREAK:
        partners = parts.partners[first + one]
        if partners[0] != other and partners[1] != other:
            rank = 2
            while rank < PARTNERS - 1 and partners[rank] != other:
                rank += 1
            moves.perform(partners, moves.INSERT, rank, 0)
            partners[0] = other


@inlined
def propose(
    parts: Parts, first: int, stop: int, style: int, a: int, number: int
) -> tuple[int, int, bool]:
    solution = parts.solution
    if style <= SWAP:
        kind, b, exists = permutation.propose(parts, first, stop, style, a, number)
        return kind, b, exists and solution[a] != solution[b]
    if solution[a] == BREAK:
        return moves.SWAP, a, False
    # The stop is to stand after the partner at b, or before it if the side is −1.
    side = 2 * below(parts.rng, 2) - 1
    b = _partner_place(parts, first, stop, solution[a], side)
    if b == a or b + side == a:
        return moves.SWAP, a, False
    way = 2 * below(parts.rng, 2) - 1  # in which the string that it leads goes on
    if style == TAILS:
        if _in_one_route(parts, a, b):
            return _reversal(a, b, side)
        mine = theirs = stop
    else:
        mine = 1 + int(_LONGEST_STRING * uniform(parts.rng) ** 2)
        theirs = (1 + int(_LONGEST_STRING * uniform(parts.rng) ** 2)) * (style == EXCHANGE)
    mine = _reach(parts, first, stop, a, way, mine)
    theirs = _reach(parts, first, stop, b + side, side, theirs)
    here, there = a if way > 0 else a - mine + 1, b + 1 if side > 0 else b - theirs
    apart = (here + mine <= min(b, there)) or (max(b + 1, there + theirs) <= here)
    return moves.STRINGS, moves.strings(way < 0, mine, there, theirs, way != side), apart


@inlined
def _partner_place(parts: Parts, first: int, stop: int, one: int, side: int) -> int:
    """For the depot it is a break, or the place just outside the row."""
    draw, other = uniform(parts.rng), parts.partners[first + one, below(parts.rng, PARTNERS)]
    if draw < _ANY:
        other = below(parts.rng, parts.high[first] + 2) - 1
    elif draw < _ANY + _SECOND_HAND and other != BREAK:
        other = parts.partners[first + other, below(parts.rng, PARTNERS)]
    if other != BREAK:
        return parts.places[first + other]
    place = first + below(parts.rng, stop - first)
    return place - side * _reach(parts, first, stop, place, -side, stop)


@inlined
def _reach(parts: Parts, first: int, stop: int, place: int, way: int, most: int) -> int:
    """How many stops of one route lie from that place on."""
    count = 0
    while count < most and first <= place < stop and parts.solution[place] != BREAK:
        count, place = count + 1, place + way
    return count


@inlined
def _in_one_route(parts: Parts, a: int, b: int) -> bool:
    place, way = a, 1 if b > a else -1
    while place != b and parts.solution[place] != BREAK:
        place += way
    return place == b


@inlined
def _reversal(a: int, b: int, side: int) -> tuple[int, int, bool]:
    """The 2-opt move that brings the stop at a beside the one at b."""
    return moves.REVERSE, b + side, (b - a) * side < 0
