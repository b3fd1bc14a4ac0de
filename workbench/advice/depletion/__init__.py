"""Advice by the depletion of the stock."""
