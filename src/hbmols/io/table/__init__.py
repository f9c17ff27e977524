"""A planner's table: a row for each job, in a text file, a workbook or a DataFrame."""

from hbmols.io.table.detect import is_table
from hbmols.io.table.options import TableOptions
from hbmols.io.table.reader import read_table

__all__ = ["TableOptions", "is_table", "read_table"]
