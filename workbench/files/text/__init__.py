"""Reads one table from text in any common layout, and writes it back."""
