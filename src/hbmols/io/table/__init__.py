"""A planner's tables, read in steps: `cells`, `columns` with roles, `joins`, and a `shop`."""
