"""Experiments: plan the runs, do them, and assess the fronts by the paper's protocol."""
