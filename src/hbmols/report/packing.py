"""Data in the compact forms that `templates/parts/unpack.js` reads."""

import base64
import json
import zlib
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray


class Packed(TypedDict):
    """Columns of whole numbers, deflated together."""

    layout: list[tuple[int, int, int]]  # of each: its length, its least value, its bytes a value
    deflated: str


def pack_columns(*columns: NDArray) -> Packed:
    """Each column less its least value, a byte at a time, since like bytes deflate best."""
    layout, planes = [], []
    for values in columns:
        least = int(values.min()) if len(values) else 0
        above = (values - least).astype("<u8")
        width = (int(above.max(initial=0)).bit_length() + 7) // 8
        layout.append((len(values), least, width))
        planes.append(above.view(np.uint8).reshape(-1, 8)[:, :width].T.tobytes())
    return {"layout": layout, "deflated": _deflated(b"".join(planes))}


def pack_json(value: Any) -> str:
    """Any JSON value, deflated."""
    return _deflated(json.dumps(value, separators=(",", ":")).encode())


def pack_floats(values: NDArray) -> str:
    """The bytes of a JavaScript Float64Array."""
    return base64.b64encode(values.astype("<f8").tobytes()).decode("ascii")


def _deflated(data: bytes) -> str:
    # Higher levels take several times as long, and save a few percent.
    return base64.b64encode(zlib.compress(data, 4)).decode("ascii")
