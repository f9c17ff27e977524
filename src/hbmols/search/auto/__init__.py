"""The default search: annealing in learned directions, and Pareto local search."""
