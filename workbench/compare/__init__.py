"""Scenarios, side by side."""
