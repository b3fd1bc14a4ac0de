"""ADAPT."""
