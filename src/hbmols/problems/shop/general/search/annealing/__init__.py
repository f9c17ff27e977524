"""Simulated annealing, for any weighted sum."""
