"""Quantities derived from a reconstruction."""
