"""The plan's forecast."""
