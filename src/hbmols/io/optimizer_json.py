"""The saved optimizer: what was asked and told, in order. docs/formats.md describes its fields."""

import json
from typing import Any, NamedTuple

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.fields import Fields
from hbmols.io.json_text import parse_json
from hbmols.io.text import PathLike, decode, read_bytes
from hbmols.native.state import Array
from hbmols.problems.custom.outline import Outline
from hbmols.problems.numbers import Floats
from hbmols.version import __version__

# The key differs from a run's "format", so that no version takes this file for a run.
_KEY, FORMAT = "optimizer_format", 1


class Event(NamedTuple):
    rows: Array
    values: Floats | None  # as they were told, with NaN for a failure; None where rows were asked


class Journal(NamedTuple):
    outline: Outline
    constraints: int
    seed: int
    events: list[Event]


def dump_journal(journal: Journal) -> bytes:
    head = {
        _KEY: FORMAT,
        "version": __version__,
        "objectives": journal.outline.objectives,
        **journal.outline.to_data(),
        "constraints": journal.constraints,
        "seed": journal.seed,
    }
    lines = "".join(f'"{key}": {json.dumps(value)},\n' for key, value in head.items())
    events = ",\n".join(json.dumps(_event_data(event)) for event in journal.events)
    return f'{{\n{lines}"events": [\n{events}]\n}}\n'.encode("ascii")


def _event_data(event: Event) -> dict[str, Any]:
    if event.values is None:
        return {"asked": event.rows.tolist()}
    values = [[value if value == value else None for value in row] for row in event.values.tolist()]
    return {"told": event.rows.tolist(), "values": values}


def load_journal(path: PathLike) -> Journal:
    """Anything that is not a whole, valid journal raises InputError."""
    text, _ = decode(read_bytes(path, limits.RUN_BYTES), str(path))
    with located(path):
        document = parse_json(text) if text.lstrip().startswith("{") else None
        if not isinstance(document, dict) or _KEY not in document:
            raise InputError("this is not a saved optimizer. `optimizer.save(path)` writes one.")
        data = Fields(document)
        if not 1 <= data.count(_KEY) <= FORMAT:
            raise InputError(
                f"the optimizer is saved in format {data.count(_KEY)}, and this version of hbmols "
                f"reads format {FORMAT}. Upgrade hbmols to open it."
            )
        outline = Outline.from_data(data, data.texts("objectives"))
        width = len(outline.objectives) + data.count("constraints")
        events = [
            _event(item, outline, width, at) for at, item in enumerate(data.children("events"))
        ]
        return Journal(outline, data.count("constraints"), data.count("seed"), events)


def _event(data: Fields, outline: Outline, width: int, number: int) -> Event:
    space, key = outline.space, "told" if data.has("told") else "asked"
    rows = data.array(key, None, space.size, whole=not space.is_real)
    with located(f'"events[{number}]"'):
        rows = space.checked(rows)
    if key == "asked":
        return Event(rows, None)
    return Event(rows, np.array(data.array("values", len(rows), width, gaps=True)))
