"""Diagnostics: outliers in a table by age and year, and how far the catch supports a stock."""
