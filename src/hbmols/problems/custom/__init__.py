"""Problems that users define by a function."""
