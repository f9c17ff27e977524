"""Hypervolume-Based Multi-Objective Local Search, and its two rivals from the same paper."""
