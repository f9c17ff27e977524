"""A shop's table in words, for a page or a notebook."""

from typing import Any, NamedTuple

from hbmols.io.schedule_tables import Column, Values
from hbmols.report.times import Times


class Table(NamedTuple):
    columns: list[Column]
    values: Values

    def in_words(self, times: Times, most: int | None = None) -> dict[str, Any]:
        """Each column's heading and class, and the texts of the first rows."""

        def cell(column: Column, value: Any) -> str:
            if column.kind == "text":
                return str(value)
            return "–" if value is None else times.spell(value, column.kind)

        texts = [
            [cell(one, value) for value in self.values[one.key][:most]] for one in self.columns
        ]
        headings = [(c.label, "text" if c.kind == "text" else "number") for c in self.columns]
        return {"columns": headings, "rows": list(zip(*texts, strict=True))}
