"""Cohort analysis: numbers and F worked out from catches alone."""
