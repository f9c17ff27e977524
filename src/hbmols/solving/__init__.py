"""What `solve` does around a search: its settings, start, stages, checkpoint and last check."""
