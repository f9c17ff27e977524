"""Step 1: the sheets of a file or a DataFrame, and what a single cell says."""
