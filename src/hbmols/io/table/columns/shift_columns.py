"""The machines' shifts as texts, from however many columns they are spread over."""

from collections.abc import Sequence

from hbmols.io.table.cells import machine_words
from hbmols.io.table.cells.dates import is_date
from hbmols.io.table.cells.quantities import BLANKS, is_quantity
from hbmols.io.table.cells.sheet import Cell, Column, as_text
from hbmols.io.table.cells.vocabulary import YES, fold, words
from hbmols.io.table.columns.roles import filled_cells
from hbmols.problems.shop.weekdays import is_weekday

_DAY_OFF = words("0 off closed frei ferme cerrado libre") | {""}
_BREAK = words("break lunch pause descanso")


def shifts_column(
    headed: list[Column], columns: list[Column]
) -> tuple[Column | None, list[Column]]:
    """One column of shifts, and those that it is made from. The `headed` ones name shifts."""
    weekdays = [column for column in columns if is_weekday(column.header)]
    edges = [[c for c in columns if _is_edge(c, edge)] for edge in ("from", "to")]
    spans = list(zip(*edges, strict=False))
    days = [c for c in columns if machine_words.is_day(c.header) and _holds_words(c)][:1]
    breaks = [c for c in columns if _is_break(c) and c not in edges[0] + edges[1]]
    rows = range(len(columns[0].cells))
    if spans:
        parts = [*(weekdays or days), *(column for span in spans for column in span), *breaks]
        when = [_ticked(weekdays, at) or _texts(days, at) for at in rows]
        texts = [f"{when[at]} {_hours(spans, at)}" for at in rows]
    elif len(weekdays) > 1:
        parts, breaks, texts = weekdays, [], [_by_weekday(weekdays, at) for at in rows]
    elif headed or days:
        # "Shifts" may count them, beside a column that spells them out.
        headed = [column for column in headed if _holds_words(column)] or headed
        days = [column for column in days if column not in headed]
        parts = [*days, *headed, *breaks]
        texts = [f"{_texts(days, at)} {_texts(headed, at)}" for at in rows]
    else:
        return None, []
    pauses = [f" break {text}" if (text := _texts(breaks, at)) else "" for at in rows]
    cells: list[Cell] = [(text + pause).strip() for text, pause in zip(texts, pauses, strict=True)]
    header = " + ".join(column.header for column in parts)
    return Column(parts[0].sheet, parts[0].index, header, cells, parts[0].rows), parts


def _is_edge(column: Column, edge: str) -> bool:
    cells = filled_cells(column) if machine_words.edge_of(column.header) == edge else []
    return bool(cells) and as_text(cells[0])[0].isdigit() and not any(map(is_date, cells))


def _is_break(column: Column) -> bool:
    return not _BREAK.isdisjoint(fold(column.header).split()) and bool(filled_cells(column, 1))


def _holds_words(column: Column) -> bool:
    return any(not is_quantity(cell) and not is_date(cell) for cell in filled_cells(column))


def _texts(columns: Sequence[Column], at: int) -> str:
    return "; ".join(as_text(one.cells[at]) for one in columns if one.cells[at] not in BLANKS)


def _hours(spans: Sequence[tuple[Column, Column]], at: int) -> str:
    filled = [span for span in sorted(spans, key=lambda one: _is_break(one[0])) if _texts(span, at)]
    return ", ".join(
        f"{'break ' * _is_break(begin)}{as_text(begin.cells[at])}-{as_text(end.cells[at])}"
        for begin, end in filled
    )


def _ticked(weekdays: Sequence[Column], at: int) -> str:
    return ", ".join(day.header for day in weekdays if fold(as_text(day.cells[at])) in YES)


def _by_weekday(weekdays: Sequence[Column], at: int) -> str:
    working = [day for day in weekdays if fold(as_text(day.cells[at])) not in _DAY_OFF]
    text = "; ".join(f"{day.header} {as_text(day.cells[at])}" for day in working)
    return text or "off" * bool(_texts(weekdays, at))
