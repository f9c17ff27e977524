"""A plan in compiled code, which every search of a general shop times and changes."""
