"""A planner's day: from the export to the released plan, kept in a folder as it happens."""
