"""A timetable that comes from outside, such as a list of operations that a planner has edited."""
