"""Which runs a study consists of: from a study file, or those of the paper."""
