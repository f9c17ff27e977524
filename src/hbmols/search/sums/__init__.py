"""The search of a user's function that is a sum, on its terms."""
