"""Shows the findings: tables, a page, CSV and LaTeX."""
