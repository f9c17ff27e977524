"""Searches for shops whose jobs have one step each. They score most moves in constant time."""
