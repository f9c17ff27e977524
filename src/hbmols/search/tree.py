"""A balanced tree of bounding boxes over points, for dominance queries.

It is the ND-Tree of Jaszkiewicz and Lust (2018) with the splits of a B-tree. A node has up to
FANOUT entries, stored objective by objective, so that a query tests them all with a few vectors.
"""

import numpy as np

from hbmols.native import lanes
from hbmols.native.state import Array, State, aligned, compiled, inlined, zeros
from hbmols.problems.kernel import VOID

FANOUT = 16
NONE = -1
# More than the height of any tree that fits in memory.
MAX_HEIGHT = 24


class Tree(State):
    low: Array  # [node, objective, entry]: the best corner of the entry's box; VOID if unused
    high: Array  # the worst corner; −VOID if unused
    child: Array  # [node, entry]: a node or, in a leaf, the point's slot
    count: Array  # [node]: entries in use
    parent: Array
    height: Array  # [node]: 0 for a leaf
    root: int
    used: int  # nodes ever handed out
    recycled: Array  # nodes to hand out again
    recycled_count: int
    scale: Array  # [objective]: about 1 / its range, so that boxes can be compared
    stack: Array
    keys: Array  # scratch: a number an entry
    visits: int  # nodes looked at, as a measure of work


def new_tree(objectives: int, nodes: int) -> Tree:
    return Tree(
        low=zeros((nodes, objectives, FANOUT)),
        high=zeros((nodes, objectives, FANOUT)),
        child=zeros((nodes, FANOUT), np.int32),
        count=zeros(nodes, np.int32),
        parent=zeros(nodes, np.int32),
        height=zeros(nodes, np.int32),
        recycled=zeros(nodes, np.int32),
        scale=aligned(np.ones(objectives), np.float64),
        stack=zeros(FANOUT * MAX_HEIGHT, np.int32),
        keys=zeros(FANOUT),
    )


@compiled
def clear(tree: Tree) -> None:
    tree.used = tree.recycled_count = 0
    tree.root = _new_node(tree, 0, NONE)


@inlined
def spare_nodes(tree: Tree) -> int:
    return len(tree.count) - tree.used + tree.recycled_count


@inlined
def at_most(corners: Array, point: Array) -> int:
    """The bits of the entries whose corner is nowhere above the point."""
    found = 0
    for at in range(0, FANOUT, lanes.width(corners)):
        mask = lanes.load(corners[0], at) <= point[0]
        for k in range(1, len(corners)):
            mask &= lanes.load(corners[k], at) <= point[k]
        found |= lanes.bits(mask) << at
    return found


@inlined
def at_least(corners: Array, point: Array) -> int:
    """The bits of the entries whose corner is nowhere below the point."""
    found = 0
    for at in range(0, FANOUT, lanes.width(corners)):
        mask = lanes.load(corners[0], at) >= point[0]
        for k in range(1, len(corners)):
            mask &= lanes.load(corners[k], at) >= point[k]
        found |= lanes.bits(mask) << at
    return found


@inlined
def push_children(tree: Tree, node: int, entries: int, top: int) -> int:
    """Put the children of those bits on the stack. Returns its new height."""
    while entries:
        tree.stack[top] = tree.child[node, lanes.lowest_bit(entries)]
        entries &= entries - 1
        top += 1
    return top


@compiled
def find_cover(tree: Tree, point: Array) -> int:
    """Where a point that is nowhere worse stands, as leaf × FANOUT + entry, or NONE."""
    tree.stack[0] = tree.root
    top = 1
    while top:
        top -= 1
        node = tree.stack[top]
        tree.visits += 1
        entries = at_most(tree.low[node], point)
        if tree.height[node]:
            top = push_children(tree, node, entries, top)
        elif entries:
            return node * FANOUT + lanes.lowest_bit(entries)
    return NONE


@compiled
def remove_covered(tree: Tree, point: Array, slots: Array) -> int:
    """Remove the points that are nowhere better, and list their slots. Returns how many."""
    tree.stack[0] = tree.root
    top, removed = 1, 0
    while top:
        top -= 1
        node = tree.stack[top]
        tree.visits += 1
        entries = at_least(tree.high[node], point)
        if tree.height[node]:
            top = push_children(tree, node, entries, top)
        elif entries:
            for entry in range(tree.count[node] - 1, -1, -1):
                if entries >> entry & 1:
                    slots[removed] = tree.child[node, entry]
                    removed += 1
                    _drop_entry(tree, node, entry)
            _shrink(tree, node)
    return removed


@compiled
def insert(tree: Tree, point: Array, slot: int) -> None:
    """Add a point. There must be MAX_HEIGHT spare nodes."""
    node = tree.root
    while tree.height[node]:
        entry = _closest_entry(tree, node, point)
        for k in range(len(tree.scale)):
            tree.low[node, k, entry] = min(tree.low[node, k, entry], point[k])
            tree.high[node, k, entry] = max(tree.high[node, k, entry], point[k])
        node = tree.child[node, entry]
    entry = tree.count[node]
    tree.count[node] += 1
    tree.child[node, entry] = slot
    for k in range(len(tree.scale)):
        tree.low[node, k, entry] = tree.high[node, k, entry] = point[k]
    while tree.count[node] == FANOUT:
        _split(tree, node)
        node = tree.parent[node]


