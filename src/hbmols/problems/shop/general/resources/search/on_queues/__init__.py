"""The searches of a plan's queues: dispatching rules, and annealing."""
