"""What the steps so far hold: each machine's sequence, and each resource's use over time."""

import numpy as np

from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.shop.general.resources.attendance import FAR
from hbmols.problems.shop.general.resources.plans import Listing

# The columns of a booking. STEP is its first, and ROOM is what the load can still take.
START, END, TIME, FAMILY, ROOM, STEP = range(6)
_COLUMNS = 6
# Of a resource's edges, those for the changes of shift that its steps span.
_MOST_SPARE_EDGES = 2**20


class Bookings(State):
    """A machine's rows are from `first_row` to `row_stop`, and a resource's edges likewise."""

    rows: Array
    first_row: Array
    row_stop: Array
    edges: Array  # each resource's begin with 0, and end with FAR
    used: Array  # from that edge on
    first_edge: Array
    edge_stop: Array
    changeover: int  # in all sequences
    place: int  # how much of the list is booked
    overflowed: bool  # whether a resource had more edges than there is room for


def new_bookings(listing: Listing, count: int) -> tuple[Bookings, ...]:
    shop, resources = listing.shop, listing.resources
    pairs = np.unique(shop.machine * shop.steps + shop.step_of_mode)
    rows = np.bincount(pairs // shop.steps, minlength=len(shop.calendars))
    first_row, first_edge = np.cumsum([0, *rows]), np.cumsum([0, *_edges(listing)])
    return tuple(
        Bookings(
            rows=zeros((first_row[-1], _COLUMNS), np.int64),
            first_row=aligned(first_row, np.int64),
            row_stop=zeros(len(rows), np.int64),
            edges=zeros(first_edge[-1], np.int64),
            used=zeros(first_edge[-1], np.int64),
            first_edge=aligned(first_edge, np.int64),
            edge_stop=zeros(len(resources.names), np.int64),
        )
        for _ in range(count)
    )


def _edges(listing: Listing) -> list[int]:
    """How many each resource can come to have."""
    shop, resources, attendance = listing.shop, listing.resources, listing.resources.attendance
    steps, work = np.zeros((2, len(resources.names) + 1))
    longest = np.maximum.reduceat(shop.time, shop.first_mode[:-1]).tolist()
    for step, demands in enumerate(resources.demands):
        workers = resources.worker[slice(*shop.first_mode[step : step + 2])].tolist()
        able = list({*workers, *(one for able in {d.able for d in demands} for one in able)})
        steps[able] += 1
        work[able] += longest[step]
    # A step has three edges of its own, and one at either end of each whole period that it spans.
    shortest = np.diff(attendance.edges).min()
    spanned = np.minimum(2 * work // shortest + 4 * steps, _MOST_SPARE_EDGES) * attendance.dated
    return (8 + 4 * steps + spanned)[:-1].astype(np.int64).tolist()


@compiled
def clear(bookings: Bookings) -> None:
    for machine in range(len(bookings.row_stop)):
        bookings.row_stop[machine] = bookings.first_row[machine]
    for resource in range(len(bookings.edge_stop)):
        first = bookings.first_edge[resource]
        bookings.edges[first], bookings.edges[first + 1] = 0, FAR
        bookings.used[first] = bookings.used[first + 1] = 0
        bookings.edge_stop[resource] = first + 2
    bookings.changeover = bookings.place = 0
    bookings.overflowed = False


@compiled
def copy(source: Bookings, target: Bookings) -> None:
    for machine in range(len(source.row_stop)):
        target.row_stop[machine] = source.row_stop[machine]
        for row in range(source.first_row[machine], source.row_stop[machine]):
            for column in range(_COLUMNS):
                target.rows[row, column] = source.rows[row, column]
    for resource in range(len(source.edge_stop)):
        target.edge_stop[resource] = source.edge_stop[resource]
        for edge in range(source.first_edge[resource], source.edge_stop[resource]):
            target.edges[edge], target.used[edge] = source.edges[edge], source.used[edge]
    target.changeover, target.place = source.changeover, source.place
    target.overflowed = source.overflowed


@inlined
def open_row(bookings: Bookings, machine: int, row: int) -> None:
    """Move the machine's rows from that one on."""
    for later in range(bookings.row_stop[machine], row, -1):
        for column in range(_COLUMNS):
            bookings.rows[later, column] = bookings.rows[later - 1, column]
    bookings.row_stop[machine] += 1


@inlined
def edge_at(bookings: Bookings, resource: int, moment: int, hint: int) -> int:
    """The last edge that is not after the moment. `hint` is one shortly before, or negative."""
    edges = bookings.edges
    if hint < 0 or edges[hint] > moment:
        hint = bookings.edge_stop[resource] - 2
        while edges[hint] > moment and hint - 8 >= bookings.first_edge[resource]:
            hint -= max(8, (hint - bookings.first_edge[resource]) >> 4)
        if edges[hint] > moment:
            hint = bookings.first_edge[resource]
    while edges[hint + 1] <= moment:
        hint += 1
    return hint


@inlined
def first_fit(
    bookings: Bookings, edge: int, end: int, spare: int, work: int, close: int
) -> tuple[int, int]:
    """0 if no more than `spare` is in use from the edge up to `end`.

    Otherwise the first moment after that from which this holds for `work` or until `close`.
    Second comes the edge of that moment.
    """
    edges, used, free, found = bookings.edges, bookings.used, 0, edge
    while edges[edge] < end:
        if used[edge] > spare:
            free, found = edges[edge + 1], edge + 1
            end = min(free + work, close)
        edge += 1
    return min(free, close), found


@inlined
def add(bookings: Bookings, resource: int, edge: int, begin: int, end: int, amount: int) -> None:
    """`edge` is that of `begin`."""
    edges, used, stop = bookings.edges, bookings.used, bookings.edge_stop[resource]
    if stop + 2 > bookings.first_edge[resource + 1]:
        bookings.overflowed = True
        return
    last = edge
    while edges[last + 1] < end:
        last += 1
    before = int(edges[edge] < begin)
    new = before + int(edges[last + 1] > end)
    if new:
        for at in range(stop - 1, last, -1):
            edges[at + new], used[at + new] = edges[at], used[at]
        if new > before:
            edges[last + new], used[last + new] = end, used[last]
        bookings.edge_stop[resource] = stop + new
    for at in range(last, edge - 1, -1):
        edges[at + before], used[at + before] = max(edges[at], begin), used[at] + amount
