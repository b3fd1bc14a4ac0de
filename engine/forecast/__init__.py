"""Projection of a stock into the future."""
