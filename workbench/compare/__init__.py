"""Comparisons of scenarios, of methods, and with an earlier assessment."""
