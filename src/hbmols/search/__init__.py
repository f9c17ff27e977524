"""The searches. They know a problem only by its kernel, and never print or open a file."""
