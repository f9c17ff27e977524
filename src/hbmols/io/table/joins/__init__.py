"""Step 3: one table from several, joined by keys that are found from their values."""
