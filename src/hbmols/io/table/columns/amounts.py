"""A column of quantities, speeds or other plain amounts."""

from dataclasses import replace

import numpy as np

from hbmols.io.table.cells import vocabulary
from hbmols.io.table.cells.quantities import BLANKS, SKIPPED, decimal_mark, read_quantity
from hbmols.io.table.cells.sheet import Cell, Column
from hbmols.problems.numbers import Floats


def read_shares(column: Column, decimal: str | None) -> Floats:
    """The same as `read_pieces`, where 50 % is 0.5."""
    signed = np.array([isinstance(cell, str) and cell.endswith("%") for cell in column.cells])
    cells = [c.rstrip("% \xa0") if isinstance(c, str) else c for c in column.cells]
    cells = ["" if cell in SKIPPED else cell for cell in cells]
    return read_pieces(replace(column, cells=cells), decimal) / np.where(signed, 100, 1)


def read_pieces(column: Column, decimal: str | None, usual_mark: str | None = None) -> Floats:
    """The numbers, with NaN for an empty cell. `usual_mark` holds where the column shows none."""
    mark = decimal_mark([column], decimal) or usual_mark
    bare = replace(column, cells=list(map(vocabulary.without_pieces, column.cells)))
    values: dict[Cell, float] = dict.fromkeys(bare.cells, np.nan)
    for cell in values:
        if cell not in BLANKS:
            cure = "Type the number alone, such as 20."
            values[cell], is_time = read_quantity(bare, cell, mark, cure)
            if is_time or values[cell] < 0:
                raise bare.error_at(cell, "is no amount. Type a number of 0 or more.")
    return np.array([values[cell] for cell in bare.cells])
