"""Step 4: the shop that the columns describe, and the account of how they were read."""
