"""The local search of shops with resources."""
