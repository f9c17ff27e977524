"""The local searches on lists of operations."""