@compiled
def cheapest(tree: Tree, weights: Array) -> int:
    """The slot of a point of least weighted sum, by branch and bound."""
    tree.stack[0] = tree.root
    top, best, least = 1, NONE, np.inf
    while top:
        top -= 1
        node = tree.stack[top]
        tree.visits += 4
        bottom, lowest = top, np.inf
        for entry in range(tree.count[node]):
            bound = 0.0
            for k in range(len(tree.scale)):
                bound += weights[k] * tree.low[node, k, entry]
            if bound < least and not tree.height[node]:
                best, least = tree.child[node, entry], bound
            elif bound < least:
                tree.stack[top] = tree.child[node, entry]
                # The most promising child stays on top.
                if top > bottom and bound >= lowest:
                    tree.stack[top], tree.stack[top - 1] = tree.stack[top - 1], tree.stack[top]
                top, lowest = top + 1, min(lowest, bound)
    return best


@compiled
def extent(tree: Tree, node: int, k: int) -> tuple[float, float]:
    """The least and the greatest value of an objective under a node."""
    lows, highs = tree.low[node, k], tree.high[node, k]
    low, high = lanes.load(lows, 0), lanes.load(highs, 0)
    for at in range(lanes.width(lows), FANOUT, lanes.width(lows)):
        low, high = (
            lanes.minimum(low, lanes.load(lows, at)),
            lanes.maximum(high, lanes.load(highs, at)),
        )
    return lanes.smallest(low), -lanes.smallest(0.0 - high)


@inlined
def _closest_entry(tree: Tree, node: int, point: Array) -> int:
    """The entry whose box grows least by the point; among those, a small one."""
    tree.visits += 3
    for at in range(0, FANOUT, lanes.width(tree.keys)):
        cost = lanes.splat(tree.keys, 0.0)
        for k in range(len(tree.scale)):
            low, high = lanes.load(tree.low[node, k], at), lanes.load(tree.high[node, k], at)
            grown = lanes.maximum(high, point[k]) - lanes.minimum(low, point[k])
            cost += (grown - (high - low) * 0.9) * tree.scale[k]
        lanes.store(tree.keys, at, cost)
    best = 0
    for entry in range(1, tree.count[node]):
        best = entry if tree.keys[entry] < tree.keys[best] else best
    return best


@compiled
def _new_node(tree: Tree, height: int, parent: int) -> int:
    if tree.recycled_count:
        tree.recycled_count -= 1
        node = tree.recycled[tree.recycled_count]
    else:
        node = tree.used
        tree.used += 1
    tree.count[node], tree.height[node], tree.parent[node] = 0, height, parent
    for k in range(len(tree.scale)):
        for entry in range(FANOUT):
            tree.low[node, k, entry], tree.high[node, k, entry] = VOID, -VOID
    return node


@compiled
def _copy_entry(tree: Tree, source: int, entry: int, target: int, place: int) -> None:
    tree.child[target, place] = tree.child[source, entry]
    for k in range(len(tree.scale)):
        tree.low[target, k, place] = tree.low[source, k, entry]
        tree.high[target, k, place] = tree.high[source, k, entry]


@compiled
def _drop_entry(tree: Tree, node: int, entry: int) -> None:
    """The last entry takes its place."""
    last = tree.count[node] = tree.count[node] - 1
    _copy_entry(tree, node, last, node, entry)
    for k in range(len(tree.scale)):
        tree.low[node, k, last], tree.high[node, k, last] = VOID, -VOID


@compiled
def _fit(tree: Tree, node: int) -> int:
    """Write the node's box into its parent, in a new entry if it has none. Returns the entry."""
    parent, entry = tree.parent[node], 0
    tree.visits += 3
    while entry < tree.count[parent] and tree.child[parent, entry] != node:
        entry += 1
    tree.child[parent, entry] = node
    tree.count[parent] = max(tree.count[parent], entry + 1)
    for k in range(len(tree.scale)):
        tree.low[parent, k, entry], tree.high[parent, k, entry] = extent(tree, node, k)
    return entry


@compiled
def _shrink(tree: Tree, node: int) -> None:
    """Tighten the boxes above a node that lost entries, and release the nodes that are empty."""
    while node != tree.root:
        entry = _fit(tree, node)
        if not tree.count[node]:
            _drop_entry(tree, tree.parent[node], entry)
            tree.recycled[tree.recycled_count] = node
            tree.recycled_count += 1
        node = tree.parent[node]
    if not tree.count[node]:
        tree.height[node] = 0


@compiled
def _split(tree: Tree, node: int) -> None:
    """Move the upper half of a full node, along its longest side, to a new sibling."""
    axis, longest = 0, -1.0
    for k in range(len(tree.scale)):
        low, high = extent(tree, tree.root, k)
        tree.scale[k] = 1 / (high - low) if high > low else 0.0
        low, high = extent(tree, node, k)
        if (high - low) * tree.scale[k] > longest:
            axis, longest = k, (high - low) * tree.scale[k]
    if node == tree.root:
        tree.root = tree.parent[node] = _new_node(tree, tree.height[node] + 1, NONE)
    sibling = _new_node(tree, tree.height[node], tree.parent[node])
    lows, highs = tree.low[node, axis], tree.high[node, axis]
    for place in range(FANOUT // 2):
        top = 0
        for entry in range(1, tree.count[node]):
            top = entry if lows[entry] + highs[entry] > lows[top] + highs[top] else top
        _copy_entry(tree, node, top, sibling, place)
        if tree.height[node]:
            tree.parent[tree.child[node, top]] = sibling
        _drop_entry(tree, node, top)
    tree.count[sibling] = FANOUT // 2
    tree.visits += 30
    _fit(tree, node)
    _fit(tree, sibling)
