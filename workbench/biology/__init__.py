"""Granfeldt's life table, catch curves, and building the input tables."""
