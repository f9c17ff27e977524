"""Reads what a user's function returns: by its labels if it has any, and otherwise in order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hbmols.errors import InputError
from hbmols.native.state import Array

_PLAIN = frozenset({int, float, np.int64, np.float64})


class NoValue(InputError):
    """The function gave no usable value for one solution. `on_failure="skip"` forgives that."""


def labels_of(returned: Any) -> list[Any] | None:
    """Those of a dict, a named tuple, a Series or a DataFrame, unless they only count places."""
    if isinstance(returned, Mapping):
        return list(returned)
    if isinstance(returned, tuple):
        return list(getattr(returned, "_fields", ())) or None
    if hasattr(returned, "iloc"):
        labels = list(returned.keys())
        return labels if any(isinstance(label, str) for label in labels) else None
    return None


def in_order(
    returned: Any, names: Sequence[str], constraints: int, came: str = "the function returned"
) -> Any:
    """Labelled values as a tuple: the objectives, and then the constraints. Others as they are."""
    labels = labels_of(returned)
    if labels is None:
        return returned
    values = dict(zip(labels, returned, strict=True)) if isinstance(returned, tuple) else returned
    known = {str(label).strip(): label for label in labels}
    missing = [name for name in names if name not in known]
    if len(missing) == len(names) and not isinstance(returned, Mapping):
        return returned
    if missing:
        raise InputError(
            f'{came} the labels {", ".join(known)}, and none is "{missing[0]}". '
            "Use the same names in objectives=."
        )
    others = [name for name in known if name not in names] if constraints else []
    return tuple(values[known[name]] for name in (*names, *others))


def numbers(who: str, returned: Any) -> list[Any]:
    """The values of one solution. A None among them becomes NaN."""
    if type(returned) in _PLAIN:
        return [returned]
    if type(returned) in (tuple, list) and _PLAIN.issuperset(map(type, returned)):
        return list(returned)
    if returned is None:
        raise NoValue(f"{who} returned None: it must return numbers.")
    if isinstance(returned, Mapping):
        returned = list(returned.values())
    if isinstance(returned, tuple | list):
        return [value for item in returned for value in _array(who, item).ravel().tolist()]
    return _array(who, returned).ravel().tolist()


def columns(who: str, returned: Any, count: int) -> list[Array]:
    """The values of `count` solutions, from a row for each, or from a tuple of columns."""
    if returned is None:
        raise NoValue(f"{who} returned None: it must return numbers.")
    if isinstance(returned, Mapping):
        returned = tuple(returned.values())
    found: list[Array] = []
    for item in returned if isinstance(returned, tuple) else (returned,):
        array = _array(who, item)
        if count == 1 and array.ndim < 2:  # as after `squeeze`
            array = array.reshape(1, -1)
        if array.ndim not in (1, 2) or len(array) != count:
            raise InputError(
                f"{who} got {count} solutions, and returned the shape {array.shape}. With "
                "batch=True it must return a row for each solution, or a tuple of columns."
            )
        found += list(array.reshape(count, -1).T)
    return found


def _array(who: str, returned: Any) -> Array:
    try:
        array = np.asarray(returned)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
        if array.dtype.kind in "biuf":
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{who} returned {returned!r:.200}: it must return numbers.")
