"""Cohort analyses whose terminal F is set by indices of abundance."""
