"""A plan as a queue for each machine, worker and tool, in which a move is quick to time."""
