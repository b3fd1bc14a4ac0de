"""The untuned cohort analyses of Pope, Gulland and Murphy."""
