"""Untuned cohort analysis (VPA): numbers and F from catch at age, M and a terminal F."""
