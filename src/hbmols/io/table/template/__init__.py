"""The example workbooks that a planner fills in."""
