"""Reads the values that a user has measured and tells an `Optimizer`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hbmols import limits
from hbmols.errors import InputError
from hbmols.problems.custom import returns
from hbmols.problems.custom.function import CONSTRAINTS, batch_outcomes
from hbmols.problems.numbers import Floats


def told_values(given: Any, count: int, names: Sequence[str], constraints: int) -> Floats:
    """A row for each of so many solutions, with NaN for each value that is of no use."""
    width = len(names) + constraints

    def of_row(row: Any) -> Any:
        failed = row is None or (isinstance(row, float) and np.isnan(row))
        return [np.nan] * width if failed else returns.in_order(row, names, constraints, "tell got")

    try:
        if returns.labels_of(given) is not None:
            table = np.array(of_row(given), np.float64).T
        elif count > 1 or (isinstance(given, list | tuple) and len(given) == 1):
            rows = given if isinstance(given, list | tuple) else np.asarray(given)
            table = np.array([np.ravel(of_row(row)) for row in rows], np.float64)
        else:
            table = np.array(of_row(given), np.float64)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"values must be rows of {width} numbers, and is {given!r:.100}."
        ) from None
    if table.shape != (count, width) and not (table.size == count * width and 1 in (count, width)):
        more = f" and {constraints} constraints" if constraints else ""
        raise InputError(
            f"values has the shape {table.shape}, and {count} rows with {len(names)} "
            f"objectives{more} need {(count, width)}."
        )
    return np.where(abs(table) <= limits.MAGNITUDE, table, np.nan).reshape(count, width)


def outcomes_of(values: Floats, signs: Sequence[int]) -> Floats:
    """As `function.py` defines them."""
    count = len(signs)
    listed = CONSTRAINTS * (values.shape[1] > count)
    outcomes = batch_outcomes(values[:, :count] * signs, values[:, count:], listed)
    unknown, violations = np.isnan(outcomes[:, :count]).any(axis=1), outcomes[:, count]
    failed = np.isnan(violations) | (unknown & (violations == 0))
    outcomes[unknown, :count] = outcomes[failed] = np.nan
    outcomes[failed, count] = np.inf
    return outcomes
