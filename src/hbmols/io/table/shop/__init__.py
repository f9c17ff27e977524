"""Step 3: the shop that the columns describe, and the account of how they were read."""
