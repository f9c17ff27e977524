"""A planner's table, read in three steps: `cells`, then `columns` with roles, then a `shop`."""
