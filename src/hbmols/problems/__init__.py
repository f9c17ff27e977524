"""The problems: their data, their checks, and a kernel each."""
