"""How long a step takes: setup + time, or setup + quantity × time per piece."""

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hbmols.errors import InputError, ask
from hbmols.io.table.cells import header_words, vocabulary
from hbmols.io.table.cells.header_words import role_of
from hbmols.io.table.cells.quantities import SKIPPED
from hbmols.io.table.cells.sheet import Column, as_text
from hbmols.io.table.columns.amounts import read_pieces
from hbmols.io.table.columns.chosen import chosen_columns
from hbmols.io.table.columns.roles import Roles, kind_of
from hbmols.io.table.columns.timeline import Timeline, ask_unit
from hbmols.io.table.options import TableOptions
from hbmols.io.table.shop.working_days import cells_in_working_days
from hbmols.messages import Answer, ending
from hbmols.problems.numbers import Floats
from hbmols.problems.shop.workshop import SECONDS_IN

_DECIMALS = 9  # 3 × 0.1 is 0.3


class Work:
    """The times in the columns of `roles`, in the plan's unit, with NaN for an empty cell."""

    def __init__(
        self,
        roles: Roles,
        durations: Sequence[Column],
        moments: Sequence[Column],
        closures: Sequence[Column],
        options: TableOptions,
    ) -> None:
        self.notices: list[str] = []
        self._roles, self._options = roles, options
        self.has_stated_mark = options["decimal"] is not None
        self._factors = {one: _take_units(one, units) for one, units in roles.unit_columns.items()}
        for column in durations:
            _refuse_working_days(column)
        self.timeline = Timeline(durations, moments, options, closures)
        roles.shown |= self.timeline.shown

    def of_rows(self, roles: Roles) -> "Work":
        """The same for other rows of the table."""
        other = copy.copy(self)
        other._roles = roles
        other._factors = {one: _take_units(one, units) for one, units in roles.unit_columns.items()}
        return other

    def times(self, column: Column) -> Floats:
        skipped = replace(column, cells=["" if cell in SKIPPED else cell for cell in column.cells])
        return self.timeline.times(skipped) * self._factors.get(column, 1)

    def total(self, role: str) -> Floats | float:
        """The sum of a role's columns, such as a wait and a transport, or 0."""
        return sum((np.nan_to_num(self.times(one)) for one in self._roles.all_of(role)), 0.0)

    def is_per_piece(self, column: Column) -> bool:
        """Whether the header of a machine's column says so, and there is a quantity."""
        pieces = vocabulary.split_per_piece(column.header)[1]
        said = pieces or role_of(column.header) == "time-per-piece"
        return bool(said) and self._has_quantity(column)

    def _has_quantity(self, times: Column) -> bool:
        """With none, each job is one piece, unless some column might hold the quantity."""
        if "quantity" in self._roles.named:
            return True
        spare = [one for one in self._roles.spare if _may_be_quantity(one)]
        if spare and "quantity" not in chosen_columns(self._options):
            doubt = f"{times} is for one piece, so which column holds the quantity?"
            none = Answer("None: each job is one piece", {"columns": {"quantity": None}})
            raise ask(times.sheet.label, doubt, [*(one.answer("quantity") for one in spare), none])
        notice = "No column holds a quantity, so each job is taken as one piece."
        self.notices += [notice] * (notice not in self.notices)
        return False

    def of_lots(self, column: Column, *, per_piece: bool) -> Floats:
        """A column's times for the whole quantity of each row."""
        times = self.times(column)
        if self._says_pieces(column):
            stated = (vocabulary.unit_in(cell) for cell in self._roles.unit_columns[column].cells)
            each = np.array([(one and one[1]) or 0 for one in stated])
            lots = self.quantities(column, (times > 0) & (each > 0)) / np.maximum(each, 1)
            return times * np.where(each > 0, lots, 1)
        if not per_piece:
            return times
        pieces: Floats | int = vocabulary.split_per_piece(column.header)[1] or 1
        if base := self._roles.named.get("base-quantity"):
            pieces = np.where((own := self._numbers(base)) > 0, own, pieces)
        return times * self.quantities(column, times > 0) / pieces

    def _says_pieces(self, column: Column) -> bool:
        """Whether each row says for itself if its time is for one piece."""
        units = self._roles.unit_columns.get(column)
        return bool(units and any((vocabulary.unit_in(c) or (0, 0))[1] for c in set(units.cells)))

    def of_steps(self) -> Floats:
        """The time of each row of a table of operations, without its setup."""
        named, stated = self._roles.named, self._options["per_piece"]
        lots = []
        if column := named.get("time-per-piece"):
            per_piece = stated is not False and self._has_quantity(column)
            lots.append((column, self.of_lots(column, per_piece=per_piece)))
        if column := named.get("rate"):
            lots.append((column, self._at_rate(column)))
        if column := named.get("time"):
            per_piece = not lots and bool(stated or (stated is None and "base-quantity" in named))
            lots.append((column, self.of_lots(column, per_piece=per_piece)))
            if len(lots) == 1:
                self.note_quantity(column, per_piece=per_piece)
        (first, times), *others = lots
        for column, own in others:
            # The other may be the step's total, and is often rounded.
            slack = 0.02 * own + 60 / SECONDS_IN[self.timeline.unit or "minutes"]
            gap = np.minimum(abs(own - times), abs(own - times - self.total("setup")))
            if (clash := np.flatnonzero((gap > slack) & (own > 0) & (times > 0))).size:
                doubt = f"this is not what the quantity and {first} come to. One must be left out."
                choices = [column.answer("ignore", str(first)), first.answer("ignore", str(column))]
                raise ask(column.place(int(clash[0])), doubt, choices)
            times = np.where((times > 0) | np.isnan(own), times, own)
        if column := named.get("concurrent"):
            times = times / np.where((own := self._numbers(column)) > 0, own, 1)
        return times

    def at_speed(self, speed: Column) -> Floats:
        """Each row's time on a machine that makes one piece in the unit of this header."""
        unit = header_words.rate_unit(speed.header) or ""
        if self.timeline.unit is None:
            raise ask_unit(speed.sheet.label, f"{speed} needs a unit.")
        pieces = self.quantities(speed, np.ones(len(self._roles.named["machine"].cells), bool))
        return pieces * SECONDS_IN[unit] / SECONDS_IN[self.timeline.unit]

    def note_quantity(self, times: Column, *, per_piece: bool) -> None:
        if marked := [one for one in self._roles.unit_columns if self._says_pieces(one)]:
            units = self._roles.unit_columns[marked[0]]
            self.notices.append(f"{units} says which times are multiplied by the quantity.")
        elif quantity := self._roles.named.get("quantity"):
            is_open = (
                self._roles.of_products and not per_piece and self._options["per_piece"] is None
            )
            if is_open and set(self._numbers(quantity).tolist()) != {1}:
                doubt = f"the orders have quantities. What is a time in {times} for?"
                piece = Answer("One piece", {"per_piece": True}, times.samples)
                raise ask(
                    times.sheet.label, doubt, [piece, Answer("A whole order", {"per_piece": False})]
                )
            self.notices.append(
                f"Each time is taken for one piece, and is multiplied by {quantity}."
                if per_piece
                else f"Each time is taken for the whole job, and is not multiplied by {quantity}. "
                "If it is for one piece, add " + ending(per_piece=True)
            )

    def _at_rate(self, column: Column) -> Floats:
        unit, rates = header_words.rate_unit(column.header), self._numbers(column)
        if self.timeline.unit is None or unit is None:
            raise ask_unit(column.sheet.label, f"{column} needs a unit.")
        lots = self.quantities(column, rates > 0) / np.where(rates > 0, rates, np.nan)
        return lots * SECONDS_IN[unit] / SECONDS_IN[self.timeline.unit]

    def quantities(
        self, times: Column, needed: NDArray[np.bool_], why: str = "is for one piece"
    ) -> Floats:
        """Each row's, which those that are `needed` for the column `times` must have."""
        column = self._roles.named.get("quantity")
        if column is None:
            raise InputError(
                f"{times.sheet.label}: {times} {why}, and no column holds the quantity. "
                'Add a column "Quantity", or name one with '
                + ending(columns={"quantity": "HEADER"})
            )
        quantities = self._numbers(column)
        if (missing := np.flatnonzero(needed & np.isnan(quantities))).size:
            raise column.error(
                int(missing[0]), f"the quantity is missing, and {times} {why}. Type it."
            )
        return np.nan_to_num(quantities)

    def _numbers(self, column: Column) -> Floats:
        return read_pieces(column, self._options["decimal"], self.timeline.mark)


