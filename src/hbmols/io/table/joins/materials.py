"""A bill of materials: which parts go into which, and how many."""

import graphlib
from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hbmols.errors import InputError
from hbmols.io.table.cells import header_words, material_words
from hbmols.io.table.cells.sheet import Column, as_text, listed, quoted
from hbmols.io.table.columns.amounts import read_pieces
from hbmols.io.table.columns.layout import Table
from hbmols.io.table.columns.links import may_be_key, row_keys, values_of
from hbmols.io.table.columns.roles import kind_of
from hbmols.io.table.joins.lookups import role_in, roles_in

_NEVER_IN_A_BILL = {"machine", "time", "time-per-piece", "due", "release"}


@dataclass
class Materials:
    """The columns of such a table."""

    table: Table
    parent: Column
    part: Column
    quantity: Column | None
    base: Column | None  # how many of the parent the quantity is for


def find_materials(
    table: Table, items: Container[str], ordered: Container[str]
) -> Materials | None:
    """The bill in a table, if it has one. The `items` have routes, and some are `ordered`."""
    named = material_words.is_bill_name(table.sheet.name)
    if roles_in(table) & _NEVER_IN_A_BILL or any(map(header_words.is_order, table.columns)):
        return None
    amounts = [c for c in table.columns if kind_of(c) == "numbers" and _is_amount(c)]
    keys = [c for c in table.columns if c not in amounts and may_be_key(c) and _may_name_parts(c)]
    routed = [one for one in keys if any(value in items for value in values_of(one))]
    pair = _parent_and_part(keys, routed, ordered)
    headed = any(material_words.side_of(one.header) == "part" for one in keys)
    if pair is None or not (amounts or headed or named):
        if named and len(table.columns) > 1:
            raise InputError(
                f"{table.sheet.label}: found no bill of materials for the routes. It needs the "
                'columns "Parent", "Component" and "Quantity", with parents that have routes.'
            )
        return None
    base = next((one for one in amounts if role_in(one) == "base-quantity"), None)
    amounts = [one for one in amounts if one is not base]
    spare = [c for c in table.columns if kind_of(c) == "numbers" and c not in (*pair, base)]
    if len(amounts) > 1 or (not amounts and any(map(_may_be_amount, spare))):
        raise InputError(
            f"{table.sheet.label}: it is not clear which of {listed(amounts or spare)} says how "
            'many of a part go into its parent. Head that one alone "Quantity".'
        )
    return Materials(table, *pair, next(iter(amounts), None), base)


def _is_amount(column: Column) -> bool:
    return not column.is_ignored and material_words.is_amount(column.header)


def _may_be_amount(column: Column) -> bool:
    return not (column.is_ignored or role_in(column) or material_words.is_place(column.header))


def _may_name_parts(column: Column) -> bool:
    headed = header_words.is_item(column) or material_words.side_of(column.header)
    return bool(headed) or kind_of(column) != "numbers"


def _parent_and_part(
    keys: Sequence[Column], routed: Sequence[Column], ordered: Container[str]
) -> tuple[Column, Column] | None:
    """By their headers, or else by which of them holds what is ordered."""

    def as_parent(column: Column) -> tuple[int, int, int]:
        side = {"parent": 1, "part": -1}.get(material_words.side_of(column.header), 0)
        return side, sum(value in ordered for value in values_of(column)), -column.index

    parents = [one for one in routed if as_parent(one)[0] >= 0]
    # The top of a bill may be a kit with no route.
    parents = parents or [one for one in keys if routed and as_parent(one)[0] > 0]
    if not parents:
        return None
    parent = max(parents, key=as_parent)
    parts = [
        one
        for one in keys
        if one is not parent and one.cells != parent.cells and as_parent(one)[0] <= 0
        if one in routed or as_parent(one)[0] < 0 or _is_bought(one, parent)
    ]
    return (parent, min(parts, key=lambda c: (c not in routed, as_parent(c)[0]))) if parts else None


def _is_bought(column: Column, parent: Column) -> bool:
    """Such as "Material" beside "Product", on a sheet that is called a bill."""
    stated = material_words.is_bill_name(column.sheet.name) or material_words.side_of(parent.header)
    return bool(stated) and header_words.is_item(column)


class Bill:
    """The parts that must be made for a product. One with parts and no route is passed through."""

    def __init__(
        self, materials: Materials, routed: Container[Hashable], decimal: str | None
    ) -> None:
        self._materials, self._routed = materials, routed
        parents = row_keys([replace(materials.parent, role="job", rank=0)])
        parts = row_keys([replace(materials.part, role="")])
        self.names = {
            part: " ".join(as_text(cell).split())
            for part, cell in zip(parts, materials.part.cells, strict=True)
        }
        self._rows = {pair: at for at, pair in enumerate(zip(parents, parts, strict=True))}
        self._parts: dict[Hashable, dict[Hashable, float]] = {}
        for parent, part, amount in zip(parents, parts, self._amounts(decimal), strict=True):
            if parent and part and amount:
                own = self._parts.setdefault(parent, {})
                own[part] = own.get(part, 0) + amount
        self._place = {item: at for at, item in enumerate(self._parents_first())}
        self.bought: dict[Hashable, None] = {}

    def _amounts(self, decimal: str | None) -> list[float]:
        quantity, base = self._materials.quantity, self._materials.base
        if quantity is None:
            return [1.0] * len(self._materials.part.cells)
        amounts = read_pieces(quantity, decimal)
        for at in np.flatnonzero(np.isnan(amounts)).tolist():
            if self._materials.part.cells[at] != "":
                raise quantity.error(at, "the quantity is missing. Type how many go into one.")
        if base:
            amounts /= np.where((pieces := read_pieces(base, decimal)) > 0, pieces, 1)
        return amounts.tolist()

    def _parents_first(self) -> list[Hashable]:
        try:
            return list(graphlib.TopologicalSorter(self._parts).static_order())[::-1]
        except graphlib.CycleError as error:
            circle, column = error.args[1][::-1], self._materials.part
            rows = [self._rows[pair] for pair in pairwise(circle)]
            walk = ", which needs ".join(
                f"{quoted(column.cells[at])} (row {column.rows[at]})" for at in rows[:20]
            )
            raise column.error(
                rows[0],
                f"parts go into each other in a circle: {quoted(self.names[circle[0]])} needs "
                f"{walk}{', and so on' * (len(rows) > 20)}. Remove one of these.",
            ) from None

    def is_part(self, item: Hashable) -> bool:
        return item in self.names

    def made_for(self, product: Hashable) -> dict[Hashable, tuple[float, list[Hashable]]]:
        """The product and each part with a route: how many go into one, and the parts it awaits."""
        reached, open_ = {product}, [product]
        while open_:
            new = self._parts.get(open_.pop(), {}).keys() - reached
            reached |= new
            open_ += new
        order = sorted(reached, key=lambda item: self._place.get(item, -1))
        amounts = dict.fromkeys(order, 0.0) | {product: 1.0}
        for item in order:
            for part, amount in self._parts.get(item, {}).items():
                amounts[part] += amounts[item] * amount
        awaited: dict[Hashable, dict[Hashable, None]] = {}
        for item in reversed(order):
            awaited[item] = {}
            for part in self._parts.get(item, ()):
                awaited[item] |= {part: None} if part in self._routed else awaited[part]
                if part not in self._routed and part not in self._parts:
                    self.bought[part] = None
        made = (item for item in reversed(order) if item == product or item in self._routed)
        return {item: (amounts[item], list(awaited[item])) for item in made}
