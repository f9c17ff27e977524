"""`auto` for costly functions: it proposes solutions, and learns from their outcomes."""
