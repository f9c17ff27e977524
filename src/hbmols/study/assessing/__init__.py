"""Scores fronts by the paper's protocol, and tests which algorithm is best."""
