"""Summaries of any reconstruction."""
