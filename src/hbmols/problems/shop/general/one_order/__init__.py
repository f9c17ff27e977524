"""Lines whose machines all keep one order. A solution is that order of the jobs."""
