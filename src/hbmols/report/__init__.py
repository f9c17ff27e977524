"""Pages and workbooks that show a run."""
