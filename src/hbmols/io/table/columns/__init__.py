"""Step 2: where the table stands, each column's role, and its values in that role."""
