"""Tabu searches on longest paths, and the population above them."""
