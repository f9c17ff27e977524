"""A planner's table: a row for each job, in a text file, a workbook or a DataFrame."""
