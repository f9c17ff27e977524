"""The guided search of spaces that hold real variables."""
