"""Advice as ICES gives it for category 1 stocks."""
