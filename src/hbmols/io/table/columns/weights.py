"""The jobs' weights, from a column of weights or of priorities."""

import re

import numpy as np

from hbmols.io.table.cells.quantities import BLANKS, read_quantity
from hbmols.io.table.cells.sheet import Cell, Column, as_text, listed
from hbmols.io.table.cells.vocabulary import fold
from hbmols.messages import ending
from hbmols.problems.numbers import Floats

_LEVELS = {
    word: weight
    for weight, words in enumerate(
        (
            "c low niedrig gering basse bas faible baja bajo",
            "b medium med normal standard mittel moyenne moyen normale media medio",
            "a high hoch haute haut elevee alta alto",
            "urgent rush critical dringend eilig urgente critique",
        ),
        start=1,
    )
    for word in words.split()
}
_RANK = re.compile(r"p(?:rio)? ?(\d{1,3})")
_CURE = "Type a number such as 2, or low, medium, high or urgent in every row."


def read_weights(
    column: Column, role: str, direction: str | None, mark: str | None
) -> tuple[Floats, list[str]]:
    """The weights, and notices that say how they were taken."""
    cells = [cell for cell in dict.fromkeys(column.cells) if cell not in BLANKS]
    words = {cell: fold(as_text(cell)) for cell in cells}
    notices = []
    values: dict[Cell, float]
    if cells and all(word in _LEVELS for word in words.values()):
        values = {cell: _LEVELS[word] for cell, word in words.items()}
        notices.append(f"{column} gives these weights: {_pairs(values)}.")
    else:
        ranks = {cell: found for cell, word in words.items() if (found := _RANK.fullmatch(word))}
        values = {c: int(ranks[c][1]) if c in ranks else _number(column, c, mark) for c in cells}
        ranked = bool(ranks) or fold(column.header) in ("rank", "rang")
        if values and (direction == "1-first" or (ranked and direction is None)):
            last = max(values.values())
            values = {cell: last + 1 - value for cell, value in values.items()}
            notices.append(
                f"In {column}, the lowest number is the most urgent, which gives these weights: "
                f"{_pairs(values)}. For the other way round, add "
                + ending(priority="highest-first")
            )
        elif role == "priority":
            notices.append(
                f"{column} is taken as a weight: a higher number is more important. "
                "If 1 is the most urgent, add " + ending(priority="1-first")
            )
    if any(cell in BLANKS for cell in column.cells):
        notices.append(f"An empty cell in {column} gives the weight 1.")
    return np.array([values.get(cell, 1.0) for cell in column.cells], dtype=np.float64), notices


def _number(column: Column, cell: Cell, mark: str | None) -> float:
    value, is_duration = read_quantity(column, cell, mark, _CURE)
    if is_duration or value < 0:
        cause = "is a time" if is_duration else "is negative"
        raise column.error_at(cell, f"{cause}. Type a weight of 0 or more.")
    return value


def _pairs(values: dict[Cell, float]) -> str:
    heaviest_first = sorted(values.items(), key=lambda pair: -pair[1])
    return listed((f"{as_text(cell)} = {weight:g}" for cell, weight in heaviest_first), 6)
