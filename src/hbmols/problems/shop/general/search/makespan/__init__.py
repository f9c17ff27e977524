"""The searches for the makespan alone."""
