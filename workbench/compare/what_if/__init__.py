"""The what-if grid: one thing varied down the rows, and another across the columns."""
