"""JSON from a file, parsed within limits."""

import json
from typing import Any, NoReturn

import numpy as np

from hbmols import limits
from hbmols.errors import InputError

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def parse_json(text: str) -> Any:
    """The value of a JSON text, unless it is too deep or too large to hold in memory."""
    _check_structure(text)
    try:
        return json.loads(text, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno} is not valid JSON: "
            f"{error.msg.removesuffix(' at').lower()}. The file may be cut short or damaged."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits.") from None


def _refuse_constant(word: str) -> NoReturn:
    raise InputError(f"{word} is not a number that JSON allows.")


def _check_structure(text: str) -> None:
    data = text.encode("utf-8", "replace")
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(data.translate(None, _NOT_STRUCTURE), np.uint8)
    head = marks[: 2 * limits.JSON_PARTS]
    outside = head[~np.logical_xor.accumulate(head == ord('"'))]
    steps = np.isin(outside, list(b"[{")).astype(np.int8) - np.isin(outside, list(b"]}"))
    if np.cumsum(steps).max(initial=0) > limits.NESTING:
        raise InputError(f"the JSON is nested past the limit of {limits.NESTING} levels.")
    if len(marks) > len(head):
        raise InputError(f"the JSON is past the limit of {limits.JSON_PARTS:,} lists and texts.")
    if data.count(b",") > limits.JSON_VALUES:
        raise InputError(f"the JSON is past the limit of {limits.JSON_VALUES:,} values.")
