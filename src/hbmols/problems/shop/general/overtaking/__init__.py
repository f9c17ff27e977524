"""Shops whose machines each have their own sequence. A solution is a list of operations."""