def _refuse_working_days(column: Column) -> None:
    """Only a wait can count them. On the clock, they would end too soon."""
    for cell in cells_in_working_days(column)[:1]:
        cause = "counts working days, as only the wait after a step can."
        raise column.error_at(cell, f"{cause} Type hours, or days on the clock.")


def _may_be_quantity(column: Column) -> bool:
    """Numbers that no header explains. Advice to take a setup for it would give a wrong plan."""
    header = column.header
    timed = header_words.has_time_word(header) or header_words.unit_of(header)
    named = role_of(header) not in ("", "quantity") or vocabulary.is_setup(header)
    known = timed or named or vocabulary.is_identifier(header) or vocabulary.is_measure(header)
    is_for_one = vocabulary.split_per_piece(header)[1]  # as a cost is
    return kind_of(column) == "numbers" and not (known or is_for_one)


def tidy(times: Floats) -> Floats:
    """Without the noise that products and sums of decimals leave."""
    rounded = np.round(times, _DECIMALS)
    return np.where(abs(rounded - times) <= 1e-14 * abs(times), rounded, times)


def _take_units(times: Column, units: Column) -> Floats:
    """Give a column the smallest of its rows' units, and return what each row's is in that."""
    named = {cell: (vocabulary.unit_in(cell) or (None,))[0] for cell in set(units.cells)}
    if not any(named.values()):
        return np.ones(len(units.cells))
    seconds = np.array([SECONDS_IN.get(named[cell] or "", 0) for cell in units.cells])
    for at in np.flatnonzero(seconds == 0).tolist():
        if times.cells[at] not in SKIPPED and as_text(times.cells[at]).strip("0.,"):
            raise units.error(at, f"the unit of {times} is missing. Type it, such as min or h.")
    times.unit = min(filter(None, named.values()), key=SECONDS_IN.__getitem__, default=times.unit)
    return seconds / SECONDS_IN[times.unit or "seconds"]
